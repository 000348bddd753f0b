//! Places in a grammar's source.

/// A stretch of the source, in the front end's own unit: bytes for a file, tokens for the macro.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The first unit.
    pub start: usize,
    /// One past the last unit.
    pub end: usize,
}

/// A name or a regex, with its place.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Text {
    /// The text itself, without quotes.
    pub text: String,
    /// Where it stands.
    pub span: Span,
}
