//! What could stand at a position, found in two ways that give the same set.

use crate::engine::{Lexer, Mode, curtail};
use crate::limits::{Meter, Metered};
use crate::plan::Classes;
use crate::source::Source;
use crate::trace::Off;
use rustc_hash::FxHashSet;
use spinney_grammar::bits::Bits;
use spinney_grammar::cfg::{Cfg, PatternId, Symbol, TerminalId};
use spinney_grammar::lr::{Automaton, StateId};

/// For any grammar: runs the input top-down. Gives the furthest position, and the terminals tried
/// at the open one.
pub(super) fn by_search(
    source: &mut Source,
    classes: &mut Classes,
    entry: usize,
    mode: Mode,
    meter: &mut Meter,
) -> Metered<(u32, Vec<TerminalId>)> {
    let (cfg, start) = (&source.plan.cfg, source.start(entry));
    let mut lexer = Lexer::new(source, classes, mode, start, meter)?;
    let (_, ends) = curtail::run(&mut lexer, cfg.entries[entry].rule, start, meter, &mut Off)?;
    if matches!(mode, Mode::OpenAt(at, _) if ends.contains(&at)) {
        lexer.tried.push(cfg.end_of_input());
    }
    Ok((lexer.furthest, lexer.tried))
}

/// For the fast path, whose inputs may be too large for a chart: the terminals that `stack` can
/// shift after any reductions. Guards pass, except one against the `assumed` pattern.
pub(super) fn by_stack(
    cfg: &Cfg,
    automaton: &Automaton,
    stack: &[StateId],
    assumed: Option<PatternId>,
    meter: &mut Meter,
) -> Metered<Vec<TerminalId>> {
    let mut expected = Bits::new(cfg.terminals.len() + 1);
    // How much of the stack is left, and the states that reductions have put on that.
    let (mut pending, mut seen) = (vec![(stack.len(), Vec::new())], FxHashSet::default());
    while let Some((height, added)) = pending.pop() {
        let top = |height: usize, added: &[StateId]| {
            &automaton.states[*added.last().unwrap_or(&stack[height - 1]) as usize]
        };
        let state = top(height, &added);
        meter.charge(100 + state.transitions.len() + added.len(), || 64 * seen.len())?;
        for (symbol, _) in &state.transitions {
            if let Symbol::Terminal(terminal) = symbol {
                expected.insert(terminal.index());
            }
        }
        for reduct in state.reductions.iter().map(|(id, _)| &automaton.reducts[*id as usize]) {
            let Some(rule) = reduct.rule else {
                expected.insert(cfg.end_of_input().index());
                continue;
            };
            let kept = added.len().saturating_sub(reduct.symbols.len());
            let (height, mut added) =
                (height - reduct.symbols.len().saturating_sub(added.len()), added[..kept].to_vec());
            added.extend(top(height, &added).goto(Symbol::Rule(rule)));
            if (assumed.is_none() || cfg.guard_of(rule) != assumed)
                && seen.insert((height, added.clone()))
            {
                pending.push((height, added));
            }
        }
    }
    Ok(expected.iter().map(TerminalId::new).collect())
}
