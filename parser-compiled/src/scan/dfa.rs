//! A table automaton over bytes.

use super::look::Look;
use alloc::vec::Vec;

/// A state of a [`Dfa`].
pub type DfaState = u16;

/// The state from which nothing matches.
pub const DEAD: DfaState = 0;

/// The match at a position ends where the automaton was last in an accepting state.
#[derive(Clone, Debug)]
pub struct Dfa {
    /// For each byte, its column. Bytes of one column lead to the same states.
    pub columns: [u8; 256],
    /// The number of columns.
    pub width: usize,
    /// A row for each state.
    pub next: Vec<DfaState>,
    /// For each state, whether a match may end in it.
    pub accepting: Vec<bool>,
    /// The state before any byte.
    pub start: DfaState,
    /// If there is look-around: for each state, the question that it asks instead of reading.
    pub questions: Vec<Option<Question>>,
}

/// A test of the surroundings, and the states for its answers.
#[derive(Clone, Copy, Debug)]
pub struct Question {
    /// The test.
    pub look: Look,
    /// The state if it passes.
    pub yes: DfaState,
    /// The state if it fails.
    pub no: DfaState,
}

impl Dfa {
    /// The state after `byte`.
    #[inline]
    pub fn next(&self, state: DfaState, byte: u8) -> DfaState {
        self.next[usize::from(state) * self.width + usize::from(self.columns[usize::from(byte)])]
    }

    /// Whether a match may end in `state`.
    #[inline]
    pub fn accepts(&self, state: DfaState) -> bool {
        self.accepting[usize::from(state)]
    }

    /// The state after all of `bytes`.
    pub fn after(&self, state: DfaState, bytes: &[u8]) -> DfaState {
        bytes.iter().fold(state, |state, &byte| self.next(state, byte))
    }

    /// Runs over `bytes[at..]`. Gives the end of the match, and where the run stopped.
    #[inline]
    pub fn run(&self, bytes: &[u8], mut at: usize) -> (Option<usize>, usize) {
        let (mut state, mut end) = (self.start, None);
        while let Some(&byte) = bytes.get(at) {
            state = self.next(state, byte);
            if state == DEAD {
                break;
            }
            at += 1;
            // Within a run of one state, a step need not wait for the one before it.
            while bytes.get(at).is_some_and(|&byte| self.next(state, byte) == state) {
                at += 1;
            }
            if self.accepts(state) {
                end = Some(at);
            }
        }
        (end, at)
    }

    /// [`run`](Self::run) for an automaton with questions.
    pub(crate) fn run_asking(
        &self,
        bytes: &[u8],
        mut at: usize,
        words: &[(char, char)],
    ) -> (Option<usize>, usize) {
        let (mut state, mut end) = (self.start, None);
        loop {
            while let Some(Question { look, yes, no }) = self.questions[usize::from(state)] {
                state = if look.passes(bytes, at, words) { yes } else { no };
            }
            if self.accepts(state) {
                end = Some(at);
            }
            state = bytes.get(at).map_or(DEAD, |&byte| self.next(state, byte));
            if state == DEAD {
                return (end, at);
            }
            at += 1;
        }
    }
}
