//! A conflict as a message on the alternatives concerned.

use crate::automata::lr::{Obstacle, determinised, explain, lalr};
use crate::lower::Lowered;
use crate::surface::{Diagnostic, Span};
use spinney_compiled::{ProductionId, RuleKind, Symbol};

/// Why `entries` miss the fast path, if they do.
pub fn conflict(lowered: &Lowered, entries: &[usize]) -> Option<Diagnostic> {
    let grammar = &lowered.grammar;
    let obstacle = determinised(grammar, lalr(grammar, entries).as_ref()).err()?;
    let start = lowered.origins[grammar.entries[*entries.first()?].rule.index()].span;
    Some(explained(lowered, &obstacle, start))
}

/// It points at `elsewhere` if no alternative is to blame.
pub(crate) fn explained(lowered: &Lowered, obstacle: &Obstacle, elsewhere: Span) -> Diagnostic {
    let (productions, message) = explain(&lowered.grammar, obstacle);
    let spans = Vec::from_iter(productions.into_iter().map(|id| place_of(lowered, id)));
    let span = spans.first().copied().unwrap_or(elsewhere);
    let other = spans.into_iter().find(|&other| other != span);
    let related = other.map(|other| (other, "the other way is here".to_owned()));
    Diagnostic { related, ..Diagnostic::warning(span, message) }
}

/// A production that only chooses a precedence level stands for that level's first alternative.
fn place_of(lowered: &Lowered, id: ProductionId) -> Span {
    let grammar = &lowered.grammar;
    let id = match grammar[id].symbols[..] {
        [Symbol::Rule(run)] if grammar[run].kind == RuleKind::Operators => {
            grammar.productions_of(run).next().unwrap_or(id)
        }
        _ => id,
    };
    lowered.production_spans[id.index()]
}
