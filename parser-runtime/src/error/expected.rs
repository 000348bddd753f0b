//! What could stand at a position, found in two ways that give the same set.

use crate::engine::{Frontier, Lexer, Mode, Opening, Tried, curtail};
use crate::input::Source;
use crate::plan::Classes;
use crate::support::{Meter, Metered, Off, Set};
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::{
    Automaton, Bits, CompiledGrammar, ProductionId, Reduct, RuleId, Symbol, TerminalId,
};

/// For any grammar: runs the input top-down. Gives the furthest position, and what was tried
/// at the open one.
pub(super) fn by_search(
    source: &mut Source,
    classes: &mut Classes,
    entry: usize,
    mode: Mode,
    meter: &mut Meter,
) -> Metered<(u32, Tried)> {
    let (grammar, start) = (&source.plan.grammar, source.start(entry));
    let mut lexer = Lexer::new(source, classes, mode, start, meter)?;
    let (_, ends) = curtail::run(&mut lexer, grammar.entries[entry].rule, start, meter, &mut Off)?;
    if matches!(mode, Mode::OpenAt(at, _) if ends.contains(&at)) {
        lexer.tried.terminals.push(grammar.end_of_input());
    }
    Ok((lexer.furthest, lexer.tried))
}

/// For the LR engines, whose inputs may be too large for a chart: what the items of the stacks at
/// `at` can go on with, after any reductions.
pub(super) fn by_stacks(
    source: &mut Source,
    (automaton, frontier): (&Automaton, &Frontier),
    (at, opening): (u32, Opening),
    meter: &mut Meter,
) -> Metered<Tried> {
    let grammar = source.grammar;
    let mut next = Next::new(source, at, opening, meter)?;
    // Each state that is on top, with a node below it.
    let (mut tops, mut seen) = (Vec::new(), Set::default());
    for &top in &frontier.tops {
        let state = frontier.entries[top].state;
        tops.extend(frontier.below(top).map(|below| (state, below)));
        // Only the first state has nothing below it, and it does not reduce.
        tops.extend((top == 0).then_some((state, 0)));
    }
    while let Some((state, below)) = tops.pop() {
        for &(reduct, dot) in &automaton.states[state as usize].kernel {
            meter.charge(30 + source.take_work(), || 32 * seen.len())?;
            let Reduct { rule, symbols, .. } = &automaton.reducts[reduct as usize];
            if !next.pass(&symbols[dot as usize..]) {
                continue;
            }
            let Some(rule) = *rule else {
                next.terminals.insert(grammar.end_of_input().index());
                continue;
            };
            let mut descents = vec![(below, dot - 1)];
            while let Some((node, to_go)) = descents.pop() {
                meter.charge(40, || 32 * seen.len())?;
                let origin = frontier.entries[node];
                if !seen.insert((node as u32, rule.0, to_go)) {
                    continue;
                }
                if to_go > 0 {
                    descents.extend(frontier.below(node).map(|below| (below, to_go - 1)));
                } else if source.allows(rule, origin.at, at) {
                    let state = automaton.states[origin.state as usize].goto(Symbol::Rule(rule));
                    tops.extend(state.map(|state| (state, node)));
                } else {
                    next.tried.refuse(rule, origin.at);
                }
            }
        }
    }
    Ok(next.finish())
}

/// Collects what symbols can start with at an open position.
struct Next<'a> {
    grammar: &'a CompiledGrammar,
    opening: Opening,
    /// The rules that derive nothing there, with guards and conditions heeded.
    nullable: Bits,
    called: Bits,
    uncalled: Vec<RuleId>,
    terminals: Bits,
    tried: Tried,
}

impl<'a> Next<'a> {
    fn new(source: &mut Source<'a>, at: u32, opening: Opening, meter: &mut Meter) -> Metered<Self> {
        let grammar = source.grammar;
        let none = Bits::new(grammar.rules.len());
        let (terminals, tried) = (Bits::new(grammar.terminals.len() + 1), Tried::default());
        let mut next = Self {
            grammar,
            opening,
            nullable: none.clone(),
            called: none,
            uncalled: Vec::new(),
            terminals,
            tried,
        };
        let mut open = Vec::from_iter(grammar.analysis.nullable.iter().map(RuleId::new));
        open.retain(|&rule| {
            !grammar.guard_of(rule).is_some_and(|guard| opening.blocks(guard))
                && source.allows(rule, at, at)
        });
        loop {
            let before = open.len();
            open.retain(|&rule| {
                let is_empty = |id: ProductionId| {
                    grammar[id].symbols.iter().all(|&symbol| next.is_nullable(symbol))
                };
                let is_nullable =
                    next.shows_label(rule) || grammar.productions_of(rule).any(is_empty);
                !(is_nullable && next.nullable.insert(rule.index()))
            });
            meter.charge(20 * before, || 0)?;
            if open.len() == before {
                return Ok(next);
            }
        }
    }

    fn is_nullable(&self, symbol: Symbol) -> bool {
        symbol.rule().is_some_and(|rule| self.nullable.contains(rule.index()))
    }

    fn shows_label(&self, rule: RuleId) -> bool {
        self.opening.labels && self.grammar[rule].label.is_some()
    }

    /// Notes what `symbols` start with, and says whether they can all derive nothing.
    fn pass(&mut self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| {
            match symbol {
                Symbol::Terminal(terminal) => drop(self.terminals.insert(terminal.index())),
                Symbol::Rule(rule) => {
                    self.uncalled.extend(self.called.insert(rule.index()).then_some(rule))
                }
            }
            self.is_nullable(symbol)
        })
    }

    fn finish(mut self) -> Tried {
        let grammar = self.grammar;
        while let Some(rule) = self.uncalled.pop() {
            if self.shows_label(rule) {
                self.tried.labelled.push(rule);
                continue;
            }
            for id in grammar.usable_productions(rule) {
                self.pass(&grammar[id].symbols);
            }
        }
        Tried { terminals: self.terminals.iter().map(TerminalId::new).collect(), ..self.tried }
    }
}
