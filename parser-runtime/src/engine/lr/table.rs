//! The LR automaton as a table by state and *key*, filled as inputs need it.
//!
//! A key is what one glance at the input tells: the next byte of a text, or the terminal of the
//! next word or element. Where every terminal under a key leads to one reduction, the parser
//! reduces without matching anything.

use super::grid::Grid;
use crate::limits::bytes;
use crate::plan::{Classes, Plan};
use crate::source::Source;
use crate::trace::{EventKind, Tracer};
use spinney_grammar::cfg::{InputKind, PatternId, RuleId, Symbol, TerminalId};
use spinney_grammar::lr::{Action, Automaton, LazyStates, Reduct, ReductId, StateId};
use std::ops::Range;
use std::sync::Arc;

/// The low bits of a stored [`Cell`]. With neither, the rest is a place in [`Table::lists`], plus one.
const REDUCE: u32 = 1;
const SHIFT: u32 = 2;
const TAG_BITS: u32 = 2;

/// An action, and the terminal that must match for it.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub terminal: TerminalId,
    pub action: Action,
    /// Whether the key alone shows that the terminal matches, and is all that it matches.
    is_certain: bool,
}

pub(super) enum Cell {
    /// Reduce without looking further. The reduct neither accepts, nor is a guard, nor may loop.
    Reduce(ReductId),
    /// Read one byte, word or element, which is all of the terminal that leads to this state.
    Shift(StateId),
    /// Places in [`Table::moves`], sorted by terminal.
    Moves(Range<usize>),
}

#[derive(Clone, Copy)]
pub(super) struct Reduction {
    pub len: u32,
    /// None if it accepts.
    pub rule: Option<RuleId>,
    pub guard: Option<PatternId>,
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
    pub(super) start: StateId,
    pub(super) reductions: Vec<Reduction>,
    pub(super) moves: Vec<Move>,
    /// For each state that was entered, the symbol that leads to it.
    symbols: Vec<Symbol>,
    lists: Vec<Range<u32>>,
    /// By key and state, and by state and rule. A chain of reductions keeps its key and the state
    /// below it, so it stays within one row of each.
    cells: Grid,
    gotos: Grid,
}

impl Table {
    /// The table of `automaton`; without one, states are made as they are reached.
    pub(super) fn new(plan: &Plan, entry: usize, automaton: Option<&Arc<Automaton>>) -> Self {
        let cfg = &plan.cfg;
        let keys = if cfg.input == InputKind::Text { 257 } else { cfg.terminals.len() + 3 };
        let (states, start, count) = match automaton.and_then(|a| Some((a, a.start(entry)?))) {
            Some((automaton, start)) => {
                (States::Whole(Arc::clone(automaton)), start, automaton.states.len())
            }
            None => {
                let mut lazy = LazyStates::new(cfg, &plan.analysis);
                let start = lazy.start(entry);
                (States::Lazy(Box::new((lazy, Classes::new(plan)))), start, 0)
            }
        };
        let has_loops = cfg.rule_ids().any(|rule| plan.analysis.may_loop(rule));
        let has_loops = automaton.map_or(has_loops, |automaton| automaton.looping.is_some());
        let reduction = |reduct: &Reduct| Reduction {
            len: reduct.symbols.len() as u32,
            rule: reduct.rule,
            guard: reduct.rule.and_then(|rule| cfg.guard_of(rule)),
            may_loop: has_loops
                && reduct
                    .rule
                    .is_some_and(|rule| reduct.symbols.is_empty() || plan.analysis.may_loop(rule)),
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
            cells: Grid::new(keys, count),
            gotos: Grid::new(count, cfg.rules.len()),
        };
        table.note_symbol(start, Symbol::Rule(cfg.entries[entry].rule));
        table
    }

    pub(crate) fn bytes(&self) -> usize {
        let states = match &self.states {
            States::Whole(_) => 0,
            States::Lazy(lazy) => lazy.0.bytes() + lazy.1.bytes(),
        };
        states + self.cells.bytes() + self.gotos.bytes() + bytes(&self.moves) + bytes(&self.lists)
    }

    /// The symbol that leads to `state`; for the start, the rule that it parses.
    #[inline]
    pub(super) fn symbol_of(&self, state: StateId) -> Symbol {
        self.symbols[state as usize]
    }

    /// Whether the longest match alone decides in `state`.
    #[inline]
    pub(super) fn is_settled(&self, state: StateId) -> bool {
        matches!(&self.states, States::Whole(automaton) if automaton.states[state as usize].settled)
    }

    #[inline(always)]
    pub(super) fn cell(&mut self, plan: &Plan, state: StateId, key: usize) -> Cell {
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
    pub(super) fn sole_reduction(&self, id: ReductId) -> (RuleId, u32) {
        let Reduction { rule, len, .. } = self.reductions[id as usize];
        (rule.expect("accepting is no sole reduction"), len)
    }

    /// A [`Cell::Shift`] as a move.
    #[inline(always)]
    pub(super) fn certain_shift(&self, target: StateId) -> Move {
        Move { terminal: self.terminal_of(target), action: Action::Shift(target), is_certain: true }
    }

    /// The terminal of a [`Cell::Shift`].
    #[inline(always)]
    pub(super) fn terminal_of(&self, target: StateId) -> TerminalId {
        match self.symbol_of(target) {
            Symbol::Terminal(terminal) => terminal,
            Symbol::Rule(_) => unreachable!("a shift reads a terminal"),
        }
    }

    /// The state after `rule`, which `state` predicted.
    #[inline(always)]
    pub(super) fn goto(&mut self, state: StateId, rule: RuleId) -> StateId {
        match self.gotos.get(state, rule.0) {
            0 => self.fill_goto(state, rule),
            known => known - 1,
        }
    }

    #[cold]
    fn fill_goto(&mut self, state: StateId, rule: RuleId) -> StateId {
        let target = self
            .transition(state, Symbol::Rule(rule))
            .expect("a reduction ends where its rule was predicted");
        self.gotos.set(state, rule.0, target + 1) - 1
    }

    fn transition(&mut self, state: StateId, symbol: Symbol) -> Option<StateId> {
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
    fn fill(&mut self, plan: &Plan, state: StateId, key: usize) -> u32 {
        let first = self.moves.len();
        for terminal in terminals_under(plan, key) {
            let is_certain = terminal != plan.cfg.end_of_input()
                && match plan.cfg.input {
                    InputKind::Text => plan.cfg.pattern_of(terminal).is_one_byte(),
                    _ => key == terminal.index(),
                };
            let shift = self.transition(state, Symbol::Terminal(terminal)).map(Action::Shift);
            let actions: Vec<Action> = match &mut self.states {
                States::Whole(automaton) => {
                    automaton.states[state as usize].actions_on(terminal).collect()
                }
                States::Lazy(lazy) => {
                    let (states, classes) = &mut **lazy;
                    let class = classes.id(plan, &[terminal]);
                    let follows = |&id: &ReductId| match self.reductions[id as usize].rule {
                        Some(rule) => classes[class].may_end(rule),
                        None => terminal == plan.cfg.end_of_input(),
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
            && let Reduction { rule: Some(_), guard: None, may_loop: false, .. } =
                self.reductions[id as usize]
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

    /// Visits each action in `cell` that applies at `at`, with its terminal and that one's end.
    #[inline(always)]
    pub(super) fn for_each_live(
        &self,
        moves: Range<usize>,
        source: &mut Source,
        at: u32,
        mut visit: impl FnMut(Move, u32),
    ) {
        let mut last = None;
        source.work += 2 * moves.len();
        for &choice in &self.moves[moves] {
            let end = match last {
                _ if choice.is_certain => Some(at + 1),
                Some((terminal, end)) if terminal == choice.terminal => end,
                // At the end of the input, the only terminal is the one that stands for it.
                _ if at == source.len => Some(at),
                _ => source.find(choice.terminal, at),
            };
            last = Some((choice.terminal, end));
            let Some(end) = end else { continue };
            if let Action::Reduce(id) = choice.action
                && self.reductions[id as usize]
                    .guard
                    .is_some_and(|guard| source.find_pattern(guard, at).is_some())
            {
                continue;
            }
            visit(choice, end);
        }
    }

    /// Adds to `actions`, which is empty, the distinct ones among the `moves` of `state` that apply
    /// at `at`.
    #[inline]
    pub(super) fn live_actions<T: Tracer>(
        &self,
        (state, moves): (StateId, Range<usize>),
        source: &mut Source,
        at: u32,
        actions: &mut Vec<(Move, u32)>,
        tracer: &mut T,
    ) {
        self.for_each_live(moves, source, at, |choice, end| {
            if actions.iter().all(|known| known.0.action != choice.action) {
                actions.push((choice, end));
            }
        });
        if T::ON && actions.len() != 1 {
            let kind = if actions.is_empty() { EventKind::DeadEnd } else { EventKind::Split };
            tracer.event(kind, self.symbol_of(state), at, at);
        }
    }
}

/// Over words and elements, the keys after the terminals' are for the end of the input, for
/// something that no terminal matches, and for something that several match.
#[inline(always)]
pub(super) fn key_at(source: &mut Source, at: u32) -> usize {
    let end = source.plan.cfg.terminals.len();
    match source.kind {
        InputKind::Text => source.text.as_bytes().get(at as usize).map_or(256, |&byte| byte.into()),
        _ if at == source.len => end,
        InputKind::Words => source.word(at).map_or(end + 1, TerminalId::index),
        InputKind::Elements => match source.element(at) {
            [] => end + 1,
            [only] => *only as usize,
            _ => end + 2,
        },
    }
}

fn terminals_under(plan: &Plan, key: usize) -> Vec<TerminalId> {
    let end = plan.cfg.end_of_input();
    match plan.cfg.input {
        InputKind::Text => plan.by_first_byte.get(key).cloned().unwrap_or_else(|| vec![end]),
        _ if key <= end.index() => vec![TerminalId::new(key)],
        _ if key == end.index() + 1 => Vec::new(),
        _ => plan.cfg.terminal_ids().collect(),
    }
}
