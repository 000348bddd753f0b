//! Builds the states and their lookaheads.
//!
//! Two states with one LR(0) core are merged if their lookaheads agree on the *disputed*
//! terminals. With none disputed that is LALR(1), and with all it is canonical LR(1).

use super::candidate::Candidate;
use super::conflicts;
use super::items::{Items, Outlooks};
use rustc_hash::FxHashMap;
use spinney_compiled::{
    Automaton, Bits, CompiledGrammar, Item, ReductId, RuleId, State, StateId, Symbol, TerminalId,
};
use std::collections::VecDeque;

/// The most states in a whole automaton.
pub const MAX_STATES: usize = 10_000;

/// The most work on one automaton, in operations on sets of up to 256 terminals.
pub const MAX_WORK: usize = 3_000_000;

/// What the items of a new core cost. Natural-language grammars have huge ones, and so are given
/// up on early.
const KERNEL_ITEM_WORK: usize = 40;
const CLOSURE_ITEM_WORK: usize = 4;

/// An LR(0) state, with how lookaheads flow through it. A *slot* holds one lookahead set: first
/// one for each kernel item, then one for each predicted rule.
struct Core {
    /// The number of predicted rules.
    predicted: usize,
    /// From a slot to a predicted rule's, by the item that has just read that rule. Once the
    /// outlooks are known, only those are kept whose item's rest can be empty.
    flows: Vec<(usize, usize, Item)>,
    /// What each predicted rule's slot holds whatever the kernel's lookaheads are.
    spontaneous: Vec<Bits>,
    /// Each symbol, the core that it leads to, and the slot behind each of that core's items.
    transitions: Vec<(Symbol, usize, Vec<usize>)>,
    reductions: Vec<(Item, usize)>,
    size: usize,
}

/// The LR(0) states.
struct Cores<'a> {
    items: &'a Items,
    kernels: Vec<Vec<Item>>,
    ids: FxHashMap<Vec<Item>, usize>,
    work: usize,
}

struct Builder {
    outlooks: Outlooks,
    bound: usize,
    disputed: Bits,
    kernels: Vec<Vec<Item>>,
    /// Each state's core and the lookaheads of its kernel.
    lookaheads: Vec<(usize, Vec<Bits>)>,
    state_ids: FxHashMap<(usize, Vec<Bits>), StateId>,
    states: Vec<State>,
    pending: VecDeque<StateId>,
    queued: Vec<bool>,
}

/// The LALR(1) automaton for `entries`, unless it exceeds [`MAX_STATES`] or [`MAX_WORK`].
pub(crate) fn lalr(grammar: &CompiledGrammar, entries: &[usize]) -> Option<Candidate> {
    build(grammar, &Items::new(grammar), entries, &[])
}

pub(super) fn build(
    grammar: &CompiledGrammar,
    items: &Items,
    entries: &[usize],
    disputed: &[TerminalId],
) -> Option<Candidate> {
    // The cores come first: they are cheap, and show early that an automaton is too big.
    let mut found = Cores { items, kernels: Vec::new(), ids: FxHashMap::default(), work: 0 };
    let first_cores: Vec<usize> =
        entries.iter().map(|&entry| found.id(vec![items.first_item(entry)])).collect();
    let mut cores = Vec::new();
    while cores.len() < found.kernels.len() {
        cores.push(found.close(cores.len()));
        if found.work > MAX_WORK || found.kernels.len() > MAX_STATES {
            return None;
        }
    }
    let (bound, mut work) = (grammar.terminals.len() + 1, 0);
    let reachable = grammar
        .reachable(&Vec::from_iter(entries.iter().map(|&entry| grammar.entries[entry].rule)));
    let outlooks = Outlooks::new(grammar, items, &reachable, &mut work, MAX_WORK)?;
    for core in &mut cores {
        work += core.size * bound.div_ceil(256);
        if work > MAX_WORK {
            return None;
        }
        core.look_ahead(&outlooks, bound);
    }
    let mut builder = Builder {
        outlooks,
        bound,
        disputed: Bits::of(bound, disputed.iter().map(|terminal| terminal.index())),
        kernels: found.kernels,
        lookaheads: Vec::new(),
        state_ids: FxHashMap::default(),
        states: Vec::new(),
        pending: VecDeque::new(),
        queued: Vec::new(),
    };
    let at_end = [Bits::of(bound, [grammar.end_of_input().index()])];
    let mut starts = Vec::new();
    for (&entry, core) in entries.iter().zip(first_cores) {
        let state = builder.state_id(core, &[0], &at_end);
        builder.add_lookaheads(state, &[0], &at_end);
        starts.push((entry, state));
    }
    while let Some(state) = builder.pending.pop_front() {
        let core = &cores[builder.lookaheads[state as usize].0];
        builder.propagate(state, core);
        work += (core.size + 2 * core.flows.len()) * bound.div_ceil(256);
        if work > MAX_WORK || builder.states.len() > MAX_STATES {
            return None;
        }
    }
    let (reducts, alternatives) = (items.reducts.clone(), items.alternatives.clone());
    let mut automaton = Automaton { reducts, alternatives, states: builder.states, starts };
    let looping = reachable.iter().map(RuleId::new).find(|&rule| grammar.analysis.may_loop(rule));
    let conflicts = conflicts::find(grammar, &mut automaton);
    Some(Candidate { automaton, looping, conflicts })
}

impl Core {
    fn look_ahead(&mut self, outlooks: &Outlooks, bound: usize) {
        self.spontaneous = vec![Bits::new(bound); self.predicted];
        let first_predicted = self.flows.first().map_or(0, |flow| flow.1);
        self.flows.retain(|&(from, to, item)| {
            let rest = outlooks.of_rest(item);
            self.spontaneous[to - first_predicted].union(&rest.first);
            from != to && !rest.passes.is_empty()
        });
    }
}

impl Cores<'_> {
    fn id(&mut self, kernel: Vec<Item>) -> usize {
        *self.ids.entry(kernel).or_insert_with_key(|kernel| {
            self.work += KERNEL_ITEM_WORK * kernel.len();
            self.kernels.push(kernel.clone());
            self.kernels.len() - 1
        })
    }

    fn close(&mut self, core: usize) -> Core {
        let kernel = &self.kernels[core];
        let first_predicted = kernel.len();
        let mut all: Vec<(Item, usize)> = kernel.iter().copied().zip(0..).collect();
        let mut slots: FxHashMap<RuleId, usize> = FxHashMap::default();
        let (mut flows, mut reductions) = (Vec::new(), Vec::new());
        let mut moves = Vec::new();
        let mut next = 0;
        while let Some(&(item, slot)) = all.get(next) {
            next += 1;
            let Some(symbol) = self.items.next_symbol(item) else {
                reductions.push((item, slot));
                continue;
            };
            let advanced = (item.0, item.1 + 1);
            moves.push((symbol.code(), advanced, slot));
            let Symbol::Rule(rule) = symbol else { continue };
            let target = first_predicted + slots.len();
            let target = *slots.entry(rule).or_insert_with(|| {
                all.extend(
                    self.items.alternatives[rule.index()].iter().map(|&id| ((id, 0), target)),
                );
                target
            });
            flows.push((slot, target, advanced));
        }
        moves.sort_unstable();
        let mut transitions: Vec<_> = (moves.chunk_by(|a, b| a.0 == b.0))
            .map(|moves| {
                let target = self.id(moves.iter().map(|step| step.1).collect());
                (Symbol::from_code(moves[0].0), target, moves.iter().map(|step| step.2).collect())
            })
            .collect();
        transitions.sort_unstable_by_key(|transition| transition.0);
        self.work += CLOSURE_ITEM_WORK * all.len();
        Core {
            size: all.len(),
            predicted: slots.len(),
            flows,
            spontaneous: Vec::new(),
            transitions,
            reductions,
        }
    }
}

impl Builder {
    /// The state for `core` with the lookaheads in `slots` at the places `sources`.
    fn state_id(&mut self, core: usize, sources: &[usize], slots: &[Bits]) -> StateId {
        let sources = if self.disputed.is_empty() { &[] } else { sources };
        let key = sources.iter().map(|&slot| slots[slot].intersection(&self.disputed)).collect();
        *self.state_ids.entry((core, key)).or_insert_with(|| {
            let kernel = self.kernels[core].clone();
            self.lookaheads.push((core, vec![Bits::new(self.bound); kernel.len()]));
            self.states.push(State { kernel, ..State::default() });
            self.queued.push(true);
            self.pending.push_back(self.states.len() as StateId - 1);
            self.states.len() as StateId - 1
        })
    }

    fn add_lookaheads(&mut self, state: StateId, sources: &[usize], slots: &[Bits]) {
        let mut grew = false;
        for (own, &source) in self.lookaheads[state as usize].1.iter_mut().zip(sources) {
            grew |= own.union(&slots[source]);
        }
        if grew && !std::mem::replace(&mut self.queued[state as usize], true) {
            self.pending.push_back(state);
        }
    }

    fn propagate(&mut self, state: StateId, core: &Core) {
        let index = state as usize;
        self.queued[index] = false;
        let mut slots = [&self.lookaheads[index].1[..], &core.spontaneous].concat();
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for &(from, to, rest) in &core.flows {
                let mut target = std::mem::take(&mut slots[to]);
                grew |= target.union_within(&slots[from], &self.outlooks.of_rest(rest).passes);
                slots[to] = target;
            }
        }
        for (place, (symbol, target, sources)) in core.transitions.iter().enumerate() {
            // A state's disputed lookaheads never change, so neither do its successors.
            if place == self.states[index].transitions.len() {
                let target = self.state_id(*target, sources, &slots);
                self.states[index].transitions.push((*symbol, target));
            }
            self.add_lookaheads(self.states[index].transitions[place].1, sources, &slots);
        }
        let reduction = |&(item, slot): &(Item, usize)| -> (ReductId, Bits) {
            (item.0, slots[slot].intersection(&self.outlooks.of_rest(item).passes))
        };
        self.states[index].reductions =
            core.reductions.iter().map(reduction).filter(|r| !r.1.is_empty()).collect();
    }
}
