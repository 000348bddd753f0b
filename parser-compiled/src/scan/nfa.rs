//! A Thompson automaton over bytes. It is simulated where a table would be too big.

use super::look::Look;
use alloc::vec;
use alloc::vec::Vec;

/// A regex whose alternatives are tried in order, as in the `regex` crate.
#[derive(Clone, Debug)]
pub struct Nfa {
    /// The states.
    pub states: Vec<NfaState>,
    /// The first of them.
    pub start: u32,
}

/// A state of an [`Nfa`].
#[derive(Clone, Debug)]
pub enum NfaState {
    /// Inclusive ranges of bytes, ascending, each with the state that it leads to.
    Bytes(Vec<(u8, u8, u32)>),
    /// Each of these, the preferred one first.
    Either(Vec<u32>),
    /// That state, if the test passes.
    Look(Look, u32),
    /// A match ends here.
    Match,
}

impl Nfa {
    /// Replaces `threads` by the states that they reach without reading, in order and up to the
    /// first match, and says whether there is one. A test that `ask` leaves open is the error.
    /// `seen` has a `false` for each state, before and after.
    pub fn close(
        &self,
        threads: &mut Vec<u32>,
        seen: &mut [bool],
        ask: &dyn Fn(Look) -> Option<bool>,
    ) -> Result<bool, Look> {
        let (mut pending, mut visited) = (core::mem::take(threads), Vec::new());
        pending.reverse();
        let outcome = loop {
            let Some(id) = pending.pop() else { break Ok(false) };
            if core::mem::replace(&mut seen[id as usize], true) {
                continue;
            }
            visited.push(id);
            match &self.states[id as usize] {
                NfaState::Bytes(_) => threads.push(id),
                NfaState::Either(options) => pending.extend(options.iter().rev()),
                NfaState::Look(look, next) => match ask(*look) {
                    Some(true) => pending.push(*next),
                    Some(false) => {}
                    None => break Err(*look),
                },
                NfaState::Match => break Ok(true),
            }
        };
        visited.iter().for_each(|&id| seen[id as usize] = false);
        outcome
    }

    /// The states to which `byte` leads from `threads`, which are closed.
    pub fn step(&self, threads: &[u32], byte: u8) -> Vec<u32> {
        let mut next = Vec::new();
        for &id in threads {
            let NfaState::Bytes(ranges) = &self.states[id as usize] else { continue };
            let place = ranges.partition_point(|range| range.1 < byte);
            if place < ranges.len() && ranges[place].0 <= byte {
                next.push(ranges[place].2);
            }
        }
        next
    }

    /// Runs over `bytes[at..]`. Gives the end of the match and where the run stopped, and adds
    /// its steps to `work`.
    pub fn run(
        &self,
        bytes: &[u8],
        mut at: usize,
        words: &[(char, char)],
        work: &mut usize,
    ) -> (Option<usize>, usize) {
        let (mut threads, mut seen) = (vec![self.start], vec![false; self.states.len()]);
        let mut end = None;
        *work += self.states.len() / 32;
        loop {
            let ask = |look: Look| Some(look.passes(bytes, at, words));
            if self.close(&mut threads, &mut seen, &ask) == Ok(true) {
                end = Some(at);
            }
            *work += 64 + 8 * threads.len();
            threads = bytes.get(at).map_or(Vec::new(), |&byte| self.step(&threads, byte));
            if threads.is_empty() {
                return (end, at);
            }
            at += 1;
        }
    }
}
