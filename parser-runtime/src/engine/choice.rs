//! The engines by name, and the one that suits a grammar.

use spinney_compiled::Strategy;

/// A parsing algorithm. All give the same trees, in the same order, and the same errors, limits
/// aside; they differ in speed.
///
/// [`Parser`](crate::Parser) has an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Chooses by the grammar: see [`Parser::auto_engine`](crate::Parser::auto_engine).
    #[default]
    Auto,
    /// Memoised top-down search that curtails left recursion at its first re-entry. It is the
    /// fastest on dense ambiguity and on large natural-language grammars.
    Curtail,
    /// Frost, Hafiz and Callaghan's algorithm as published in 2008. It is slow, and gives a
    /// [`Limit`](crate::ErrorKind::Limit) error where it would go too deep.
    Reference,
    /// Leermakers' recursive ascent. Asked for by name, it runs in its general, memoised form.
    Ascent,
    /// Tomita's generalised LR parsing. It is the fastest on grammars with a few conflicts.
    Glr,
    /// Fair search over memoised lazy streams; `recognize` stops at the first complete parse.
    Stream,
}

impl Engine {
    /// What `Auto` runs. The fast path counts as `Ascent`.
    pub(crate) fn suiting(strategy: Strategy) -> Self {
        match strategy {
            Strategy::Deterministic => Self::Ascent,
            Strategy::Forking => Self::Glr,
            Strategy::TopDown => Self::Curtail,
        }
    }
}
