//! Chooses how each entry is parsed.

use super::build::lalr;
use super::candidate::Candidate;
use super::determinise::{determinised, unsettled_states, with_fewer_conflicts};
use spinney_compiled::{Automaton, CompiledGrammar, RuleId, Strategy, Tables};
use std::sync::Arc;

/// Past this share of LR states in conflict, in tenths, the graph-structured stack is rarely plain.
const MAX_CONFLICT_SHARE: usize = 3;

/// The LR tables for `entries`.
pub fn tables(grammar: &CompiledGrammar, entries: &[usize]) -> Tables {
    let plain = lalr(grammar, entries);
    let deterministic = determinised(grammar, plain.as_ref()).ok();
    tables_from(grammar, entries, plain, deterministic)
}

/// The same, given their LALR(1) automaton and what became of it when it was determinised.
pub(crate) fn tables_from(
    grammar: &CompiledGrammar,
    entries: &[usize],
    plain: Option<Candidate>,
    deterministic: Option<Automaton>,
) -> Tables {
    let tuned = deterministic.or_else(|| for_some_entries(grammar, entries));

    let strategy = |entry: usize| match (&tuned, &plain) {
        (Some(tuned), _) if tuned.start(entry).is_some() => Strategy::Deterministic,
        (_, Some(plain)) if suits_forking(grammar, plain, entry) => Strategy::Forking,
        _ => Strategy::TopDown,
    };
    let strategies = Vec::from_iter(entries.iter().map(|&entry| (entry, strategy(entry))));
    let with = |wanted: &[Strategy]| {
        Vec::from_iter(strategies.iter().filter(|it| wanted.contains(&it.1)).map(|it| it.0))
    };
    let (deterministic, both) =
        (with(&[Strategy::Deterministic]), with(&[Strategy::Deterministic, Strategy::Forking]));
    let shared = (both.len() > deterministic.len()).then(|| {
        let own = if both.len() == entries.len() { plain.clone() } else { lalr(grammar, &both) };
        with_fewer_conflicts(grammar, &own?, &deterministic)
    });
    let (tuned, plain) = (shared.flatten().or(tuned), plain.map(|plain| plain.automaton));
    let tuned = tuned.filter(|tuned| Some(tuned) != plain.as_ref());
    Tables { strategies, plain: plain.map(Arc::new), tuned: tuned.map(Arc::new) }
}

/// One automaton without conflicts for those of several entries that can have one.
fn for_some_entries(grammar: &CompiledGrammar, entries: &[usize]) -> Option<Automaton> {
    if entries.len() == 1 {
        return None;
    }
    let deterministic =
        |entries: &[usize]| determinised(grammar, lalr(grammar, entries).as_ref()).ok();
    let reach = |entry: usize| grammar.reachable(&[grammar.entries[entry].rule]);
    // Smallest first, since an entry that uses a failed one need not be tried.
    let mut by_size =
        Vec::from_iter(entries.iter().map(|&entry| (reach(entry).iter().count(), entry)));
    by_size.sort_unstable();
    let (mut passed, mut failed) = (Vec::new(), Vec::<usize>::new());
    for (_, entry) in by_size {
        let reached = reach(entry);
        let uses_failed =
            failed.iter().any(|&other| reached.contains(grammar.entries[other].rule.index()));
        let passes = !uses_failed && deterministic(&[entry]).is_some();
        if passes { &mut passed } else { &mut failed }.push(entry);
    }
    if passed.is_empty() { None } else { deterministic(&passed) }
}

fn suits_forking(grammar: &CompiledGrammar, plain: &Automaton, entry: usize) -> bool {
    let (in_conflict, states) = unsettled_states(plain, entry);
    let rules = grammar.reachable(&[grammar.entries[entry].rule]);
    10 * in_conflict <= MAX_CONFLICT_SHARE * states
        && !rules.iter().any(|rule| grammar.analysis.may_loop(RuleId::new(rule)))
}
