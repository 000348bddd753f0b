//! The LR automaton by state and terminal, whole or made as it is needed.

use crate::plan::{LazyStates, Plan};
use crate::support::bytes;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{
    Action, Automaton, CompiledGrammar, Item, Reduct, ReductId, RuleId, StateId, Symbol, TerminalId,
};

const GOTOS: usize = 512;

enum States<'a> {
    Whole(&'a Automaton),
    Lazy(LazyStates),
}

pub(super) struct Machine<'a> {
    grammar: &'a CompiledGrammar,
    states: States<'a>,
    pub start: StateId,
    /// For each state that was asked about, one more than the place of its row in `cells`.
    rows: Vec<u32>,
    /// For each terminal, where its actions lie in `actions`, if that is known.
    cells: Vec<Option<(u32, u32)>>,
    pub actions: Vec<Action>,
    /// Gotos that were asked for lately, by a hash of the state and the rule.
    gotos: Vec<(StateId, RuleId, StateId)>,
}

impl<'a> Machine<'a> {
    #[inline]
    pub fn new(plan: &'a Plan, entry: usize) -> Self {
        let whole = plan.fast_automaton(entry).or(plan.general_automaton(entry));
        let (states, start) = match whole.and_then(|whole| Some((whole, whole.start(entry)?))) {
            Some((whole, start)) => (States::Whole(whole), start),
            None => {
                let mut lazy = LazyStates::new(&plan.grammar);
                let start = lazy.start(entry);
                (States::Lazy(lazy), start)
            }
        };
        Self {
            grammar: &plan.grammar,
            states,
            start,
            rows: Vec::new(),
            cells: Vec::new(),
            actions: Vec::new(),
            gotos: vec![(StateId::MAX, RuleId(0), 0); GOTOS],
        }
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        bytes(&self.cells) + if let States::Lazy(lazy) = &self.states { lazy.bytes() } else { 0 }
    }

    #[inline]
    pub fn reduct(&self, id: ReductId) -> &Reduct {
        match &self.states {
            States::Whole(whole) => &whole.reducts[id as usize],
            States::Lazy(lazy) => &lazy.reducts()[id as usize],
        }
    }

    #[inline]
    pub fn kernel(&self, state: StateId) -> &[Item] {
        match &self.states {
            States::Whole(whole) => &whole.states[state as usize].kernel,
            States::Lazy(lazy) => lazy.kernel(state),
        }
    }

    #[inline]
    pub fn goto(&mut self, state: StateId, symbol: Symbol) -> Option<StateId> {
        match &mut self.states {
            States::Whole(whole) => whole.states[state as usize].goto(symbol),
            States::Lazy(lazy) => lazy.goto(state, symbol),
        }
    }

    #[inline]
    pub fn after_rule(&mut self, state: StateId, rule: RuleId) -> Option<StateId> {
        let slot = (state as usize * 37 + rule.index()) % GOTOS;
        if (self.gotos[slot].0, self.gotos[slot].1) != (state, rule) {
            self.gotos[slot] = (state, rule, self.goto(state, Symbol::Rule(rule))?);
        }
        Some(self.gotos[slot].2)
    }

    /// Places in [`actions`](Self::actions).
    #[inline]
    pub fn actions_on(&mut self, state: StateId, terminal: TerminalId) -> Range<usize> {
        let row = self.rows.get(state as usize).copied().unwrap_or(0) as usize;
        let known = (row > 0).then(|| self.cells[row - 1 + terminal.index()]).flatten();
        let (start, end) = known.unwrap_or_else(|| self.fill(state, terminal));
        start as usize..end as usize
    }

    #[cold]
    fn fill(&mut self, state: StateId, terminal: TerminalId) -> (u32, u32) {
        self.rows.resize(self.rows.len().max(state as usize + 1), 0);
        if self.rows[state as usize] == 0 {
            self.rows[state as usize] = self.cells.len() as u32 + 1;
            self.cells.resize(self.cells.len() + self.grammar.terminals.len() + 1, None);
        }
        let start = self.actions.len() as u32;
        match &mut self.states {
            States::Whole(whole) => {
                self.actions.extend(whole.states[state as usize].actions_on(terminal))
            }
            States::Lazy(lazy) => {
                self.actions
                    .extend(lazy.goto(state, Symbol::Terminal(terminal)).map(Action::Shift));
                let fits = |&id: &ReductId| {
                    lazy.reducts()[id as usize].rule.is_some()
                        || terminal == self.grammar.end_of_input()
                };
                self.actions.extend(lazy.complete(state).filter(fits).map(Action::Reduce));
            }
        }
        let cell = (start, self.actions.len() as u32);
        self.cells[self.rows[state as usize] as usize - 1 + terminal.index()] = Some(cell);
        cell
    }
}
