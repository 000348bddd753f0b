//! LR(0) states made one at a time, for grammars whose whole automaton is too big.

use super::lookahead::Classes;
use super::prepared::Prepared;
use crate::support::{Map, sort_by};
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::{Action, Bits, Item, Reduct, ReductId, RuleId, StateId, Symbol, TerminalId};

/// What a table asks of [`LazyStates`]. Through it, a program that makes none does not link them.
pub(super) trait OnDemand: Send {
    /// What the states reduce by.
    fn reducts(&self) -> &[Reduct];
    /// Roughly the memory that the states take.
    fn bytes(&self) -> usize;
    /// The reducts that are under way in `state`.
    fn kernel(&self, state: StateId) -> &[Item];
    /// Where `symbol` leads from `state`.
    fn goto(&mut self, state: StateId, symbol: Symbol) -> Option<StateId>;
    /// Adds the reductions of `state` that `terminal` can follow somewhere in the grammar.
    fn reductions(&mut self, plan: &Prepared, cell: (StateId, TerminalId), all: &mut Vec<Action>);
}

/// The part of an LR(0) automaton that was asked for so far.
pub(super) struct LazyStates {
    follows: Classes,
    reducts: Vec<Reduct>,
    /// The accepting reduct of the first entry.
    first_accepting: usize,
    /// For each rule, the rules that its alternatives start with.
    corners: Vec<Vec<usize>>,
    /// The reducts by their first symbol; the empty ones are under `None`.
    by_first: Map<Option<Symbol>, Vec<(ReductId, usize)>>,
    /// Each state's kernel and predicted rules.
    states: Vec<(Vec<Item>, Bits)>,
    ids: Map<Vec<Item>, StateId>,
    bytes: usize,
}

impl LazyStates {
    /// No state yet.
    pub fn new(plan: &Prepared) -> Self {
        let grammar = &*plan.grammar;
        let mut corners = vec![Vec::new(); grammar.rules.len()];
        let mut by_first: Map<_, Vec<_>> = Map::default();
        for (rule, corners) in corners.iter_mut().enumerate() {
            for id in grammar.usable_productions(RuleId::new(rule)) {
                let first = grammar[id].symbols.first().copied();
                by_first.entry(first).or_default().push((id.0, rule));
                corners.extend(first.and_then(Symbol::rule).map(|corner| corner.index()));
            }
            sort_by(corners, usize::cmp);
            corners.dedup();
        }
        let (reducts, first_accepting) = (Reduct::all_of(grammar), grammar.productions.len());
        Self {
            follows: Classes::new(plan),
            reducts,
            first_accepting,
            corners,
            by_first,
            states: Vec::new(),
            ids: Map::default(),
            bytes: 0,
        }
    }

    /// The first state for an entry.
    pub fn start(&mut self, entry: usize) -> StateId {
        self.state(vec![((self.first_accepting + entry) as ReductId, 0)])
    }

    /// The items of `state` whose next symbol is `next`.
    fn before(&self, state: StateId, next: Option<Symbol>) -> impl Iterator<Item = Item> + '_ {
        let (kernel, predicted) = &self.states[state as usize];
        let fresh = self.by_first.get(&next).into_iter().flatten();
        let fresh = fresh.filter(|(_, rule)| predicted.contains(*rule)).map(|&(id, _)| (id, 0));
        kernel
            .iter()
            .copied()
            .filter(move |&item| next_symbol(&self.reducts, item) == next)
            .chain(fresh)
    }

    fn state(&mut self, kernel: Vec<Item>) -> StateId {
        *self.ids.entry(kernel).or_insert_with_key(|kernel| {
            let mut predicted = Bits::new(self.corners.len());
            let called = kernel.iter().filter_map(|&item| next_symbol(&self.reducts, item)?.rule());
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

impl OnDemand for LazyStates {
    fn reducts(&self) -> &[Reduct] {
        &self.reducts
    }

    fn bytes(&self) -> usize {
        self.bytes + self.follows.bytes()
    }

    fn kernel(&self, state: StateId) -> &[Item] {
        &self.states[state as usize].0
    }

    fn goto(&mut self, state: StateId, symbol: Symbol) -> Option<StateId> {
        let mut kernel: Vec<Item> =
            self.before(state, Some(symbol)).map(|(id, dot)| (id, dot + 1)).collect();
        sort_by(&mut kernel, Item::cmp);
        (!kernel.is_empty()).then(|| self.state(kernel))
    }

    fn reductions(
        &mut self,
        plan: &Prepared,
        (state, terminal): (StateId, TerminalId),
        all: &mut Vec<Action>,
    ) {
        let class = self.follows.id(plan, &[terminal]);
        for (id, _) in self.before(state, None) {
            let follows = match self.reducts[id as usize].rule {
                Some(rule) => self.follows[class].may_end(rule),
                None => terminal == plan.grammar.end_of_input(),
            };
            all.extend(follows.then_some(Action::Reduce(id)));
        }
    }
}

fn next_symbol(reducts: &[Reduct], (reduct, dot): Item) -> Option<Symbol> {
    reducts[reduct as usize].symbols.get(dot as usize).copied()
}
