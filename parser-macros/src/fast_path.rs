//! Decides which visible rules take the fast path.

use spinney_grammar::analysis::Analysis;
use spinney_grammar::diagnostic::Diagnostic;
use spinney_grammar::lower::Lowered;
use spinney_grammar::lr::{Automaton, Obstacle};
use spinney_grammar::surface::Span;

/// One automaton for as many entries as can have one, or, if the grammar demands that all do,
/// why they cannot.
pub(crate) fn automaton(
    lowered: &Lowered,
    demand: Option<Span>,
) -> Result<Option<Automaton>, Diagnostic> {
    let (cfg, analysis) = (&lowered.cfg, &Analysis::new(&lowered.cfg));
    let mut entries: Vec<usize> = (0..cfg.entries.len()).collect();
    let obstacle = match Automaton::deterministic(cfg, analysis, &entries) {
        Ok(automaton) => return Ok((!entries.is_empty()).then_some(automaton)),
        Err(obstacle) => obstacle,
    };
    if let Some(attribute) = demand {
        return Err(explain(lowered, analysis, &obstacle, attribute));
    } else if entries.len() == 1 {
        return Ok(None);
    }
    // Smallest first, since an entry that uses a failed one need not be tried.
    let reach: Vec<_> =
        cfg.entries.iter().map(|entry| analysis.reachable(cfg, [entry.rule])).collect();
    entries.sort_by_cached_key(|&entry| reach[entry].iter().count());
    let (mut passed, mut failed) = (Vec::new(), Vec::<usize>::new());
    for entry in entries {
        let uses_failed =
            failed.iter().any(|&other| reach[entry].contains(cfg.entries[other].rule.index()));
        let passes = !uses_failed && Automaton::deterministic(cfg, analysis, &[entry]).is_ok();
        if passes { &mut passed } else { &mut failed }.push(entry);
    }
    Ok((!passed.is_empty())
        .then(|| Automaton::deterministic(cfg, analysis, &passed).ok())
        .flatten())
}

fn explain(
    lowered: &Lowered,
    analysis: &Analysis,
    obstacle: &Obstacle,
    attribute: Span,
) -> Diagnostic {
    let (rule, reason) = obstacle.explain(&lowered.cfg, analysis);
    let span = rule.map_or(attribute, |rule| lowered.origins[rule.index()].span);
    Diagnostic::error(span, format!("the grammar is marked `#![deterministic]`, but {reason}"))
}
