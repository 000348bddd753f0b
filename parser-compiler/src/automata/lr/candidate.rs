//! An automaton together with what keeps it from being deterministic.

use spinney_compiled::{Action, Automaton, ReductId, RuleId, State, StateId, Symbol, TerminalId};
use std::ops::Deref;

#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub automaton: Automaton,
    /// A reachable rule to which a parser could reduce for ever without reading input.
    pub looping: Option<RuleId>,
    pub conflicts: Vec<Conflict>,
}

/// Two actions between which the input that comes next cannot decide.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Conflict {
    /// Where they meet.
    pub state: StateId,
    /// The actions with their lookaheads.
    pub choices: [(TerminalId, Action); 2],
}

impl Deref for Candidate {
    type Target = Automaton;

    fn deref(&self) -> &Automaton {
        &self.automaton
    }
}

impl Candidate {
    pub fn entries(&self) -> Vec<usize> {
        self.starts.iter().map(|start| start.0).collect()
    }

    /// The reduct that an action works on, and how much of it is read before the action.
    pub fn item_of(&self, action: Action) -> Option<(ReductId, usize)> {
        match action {
            Action::Reduce(id) => Some((id, self.reducts[id as usize].symbols.len())),
            Action::Shift(state) => {
                let kernel = &self.states[state as usize].kernel;
                kernel.first().map(|&(id, dot)| (id, dot as usize - 1))
            }
        }
    }
}

/// Every action of `state` with its lookahead, sorted.
pub fn actions(state: &State) -> Vec<(TerminalId, Action)> {
    let mut actions = Vec::new();
    for &(symbol, target) in &state.transitions {
        if let Symbol::Terminal(terminal) = symbol {
            actions.push((terminal, Action::Shift(target)));
        }
    }
    for (reduct, on) in &state.reductions {
        actions.extend(on.iter().map(|t| (TerminalId::new(t), Action::Reduce(*reduct))));
    }
    actions.sort_unstable();
    actions
}
