//! LR(0) states made one at a time, for grammars whose whole automaton is too big.

use super::items::{Item, Items};
use super::{Reduct, ReductId, StateId};
use crate::analysis::Analysis;
use crate::bits::Bits;
use crate::cfg::{Cfg, Symbol};
use rustc_hash::FxHashMap;

/// The part of an LR(0) automaton that was asked for so far.
pub struct LazyStates {
    items: Items,
    /// For each rule, the rules that its alternatives start with.
    corners: Vec<Vec<usize>>,
    /// The reducts by their first symbol; the empty ones are under `None`.
    by_first: FxHashMap<Option<Symbol>, Vec<(ReductId, usize)>>,
    /// Each state's kernel and predicted rules.
    states: Vec<(Vec<Item>, Bits)>,
    ids: FxHashMap<Vec<Item>, StateId>,
    bytes: usize,
}

impl LazyStates {
    /// No state yet.
    pub fn new(cfg: &Cfg, analysis: &Analysis) -> Self {
        let items = Items::new(cfg, analysis);
        let mut corners = vec![Vec::new(); cfg.rules.len()];
        let mut by_first: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (rule, alternatives) in items.alternatives.iter().enumerate() {
            for &reduct in alternatives {
                let first = items.next_symbol((reduct, 0));
                by_first.entry(first).or_default().push((reduct, rule));
                corners[rule].extend(first.and_then(Symbol::rule).map(|corner| corner.index()));
            }
            corners[rule].sort_unstable();
            corners[rule].dedup();
        }
        Self { items, corners, by_first, states: Vec::new(), ids: FxHashMap::default(), bytes: 0 }
    }

    /// What the states reduce by.
    pub fn reducts(&self) -> &[Reduct] {
        &self.items.reducts
    }

    /// Roughly the memory that the states take.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// The first state for an entry.
    pub fn start(&mut self, entry: usize) -> StateId {
        self.state(vec![self.items.first_item(entry)])
    }

    /// Where `symbol` leads from `state`.
    pub fn goto(&mut self, state: StateId, symbol: Symbol) -> Option<StateId> {
        let mut kernel: Vec<Item> =
            self.before(state, Some(symbol)).map(|(id, dot)| (id, dot + 1)).collect();
        kernel.sort_unstable();
        (!kernel.is_empty()).then(|| self.state(kernel))
    }

    /// The reducts that are complete in `state`.
    pub fn complete(&self, state: StateId) -> impl Iterator<Item = ReductId> + '_ {
        self.before(state, None).map(|item| item.0)
    }

    /// The items of `state` whose next symbol is `next`.
    fn before(&self, state: StateId, next: Option<Symbol>) -> impl Iterator<Item = Item> + '_ {
        let (kernel, predicted) = &self.states[state as usize];
        let fresh = self.by_first.get(&next).into_iter().flatten();
        let fresh = fresh.filter(|(_, rule)| predicted.contains(*rule)).map(|&(id, _)| (id, 0));
        kernel
            .iter()
            .copied()
            .filter(move |&item| self.items.next_symbol(item) == next)
            .chain(fresh)
    }

    fn state(&mut self, kernel: Vec<Item>) -> StateId {
        *self.ids.entry(kernel).or_insert_with_key(|kernel| {
            let mut predicted = Bits::new(self.corners.len());
            let called = kernel.iter().filter_map(|&item| self.items.next_symbol(item)?.rule());
            let mut pending: Vec<usize> = called.map(|rule| rule.index()).collect();
            while let Some(rule) = pending.pop() {
                if predicted.insert(rule) {
                    pending.extend(&self.corners[rule]);
                }
            }
            self.bytes += 2 * size_of_val(&kernel[..]) + size_of_val(predicted.words()) + 96;
            self.states.push((kernel.clone(), predicted));
            self.states.len() as StateId - 1
        })
    }
}
