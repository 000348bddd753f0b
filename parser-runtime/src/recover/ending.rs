//! A short way to finish what is open. It is Röhrich's means to go on after any error: what cannot
//! be read anywhere along that way is deleted.

use super::stacks::{NodeId, Stacks};
use alloc::vec;
use alloc::vec::Vec;
use core::cell::OnceCell;
use spinney_compiled::{CompiledGrammar, Item, ProductionId, RuleId, StateId, Symbol, TerminalId};

/// A grammar's shortest sentence may be exponentially long.
const MAX_TERMINALS: u64 = 1 << 16;

pub(super) struct Endings<'a> {
    grammar: &'a CompiledGrammar,
    /// Most repairs need no ending.
    shortest: OnceCell<Vec<Option<(u64, ProductionId)>>>,
}

impl<'a> Endings<'a> {
    #[inline]
    pub fn new(grammar: &'a CompiledGrammar) -> Self {
        Self { grammar, shortest: OnceCell::new() }
    }

    #[inline]
    fn shortest(&self, rule: RuleId) -> Option<(u64, ProductionId)> {
        self.shortest.get_or_init(|| self.grammar.shortest_productions())[rule.index()]
    }

    /// The terminals that finish the first stack of `top`: all, or at least the first `wanted`.
    #[inline]
    pub fn of(&self, stacks: &mut Stacks, top: NodeId, wanted: usize) -> Option<Vec<TerminalId>> {
        let (mut state, mut below, mut terminals) =
            (stacks.node(top).state, stacks.node(top).below, Vec::new());
        // Rules that are complete already cost no terminal, but a deep stack of them costs time.
        for _ in 0..wanted.saturating_mul(8) {
            for (id, dot) in self.way_down(stacks, state, below)? {
                let reduct = stacks.table.reduct(id);
                self.spell(&reduct.symbols[dot as usize..], &mut terminals);
                let Some(rule) = reduct.rule.filter(|_| terminals.len() < wanted) else {
                    return Some(terminals);
                };
                below = (1..dot).fold(below, |node, _| stacks.node(node).below);
                state = stacks.table.transition(stacks.node(below).state, Symbol::Rule(rule))?;
            }
        }
        Some(terminals)
    }

    /// The items to finish, one after the other, to accept or to get below `below` at least cost.
    #[inline]
    fn way_down(&self, stacks: &mut Stacks, state: StateId, below: NodeId) -> Option<Vec<Item>> {
        // Each way with its cost, and the state that it has led to unless it is complete.
        let (mut ways, mut done) = (vec![(0, Some(state), Vec::new())], Vec::new());
        loop {
            let (cost, state, items) =
                ways.swap_remove((0..ways.len()).min_by_key(|&way| ways[way].0)?);
            let Some(state) = state else { return Some(items).filter(|_| cost <= MAX_TERMINALS) };
            if done.contains(&state) {
                continue;
            }
            done.push(state);
            for (id, dot) in stacks.table.kernel(state).to_vec() {
                let reduct = stacks.table.reduct(id);
                let cost = reduct.symbols[dot as usize..]
                    .iter()
                    .fold(cost, |cost: u64, &it| cost.saturating_add(self.length(it)));
                let rule = reduct.rule.filter(|_| dot == 1);
                let next = rule.and_then(|rule| {
                    stacks.table.transition(stacks.node(below).state, Symbol::Rule(rule))
                });
                ways.push((cost, next, [&items[..], &[(id, dot)]].concat()));
                stacks.work += 4 + ways.len() / 8;
            }
        }
    }

    #[inline]
    fn length(&self, symbol: Symbol) -> u64 {
        symbol.rule().map_or(1, |rule| self.shortest(rule).map_or(u64::MAX, |it| it.0))
    }

    #[inline]
    fn spell(&self, symbols: &[Symbol], terminals: &mut Vec<TerminalId>) {
        let mut pending = Vec::from_iter(symbols.iter().rev().copied());
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(terminal) => terminals.push(terminal),
                Symbol::Rule(rule) => {
                    if let Some((1.., id)) = self.shortest(rule) {
                        pending.extend(self.grammar[id].symbols.iter().rev());
                    }
                }
            }
        }
    }
}
