//! What can be told from a Rust pattern about the elements that it matches.

/// The form of a pattern, as far as it decides whether two patterns overlap.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// Nothing is known.
    Any,
    /// A string or a truth value, by a text that equal values share.
    Literal(String),
    /// The integers or characters from the first to the second.
    Range(i128, i128),
    /// A variant, by the last segment of its path, with the fields known from the left.
    /// A tuple has the empty name.
    Variant(String, Vec<Shape>),
    /// `a | b`
    Or(Vec<Shape>),
}

impl Shape {
    /// Whether an element with this number might match.
    pub fn may_match(&self, number: i128) -> bool {
        self.overlaps(&Self::Range(number, number))
    }

    /// Whether one element might match both.
    pub fn overlaps(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Or(options), shape) | (shape, Self::Or(options)) => {
                options.iter().any(|option| option.overlaps(shape))
            }
            (Self::Literal(a), Self::Literal(b)) => a == b,
            (Self::Range(a, b), Self::Range(c, d)) => a <= d && c <= b,
            (Self::Variant(a, these), Self::Variant(b, those)) => {
                a == b && these.iter().zip(those).all(|(a, b)| a.overlaps(b))
            }
            _ => true,
        }
    }
}
