//! What is wrong with a grammar, and where.

use super::expression::{Expr, ExprKind, MAX_NESTING};
use super::span::Span;
use std::fmt::Display;

/// An error or a warning about a grammar.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    /// Whether the grammar can still be used.
    pub severity: Severity,
    /// The cause and, where one is known, the fix.
    pub message: String,
    /// The user's own words that are at fault.
    pub span: Span,
    /// The kind of a warning.
    pub lint: Option<Lint>,
    /// Another place that has a part in it, and what that part is.
    pub related: Option<(Span, String)>,
}

/// A kind of warning, which `allow`, `warn` and `deny` name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lint {
    /// No start rule leads to this rule or token, or this precedence has no effect.
    Unused,
    /// No input matches this.
    DerivesNothing,
    /// What is repeated can match the empty string.
    NullableRepetition,
    /// A string of several terminals loses its spaces.
    SkipInString,
    /// A sentence has two trees, which `longest_match` would make one.
    SplitTerminal,
    /// A sentence has two trees. It is off by default.
    Ambiguous,
}

impl Lint {
    /// Every lint.
    pub const ALL: [Self; 6] = [
        Self::Unused,
        Self::DerivesNothing,
        Self::NullableRepetition,
        Self::SkipInString,
        Self::SplitTerminal,
        Self::Ambiguous,
    ];

    /// Its name in `#[allow(…)]`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unused => "unused",
            Self::DerivesNothing => "derives_nothing",
            Self::NullableRepetition => "nullable_repetition",
            Self::SkipInString => "skip_in_string",
            Self::SplitTerminal => "split_terminal",
            Self::Ambiguous => "ambiguous",
        }
    }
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
        Self { severity: Severity::Error, message: message.into(), span, lint: None, related: None }
    }

    /// A warning at `span`.
    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    /// A warning of the kind `lint` at `span`.
    pub fn lint(lint: Lint, span: Span, message: impl Into<String>) -> Self {
        Self { lint: Some(lint), ..Self::warning(span, message) }
    }

    /// Whether the grammar cannot be used.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// Sorts `diagnostics` by place and drops repeats. Errors also drop the warnings, which may be
/// no more than their echoes.
pub fn tidy(diagnostics: &mut Vec<Diagnostic>) {
    if diagnostics.iter().any(Diagnostic::is_error) {
        diagnostics.retain(Diagnostic::is_error);
    }
    let mut places = Vec::from_iter(diagnostics.iter().map(|found| found.span.start).zip(0..));
    places.sort_unstable();
    *diagnostics =
        places.iter().map(|&(_, place): &(usize, usize)| diagnostics[place].clone()).collect();
    diagnostics.dedup();
}

/// The error for an expression that nests too deeply.
pub fn too_deep(span: Span) -> Diagnostic {
    let message = format!("this nests more than {MAX_NESTING} deep; give a part a rule of its own");
    Diagnostic::error(span, message)
}

/// An expression, unless it nests too deeply.
///
/// # Errors
/// If it does.
pub fn nested(kind: ExprKind, span: Span) -> Result<Expr, Diagnostic> {
    fn height(expr: &Expr) -> usize {
        1 + expr.children().into_iter().map(height).max().unwrap_or(0)
    }
    let expr = Expr { kind, span };
    if height(&expr) > MAX_NESTING { Err(too_deep(span)) } else { Ok(expr) }
}

/// The error for a bracket, a quote or a comment that lacks its end.
pub fn unclosed(span: Span, open: impl Display, close: impl Display) -> Diagnostic {
    Diagnostic::error(span, format!("this `{open}` is never closed; add a `{close}`"))
}

/// The fix for a name that is not among the `known` ones.
pub fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    closest(name, known)
        .map_or("add a rule for it".to_owned(), |it| format!("did you mean `{it}`?"))
}

/// The candidate of which `name` is most likely a misspelling.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let limit = (name.len() / 3).min(2);
    let near = |candidate: &'a str| {
        let edits = (0..=limit).find(|&n| within(name.as_bytes(), candidate.as_bytes(), n))?;
        Some((edits, candidate))
    };
    let (_, candidate) = candidates.into_iter().filter_map(near).min_by_key(|&(edits, _)| edits)?;
    Some(candidate)
}

/// Whether so many insertions, deletions, changes and swaps make `a` into `b`, letter case aside.
fn within(a: &[u8], b: &[u8], edits: usize) -> bool {
    if a.len().abs_diff(b.len()) > edits {
        return false;
    }
    let same = a.iter().zip(b).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
    match (&a[same..], &b[same..]) {
        ([], _) | (_, []) => true,
        _ if edits == 0 => false,
        ([p, q, a @ ..], [r, s, b @ ..]) if (p, q) == (s, r) && within(a, b, edits - 1) => true,
        (a, b) => {
            [(1, 1), (1, 0), (0, 1)].iter().any(|&(i, j)| within(&a[i..], &b[j..], edits - 1))
        }
    }
}
