//! What is wrong with a grammar, and where.

use crate::surface::Span;

/// An error or a warning about a grammar.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    /// Whether the grammar can still be used.
    pub severity: Severity,
    /// The cause and, where one is known, the fix.
    pub message: String,
    /// The user's own words that are at fault.
    pub span: Span,
}

/// How bad a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The grammar cannot be used.
    Error,
    /// The grammar works, but probably not as its author meant.
    Warning,
}

impl Diagnostic {
    /// An error at `span`.
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, message: message.into(), span }
    }

    /// A warning at `span`.
    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, message: message.into(), span }
    }
}
