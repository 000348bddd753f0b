//! The LR automaton as a table by state and *key*, filled as inputs need it.
//!
//! A key is what one glance at the input tells: the next byte of a text, or the terminal of the
//! next word or element. Where every terminal under a key leads to one reduction, the parser
//! reduces without matching anything.

use super::grid::Grid;
use super::lazy::LazyStates;
use super::lookahead::Classes;
use super::prepared::Prepared;
use crate::support::bytes;
use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{
    Action, Automaton, InputKind, Pattern, PatternKind, Reduct, ReductId, RuleId, StateId, Symbol,
    TerminalId,
};

/// The keys of a text: its bytes and its end. Under `layout` one for each terminal follows, for
/// where that is known to be the only one.
pub(crate) const BYTE_KEYS: usize = 257;

/// How many chains of reductions are remembered.
const CHAINS: usize = 1 << 12;

/// The low bits of a stored [`Cell`]. With neither, the rest is a place in [`Table::lists`], plus one.
const REDUCE: u32 = 1;
const SHIFT: u32 = 2;
const TAG_BITS: u32 = 2;

/// An action, and the terminal that must match for it.
#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub terminal: TerminalId,
    pub action: Action,
    /// Whether the key alone shows that the terminal matches, and is all that it matches.
    pub is_certain: bool,
}

pub(crate) enum Cell {
    /// Reduce without looking further. The reduct neither accepts, nor has a guard or a condition, nor may loop.
    Reduce(ReductId),
    /// Read one byte, token, word or element, which is all of the terminal that leads to this state.
    Shift(StateId),
    /// Places in [`Table::moves`], sorted by terminal.
    Moves(Range<usize>),
}

#[derive(Clone, Copy)]
pub(crate) struct Reduction {
    pub len: u32,
    /// None if it accepts.
    pub rule: Option<RuleId>,
    pub is_guard: bool,
    /// Whether the rule has a condition on its span.
    pub is_conditional: bool,
    /// Whether a plain stack might repeat it for ever.
    pub may_loop: bool,
}

enum States {
    Whole(Arc<Automaton>),
    /// With the rules' FOLLOW sets for lookahead.
    Lazy(Box<(LazyStates, Classes)>),
}

pub(crate) struct Table {
    states: States,
    pub(crate) start: StateId,
    pub(crate) reductions: Vec<Reduction>,
    pub(crate) moves: Vec<Move>,
    /// For each state that was entered, the symbol that leads to it.
    symbols: Vec<Symbol>,
    lists: Vec<Range<u32>>,
    /// By key and state, and by state and rule. A chain of reductions keeps its key and the state
    /// below it, so it stays within one row of each.
    cells: Grid,
    gotos: Grid,
    /// By a hash: the state below, the state on top and the key; and where their chain ends.
    chains: Vec<[u32; 4]>,
}

impl Table {
    /// The table of `automaton`; without one, states are made as they are reached.
    pub(crate) fn new(plan: &Prepared, entry: usize, automaton: Option<&Arc<Automaton>>) -> Self {
        let grammar = &plan.grammar;
        let keys = match grammar.layout {
            Some(_) => BYTE_KEYS + grammar.terminals.len(),
            None if grammar.input.is_scanned() => BYTE_KEYS,
            None => grammar.terminals.len() + 3,
        };
        let (states, start, count) = match automaton.and_then(|a| Some((a, a.start(entry)?))) {
            Some((automaton, start)) => {
                (States::Whole(Arc::clone(automaton)), start, automaton.states.len())
            }
            None => {
                let mut lazy = LazyStates::new(grammar);
                let start = lazy.start(entry);
                (States::Lazy(Box::new((lazy, Classes::new(plan)))), start, 0)
            }
        };
        let reached = grammar.reachable(&[grammar.entries[entry].rule]);
        let has_loops = reached.iter().any(|rule| grammar.analysis.may_loop(RuleId::new(rule)));
        let reduction = |reduct: &Reduct| Reduction {
            len: reduct.symbols.len() as u32,
            rule: reduct.rule,
            is_guard: reduct.rule.is_some_and(|rule| grammar.guard_of(rule).is_some()),
            is_conditional: reduct.rule.is_some_and(|rule| grammar[rule].condition.is_some()),
            may_loop: has_loops
                && reduct.rule.is_some_and(|rule| {
                    reduct.symbols.is_empty() || plan.grammar.analysis.may_loop(rule)
                }),
        };
        let reducts = match &states {
            States::Whole(automaton) => &automaton.reducts[..],
            States::Lazy(lazy) => lazy.0.reducts(),
        };
        let mut table = Self {
            reductions: reducts.iter().map(reduction).collect(),
            states,
            start,
            moves: Vec::new(),
            symbols: Vec::new(),
            lists: Vec::new(),
            chains: Vec::new(),
            cells: Grid::new(keys, count),
            gotos: Grid::new(count, grammar.rules.len()),
        };
        if let States::Whole(automaton) = &table.states {
            // A probe may start from states that direct code has entered.
            table.symbols = vec![Symbol::Rule(RuleId(0)); count];
            for &(symbol, target) in automaton.states.iter().flat_map(|state| &state.transitions) {
                table.symbols[target as usize] = symbol;
            }
        }
        table.note_symbol(start, Symbol::Rule(grammar.entries[entry].rule));
        table
    }

    pub(crate) fn bytes(&self) -> usize {
        let states = match &self.states {
            States::Whole(_) => 0,
            States::Lazy(lazy) => lazy.0.bytes() + lazy.1.bytes(),
        };
        states + self.cells.bytes() + self.gotos.bytes() + bytes(&self.moves) + bytes(&self.lists)
    }

    /// What it reduces by.
    pub(crate) fn reducts(&self) -> &[Reduct] {
        match &self.states {
            States::Whole(automaton) => &automaton.reducts,
            States::Lazy(lazy) => lazy.0.reducts(),
        }
    }

    /// The symbol that leads to `state`; for the start, the rule that it parses.
    #[inline]
    pub(crate) fn symbol_of(&self, state: StateId) -> Symbol {
        self.symbols[state as usize]
    }

    /// Whether the longest match alone decides in `state`.
    #[inline]
    pub(crate) fn is_settled(&self, state: StateId) -> bool {
        matches!(&self.states, States::Whole(automaton) if automaton.states[state as usize].settled)
    }

    #[inline(always)]
    pub(crate) fn cell(&mut self, plan: &Prepared, state: StateId, key: usize) -> Cell {
        let cell = match self.cells.get(key as u32, state) {
            0 => self.fill(plan, state, key),
            known => known,
        };
        if cell & REDUCE != 0 {
            return Cell::Reduce(cell >> TAG_BITS);
        } else if cell & SHIFT != 0 {
            return Cell::Shift(cell >> TAG_BITS);
        }
        let list = &self.lists[(cell >> TAG_BITS) as usize - 1];
        Cell::Moves(list.start as usize..list.end as usize)
    }

    /// The rule and the length of a [`Cell::Reduce`].
    #[inline(always)]
    pub(crate) fn sole_reduction(&self, id: ReductId) -> (RuleId, u32) {
        let Reduction { rule, len, .. } = self.reductions[id as usize];
        (rule.expect("accepting is no sole reduction"), len)
    }

    /// A [`Cell::Shift`] as a move.
    #[inline(always)]
    pub(crate) fn certain_shift(&self, target: StateId) -> Move {
        Move { terminal: self.terminal_of(target), action: Action::Shift(target), is_certain: true }
    }

    /// The terminal of a [`Cell::Shift`].
    #[inline(always)]
    pub(crate) fn terminal_of(&self, target: StateId) -> TerminalId {
        match self.symbol_of(target) {
            Symbol::Terminal(terminal) => terminal,
            Symbol::Rule(_) => unreachable!("a shift reads a terminal"),
        }
    }

    /// The state after `rule`, which `state` predicted.
    #[inline(always)]
    pub(crate) fn goto(&mut self, state: StateId, rule: RuleId) -> StateId {
        match self.gotos.get(state, rule.0) {
            0 => self.fill_goto(state, rule),
            known => known - 1,
        }
    }

    /// The state on top of `below` once `top` has taken all the `silent` unit reductions that `key`
    /// allows. Those must be the same in every call.
    #[inline(always)]
    pub(crate) fn after_chain(
        &mut self,
        plan: &Prepared,
        (below, top): (StateId, StateId),
        key: usize,
        silent: &[u8],
    ) -> StateId {
        let hash = (below.wrapping_mul(0x9e37_79b1)
            ^ top.wrapping_mul(0x85eb_ca6b)
            ^ (key as u32).wrapping_mul(0xc2b2_ae35))
            >> (32 - CHAINS.ilog2());
        match self.chains.get(hash as usize) {
            Some(&[a, b, c, end]) if [a, b, c] == [below, top, key as u32] => end,
            _ => self.follow_chain(plan, [below, top, key as u32], hash as usize, silent),
        }
    }

    #[inline(never)]
    fn follow_chain(
        &mut self,
        plan: &Prepared,
        [below, top, key]: [u32; 3],
        hash: usize,
        silent: &[u8],
    ) -> StateId {
        let mut state = top;
        while let Cell::Reduce(id) = self.cell(plan, state, key as usize)
            && silent[id as usize] != 0
        {
            state = self.goto(below, self.sole_reduction(id).0);
        }
        self.chains.resize(CHAINS, [u32::MAX; 4]);
        self.chains[hash] = [below, top, key, state];
        state
    }

    #[cold]
    fn fill_goto(&mut self, state: StateId, rule: RuleId) -> StateId {
        let target = self
            .transition(state, Symbol::Rule(rule))
            .expect("a reduction ends where its rule was predicted");
        self.gotos.set(state, rule.0, target + 1) - 1
    }

    pub(crate) fn transition(&mut self, state: StateId, symbol: Symbol) -> Option<StateId> {
        let target = match &mut self.states {
            States::Whole(automaton) => automaton.states[state as usize].goto(symbol),
            States::Lazy(lazy) => lazy.0.goto(state, symbol),
        }?;
        self.note_symbol(target, symbol);
        Some(target)
    }

    fn note_symbol(&mut self, state: StateId, symbol: Symbol) {
        self.symbols.resize(self.symbols.len().max(state as usize + 1), symbol);
        self.symbols[state as usize] = symbol;
    }

    #[cold]
    fn fill(&mut self, plan: &Prepared, state: StateId, key: usize) -> u32 {
        let first = self.moves.len();
        for terminal in terminals_under(plan, key) {
            let is_certain = terminal != plan.grammar.end_of_input()
                && match plan.grammar.input {
                    InputKind::Text | InputKind::Bytes => {
                        key >= BYTE_KEYS || is_one_byte(plan.grammar.pattern_of(terminal))
                    }
                    _ => key == terminal.index(),
                };
            let shift = self.transition(state, Symbol::Terminal(terminal)).map(Action::Shift);
            let actions: Vec<Action> = match &mut self.states {
                States::Whole(automaton) => automaton.states[state as usize].actions_on(terminal),
                States::Lazy(lazy) => {
                    let (states, classes) = &mut **lazy;
                    let class = classes.id(plan, &[terminal]);
                    let follows = |&id: &ReductId| match self.reductions[id as usize].rule {
                        Some(rule) => classes[class].may_end(rule),
                        None => terminal == plan.grammar.end_of_input(),
                    };
                    shift
                        .into_iter()
                        .chain(states.complete(state).filter(follows).map(Action::Reduce))
                        .collect()
                }
            };
            self.moves.extend(actions.into_iter().map(|action| Move {
                terminal,
                action,
                is_certain,
            }));
        }
        if let Some(&Move { action: only @ Action::Reduce(id), .. }) = self.moves.get(first)
            && self.moves[first..].iter().all(|other| other.action == only)
            && let Reduction {
                rule: Some(_),
                is_guard: false,
                is_conditional: false,
                may_loop: false,
                ..
            } = self.reductions[id as usize]
        {
            self.moves.truncate(first);
            return self.cells.set(key as u32, state, id << TAG_BITS | REDUCE);
        } else if let [Move { action: Action::Shift(target), is_certain: true, .. }] =
            self.moves[first..]
        {
            self.moves.truncate(first);
            return self.cells.set(key as u32, state, target << TAG_BITS | SHIFT);
        }
        self.lists.push(first as u32..self.moves.len() as u32);
        self.cells.set(key as u32, state, (self.lists.len() as u32) << TAG_BITS)
    }
}

fn terminals_under(plan: &Prepared, key: usize) -> Vec<TerminalId> {
    let end = plan.grammar.end_of_input();
    match plan.grammar.input {
        InputKind::Text if key >= BYTE_KEYS => vec![TerminalId::new(key - BYTE_KEYS)],
        InputKind::Text | InputKind::Bytes => {
            plan.by_first_byte.get(key).cloned().unwrap_or_else(|| vec![end])
        }
        _ if key <= end.index() => vec![TerminalId::new(key)],
        _ if key == end.index() + 1 => Vec::new(),
        _ => plan.grammar.terminal_ids().collect(),
    }
}

/// Whether each of the pattern's first bytes is a whole match of it, wherever it stands.
fn is_one_byte(pattern: &Pattern) -> bool {
    let is_short = match &pattern.kind {
        PatternKind::Literal(bytes) => bytes.len() == 1,
        PatternKind::Range(_, high) => high.is_ascii(),
        PatternKind::Layout(_) => true,
        _ => false,
    };
    is_short && pattern.stands_alone() && pattern.then.is_none()
}
