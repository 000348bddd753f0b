//! What a grammar needs to know of the Rust code in it: mostly, which elements a pattern matches.

/// Reads Rust's own syntax. A grammar of text that has no mistake needs no such reader, so a program
/// that only loads grammars need not build one.
pub trait RustSyntax {
    /// Whether `source` is a type.
    fn is_type(&self, source: &str) -> bool;

    /// The pattern in `source`, if it is one. `fields` are the field names in the grammar's patterns
    /// so far, and a field's place there is its place in shapes.
    fn pattern(&self, source: &str, fields: &mut Vec<String>) -> Option<RustPattern>;
}

/// What is known of a pattern. By default, nothing.
#[derive(Debug, Default)]
pub struct RustPattern {
    /// What it matches.
    pub shape: Shape,
    /// The names that it binds.
    pub bindings: Vec<String>,
    /// The pattern without its bindings, unless a part of it is not understood.
    pub key: Option<String>,
    /// Whether it has a `&`.
    pub dereferences: bool,
    /// Whether it has that, `ref` or `mut`.
    pub names_references: bool,
}

/// The form of a pattern, as far as it decides whether two patterns overlap.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Shape {
    /// Nothing is known.
    #[default]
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
    pub(crate) fn may_match(&self, number: i128) -> bool {
        self.overlaps(&Self::Range(number, number))
    }

    /// Whether it is a choice of string literals.
    pub(crate) fn is_strings(&self) -> bool {
        match self {
            Self::Literal(text) => text.starts_with('"'),
            Self::Or(options) => options.iter().all(Self::is_strings),
            _ => false,
        }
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
