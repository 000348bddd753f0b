//! The LR automaton as a table by state and *key*, filled as inputs need it.
//!
//! A key is what one glance at the input tells: the next byte of a text, or the terminal of the
//! next token, word or element. Where every terminal under a key leads to one reduction, the parser
//! reduces without matching anything.

use super::grid::Grid;
use super::lazy::{LazyStates, OnDemand};
use super::leaps::{Cell, Chain, Leap, Leaps, Taking, Unit};
use super::prepared::Prepared;
use crate::support::bytes;
use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{
    Action, Automaton, Bits, CompiledGrammar, InputKind, Item, Pattern, PatternKind, Reduct,
    ReductId, RuleId, StateId, Symbol, TerminalId,
};

/// The keys of a text: its bytes and its end. One for each terminal follows, for where that is known
/// to be the only one.
pub(crate) const BYTE_KEYS: usize = 257;

/// What lies below the first state.
pub(crate) const NO_STATE: StateId = StateId::MAX;

/// A few rules can derive nothing in exponentially many steps, so a chain is cut off.
const MAX_CHAIN: usize = 64;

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
    Lazy(Box<dyn OnDemand>),
}

pub(crate) struct Table {
    states: States,
    pub(crate) start: StateId,
    pub(crate) reductions: Vec<Reduction>,
    pub(crate) moves: Vec<Move>,
    /// For each state that was entered, the symbol that leads to it.
    symbols: Vec<Symbol>,
    /// For each terminal, once that is asked.
    followers: Vec<Bits>,
    lists: Vec<Range<u32>>,
    /// By key and state, and by state and rule.
    cells: Grid,
    gotos: Grid,
    leaps: Leaps,
    /// How far apart the places of leaps are for the next state, and for the next symbol.
    strides: [u64; 2],
}

impl Table {
    /// The table of an automaton that has the entry.
    pub(super) fn whole(plan: &Prepared, entry: usize, automaton: &Arc<Automaton>) -> Box<Self> {
        let start = automaton.start(entry).expect("the automaton has the entry");
        Self::new(plan, (entry, start), States::Whole(Arc::clone(automaton)))
    }

    /// A table whose states are made as they are reached.
    pub(super) fn lazy(plan: &Prepared, entry: usize) -> Box<Self> {
        let mut lazy = Box::new(LazyStates::new(plan));
        Self::new(plan, (entry, lazy.start(entry)), States::Lazy(lazy))
    }

    fn new(plan: &Prepared, (entry, start): (usize, StateId), states: States) -> Box<Self> {
        let grammar = &plan.grammar;
        let others = if grammar.input.is_scanned() { BYTE_KEYS } else { 3 };
        let keys = grammar.terminals.len() + others;
        let codes = 2 * grammar.rules.len().max(grammar.terminals.len() + 1);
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
        let (reducts, count) = match &states {
            States::Whole(automaton) => (&automaton.reducts[..], automaton.states.len()),
            States::Lazy(lazy) => (lazy.reducts(), 0),
        };
        let mut table = Box::new(Self {
            reductions: reducts.iter().map(reduction).collect(),
            states,
            start,
            moves: Vec::new(),
            symbols: Vec::new(),
            followers: Vec::new(),
            lists: Vec::new(),
            leaps: Leaps::new(),
            strides: [4 * keys as u64 * codes as u64, 4 * keys as u64],
            cells: Grid::new(keys, count),
            gotos: Grid::new(count, grammar.rules.len()),
        });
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
            States::Lazy(lazy) => lazy.bytes(),
        };
        let grids = self.cells.bytes() + self.gotos.bytes() + self.leaps.bytes();
        states + grids + bytes(&self.moves) + bytes(&self.lists)
    }

    /// What it reduces by.
    #[inline]
    pub(crate) fn reducts(&self) -> &[Reduct] {
        match &self.states {
            States::Whole(automaton) => &automaton.reducts,
            States::Lazy(lazy) => lazy.reducts(),
        }
    }

    #[inline]
    pub(crate) fn reduct(&self, id: ReductId) -> &Reduct {
        &self.reducts()[id as usize]
    }

    /// The reducts that are under way in `state`.
    #[inline]
    pub(crate) fn kernel(&self, state: StateId) -> &[Item] {
        match &self.states {
            States::Whole(automaton) => &automaton.states[state as usize].kernel,
            States::Lazy(lazy) => lazy.kernel(state),
        }
    }

    /// One of the actions of `cell`, whatever their terminals.
    #[inline]
    pub(crate) fn action(&self, cell: Cell, place: u32) -> Option<Action> {
        match cell {
            Cell::Reduce(id, _) => (place == 0).then_some(Action::Reduce(id)),
            Cell::Shift(_, target) => (place == 0).then_some(Action::Shift(target)),
            Cell::Moves(first, last) => {
                (first + place < last).then(|| self.moves[(first + place) as usize].action)
            }
        }
    }

    /// Whether `next` can come right after `terminal` anywhere. Without a whole automaton, all may.
    #[inline]
    pub(crate) fn may_follow(
        &mut self,
        plan: &Prepared,
        terminal: TerminalId,
        next: TerminalId,
    ) -> bool {
        let States::Whole(automaton) = &self.states else { return true };
        if self.followers.is_empty() {
            let count = plan.grammar.terminals.len() + 1;
            self.followers = vec![Bits::new(count); count];
            for (state, symbol) in automaton.states.iter().zip(&self.symbols) {
                let Symbol::Terminal(own) = symbol else { continue };
                let followers = &mut self.followers[own.index()];
                for (_, lookahead) in &state.reductions {
                    followers.union(lookahead);
                }
                for shifted in state.transitions.iter().filter_map(|it| it.0.terminal()) {
                    followers.insert(shifted.index());
                }
            }
        }
        self.followers[terminal.index()].contains(next.index())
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
        let id = cell >> TAG_BITS;
        if cell & REDUCE != 0 {
            return Cell::Reduce(id, self.reductions[id as usize].len);
        } else if cell & SHIFT != 0 {
            return Cell::Shift(
                self.symbol_of(id).terminal().expect("a shift reads a terminal"),
                id,
            );
        }
        let list = &self.lists[id as usize - 1];
        Cell::Moves(list.start, list.end)
    }

    /// The rule of a reduct that does not accept.
    #[inline(always)]
    pub(crate) fn rule_of(&self, id: ReductId) -> RuleId {
        self.reductions[id as usize].rule.expect("the reduct does not accept")
    }

    /// The state after `rule`, which `state` predicted.
    #[inline(always)]
    pub(crate) fn goto(&mut self, state: StateId, rule: RuleId) -> StateId {
        match self.gotos.get(state, rule.0) {
            0 => self.fill_goto(state, rule),
            known => known - 1,
        }
    }

    /// What follows under `key` once `symbol` is put on `below`.
    #[inline(always)]
    pub(crate) fn leap(
        &mut self,
        plan: &Prepared,
        (below, symbol): (StateId, Symbol),
        key: usize,
        taking: Taking,
    ) -> Leap {
        let kind = match taking {
            Taking::Units => 1,
            Taking::Level(silent) => 2 + u64::from(silent.is_empty()),
        };
        let column = u64::from(symbol.code()) * self.strides[1] + 4 * key as u64 + kind;
        let place = u64::from(below.wrapping_add(1)) * self.strides[0] + column;
        match self.leaps.get(place) {
            Some(&leap) => leap,
            None => self.find_leap(plan, (below, symbol), (key, place), taking),
        }
    }

    #[cold]
    fn find_leap(
        &mut self,
        plan: &Prepared,
        (below, symbol): (StateId, Symbol),
        (key, place): (usize, u64),
        taking: Taking,
    ) -> Leap {
        let mut state = self.start;
        if below != NO_STATE {
            state = self.transition(below, symbol).expect("the state below has read the symbol");
        }
        let (mut stack, mut units, mut level) = (vec![below, state], Vec::new(), (0, state));
        while let Cell::Reduce(reduct, len) = self.cell(plan, state, key)
            && let Some(kept @ 1..) = stack.len().checked_sub(len as usize)
            && (len == 1 || matches!(taking, Taking::Level(_)) && units.len() < MAX_CHAIN)
        {
            if !matches!(taking, Taking::Level(silent) if silent.get(reduct as usize) == Some(&1)) {
                units.push(Unit { reduct, state, is_empty: kept > 1 });
            }
            state = self.goto(stack[kept - 1], self.rule_of(reduct));
            stack.truncate(kept);
            stack.push(state);
            if kept == 1 {
                level = (units.len(), state);
            }
        }
        let cell = self.cell(plan, level.1, key);
        self.leaps.add(place, &units[..level.0], (level.1, cell))
    }

    #[inline(always)]
    pub(crate) fn units(&self, chain: Chain) -> &[Unit] {
        self.leaps.units(chain)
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
            States::Lazy(lazy) => lazy.goto(state, symbol),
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
                    let mut actions = Vec::from_iter(shift);
                    lazy.reductions(plan, (state, terminal), &mut actions);
                    actions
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

/// The key for where `terminal` is the only one.
#[inline]
pub(crate) fn key_of(grammar: &CompiledGrammar, terminal: TerminalId) -> usize {
    match grammar.input.is_scanned() {
        true if terminal == grammar.end_of_input() => BYTE_KEYS - 1,
        true => BYTE_KEYS + terminal.index(),
        false => terminal.index(),
    }
}

fn terminals_under(plan: &Prepared, key: usize) -> Vec<TerminalId> {
    let end = plan.grammar.end_of_input();
    match plan.grammar.input {
        InputKind::Text | InputKind::Bytes if key >= BYTE_KEYS => {
            vec![TerminalId::new(key - BYTE_KEYS)]
        }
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
