//! The stages in their order.

use crate::automata::lr::{self, Candidate};
use crate::check::{Names, check_lowered, check_places, check_terminals};
use crate::lint::{self, Lints};
use crate::lower::{Lowered, lower};
use crate::surface::{Diagnostic, Parsed, tidy};
use spinney_compiled::Tables;
use std::cell::OnceCell;

/// A grammar and all that there is to say about it.
#[derive(Clone, Debug)]
pub struct Compiled {
    /// The grammar. It must not be run if there is an error.
    pub lowered: Lowered,
    /// Its errors, or else its warnings, in the source's order.
    pub diagnostics: Vec<Diagnostic>,
}

/// Validates, lowers and lints what a notation has read.
pub fn compile(parsed: &Parsed) -> Compiled {
    stages(parsed, Some(&OnceCell::new()))
}

/// [`compile`], for a front end that shows no warnings.
pub fn compile_without_lints(parsed: &Parsed) -> Compiled {
    stages(parsed, None)
}

/// [`compile`], and the tables for the public rules if there is no error. It also holds the
/// grammar to its `#![deterministic]`.
pub fn compile_with_tables(parsed: &Parsed) -> (Compiled, Option<Tables>) {
    let lalr = OnceCell::new();
    let mut compiled = stages(parsed, Some(&lalr));
    if compiled.diagnostics.iter().any(|found| found.is_error() && found.lint.is_none()) {
        return (compiled, None);
    }
    let (grammar, entries) =
        (&compiled.lowered.grammar, Vec::from_iter(0..parsed.surface.public_entries()));
    let lalr = lalr.into_inner().unwrap_or_else(|| lr::lalr(grammar, &entries));
    let deterministic = lr::determinised(grammar, lalr.as_ref());
    if let (Err(obstacle), Some(attribute)) = (&deterministic, parsed.surface.deterministic) {
        let cause = lint::explained(&compiled.lowered, obstacle, attribute);
        let message = format!("the grammar is marked `#![deterministic]`, but {}", cause.message);
        compiled.diagnostics =
            vec![Diagnostic { related: cause.related, ..Diagnostic::error(cause.span, message) }];
        return (compiled, None);
    }
    let tables = lr::tables_from(grammar, &entries, lalr, deterministic.ok());
    (compiled, Some(tables))
}

/// Lints only with a place for the public rules' automaton, which they may need.
fn stages(parsed: &Parsed, lalr: Option<&OnceCell<Option<Candidate>>>) -> Compiled {
    let Parsed { surface, rust: parts, .. } = parsed;
    let mut found = Vec::new();
    let uses = Names::new(surface, &mut found).check_uses(parts, &mut found);
    check_places(surface, parts, &mut found);
    check_terminals(surface, &mut found);
    let lowered = lower(surface);
    found.extend(lowered.errors.iter().cloned());
    check_lowered(surface, &lowered, &mut found);
    found.extend(parsed.diagnostics.iter().cloned());
    if let Some(lalr) = lalr.filter(|_| !found.iter().any(Diagnostic::is_error)) {
        lint::lint(
            &mut Lints { surface, parts, lowered: &lowered, found: &mut found },
            &uses,
            lalr,
        );
    }
    tidy(&mut found);
    Compiled { lowered, diagnostics: found }
}
