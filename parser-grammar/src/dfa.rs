//! A small table automaton over bytes: what scanners run, and what overlap is decided on.

use regex_automata::dfa::{Automaton, dense};
use regex_automata::{Anchored, util::start};
use rustc_hash::FxHashMap;

/// A state of a [`Dfa`].
pub type State = u16;

/// The state from which nothing matches.
pub const DEAD: State = 0;

const MAX_STATES: usize = 8192;

/// Minimising only shortens generated code, so it is given up after this many rounds.
const MAX_ROUNDS: usize = 48;

/// The match at a position ends where the automaton was last in an accepting state.
#[derive(Clone, Debug)]
pub struct Dfa {
    classes: [u8; 256],
    width: usize,
    next: Vec<State>,
    accepting: Vec<bool>,
    start: State,
}

impl Dfa {
    /// Matches exactly `text`, unless that is too long for a table.
    pub fn literal(text: &str) -> Option<Self> {
        let states = text.len() + 2;
        if states > MAX_STATES {
            return None;
        }
        let (mut classes, mut width) = ([0; 256], 1);
        for byte in text.bytes() {
            if classes[usize::from(byte)] == 0 {
                // UTF-8 leaves some byte values unused, so the classes fit.
                classes[usize::from(byte)] = width as u8;
                width += 1;
            }
        }
        let mut next = vec![DEAD; states * width];
        for (i, byte) in text.bytes().enumerate() {
            next[(i + 1) * width + usize::from(classes[usize::from(byte)])] = i as State + 2;
        }
        let accepting = (0..states).map(|state| state == states - 1).collect();
        Some(Self { classes, width, next, accepting, start: 1 })
    }

    /// Converts an automaton that has no look-around, and so needs no byte after a match.
    pub(crate) fn from_dense(dense: &dense::DFA<Vec<u32>>) -> Option<Self> {
        let classes: [u8; 256] = std::array::from_fn(|byte| dense.byte_classes().get(byte as u8));
        let samples: Vec<u8> = (0..=255u8)
            .filter(|&b| b == 0 || classes[usize::from(b)] != classes[usize::from(b - 1)])
            .collect();
        let first = dense.start_state(&start::Config::new().anchored(Anchored::Yes)).ok()?;
        let mut states = vec![first];
        let mut ids = FxHashMap::from_iter([(first, 1)]);
        let (mut next, mut accepting) = (vec![DEAD; samples.len()], vec![false]);
        while let Some(&state) = states.get(accepting.len() - 1) {
            if states.len() >= MAX_STATES {
                return None;
            }
            accepting.push(dense.is_match_state(dense.next_eoi_state(state)));
            for &byte in &samples {
                let target = dense.next_state(state, byte);
                next.push(if dense.is_dead_state(target) {
                    DEAD
                } else {
                    *ids.entry(target).or_insert_with(|| {
                        states.push(target);
                        states.len() as State
                    })
                });
            }
        }
        Some(Self { classes, width: samples.len(), next, accepting, start: 1 }.minimised())
    }

    /// Moore's algorithm. The dead state is the first, so its block stays number 0.
    fn minimised(self) -> Self {
        let mut blocks: Vec<State> = self.accepting.iter().map(|&yes| yes.into()).collect();
        let mut count = 0;
        for _ in 0..MAX_ROUNDS {
            let mut ids = FxHashMap::default();
            let mut samples = Vec::new();
            let refined: Vec<State> = (self.next.chunks(self.width).enumerate())
                .map(|(state, row)| {
                    let targets: Vec<State> = row.iter().map(|&to| blocks[to as usize]).collect();
                    *ids.entry((blocks[state], targets)).or_insert_with(|| {
                        samples.push(state);
                        samples.len() as State - 1
                    })
                })
                .collect();
            blocks = refined;
            if samples.len() == count {
                let rows = samples.iter().flat_map(|s| &self.next[s * self.width..][..self.width]);
                return Self {
                    next: rows.map(|&to| blocks[to as usize]).collect(),
                    accepting: samples.iter().map(|&state| self.accepting[state]).collect(),
                    start: blocks[self.start as usize],
                    ..self
                };
            }
            count = samples.len();
        }
        self
    }

    /// The state before any byte.
    #[inline]
    pub fn start(&self) -> State {
        self.start
    }

    /// The state after `byte`.
    #[inline]
    pub fn next(&self, state: State, byte: u8) -> State {
        self.next[usize::from(state) * self.width + usize::from(self.classes[usize::from(byte)])]
    }

    /// Whether a match may end in `state`.
    #[inline]
    pub fn accepts(&self, state: State) -> bool {
        self.accepting[usize::from(state)]
    }

    /// The state after all of `bytes`.
    pub fn after(&self, state: State, bytes: &[u8]) -> State {
        bytes.iter().fold(state, |state, &byte| self.next(state, byte))
    }

    /// Runs from `state` over `bytes[at..]`. Gives the end of the last match after `at`, and
    /// where the run stopped.
    #[inline]
    pub fn run(&self, mut state: State, bytes: &[u8], mut at: usize) -> (Option<usize>, usize) {
        let mut end = None;
        while let Some(&byte) = bytes.get(at) {
            state = self.next(state, byte);
            if state == DEAD {
                break;
            }
            at += 1;
            if self.accepts(state) {
                end = Some(at);
            }
        }
        (end, at)
    }

    /// The class of `byte`. Bytes of one class lead to the same states.
    #[inline]
    pub fn class_of(&self, byte: u8) -> u8 {
        self.classes[usize::from(byte)]
    }

    /// A shortest text that matches, of letters and digits where there is a choice.
    pub fn sample(&self) -> Option<String> {
        let mut bytes: Vec<u8> = (0..=255).collect();
        bytes.sort_by_key(|b| {
            (!b.is_ascii_lowercase(), !b.is_ascii_alphanumeric(), !b.is_ascii_graphic(), *b != b' ')
        });
        let mut seen = vec![false; self.accepting.len()];
        let mut queue = std::collections::VecDeque::from([(self.start, Vec::new())]);
        while let Some((state, text)) = queue.pop_front() {
            if self.accepts(state) {
                return String::from_utf8(text).ok();
            }
            for &byte in &bytes {
                let next = self.next(state, byte);
                if next != DEAD && !std::mem::replace(&mut seen[usize::from(next)], true) {
                    queue.push_back((next, [&text[..], &[byte]].concat()));
                }
            }
        }
        None
    }

    /// The state to which every character beyond ASCII leads from `state`, if they all agree.
    pub fn beyond_ascii(&self, state: State) -> Option<State> {
        let mut target = None;
        for sequence in regex_syntax::utf8::Utf8Sequences::new('\u{80}', char::MAX) {
            let mut states = vec![state];
            for range in sequence.as_slice() {
                states = (states.iter())
                    .flat_map(|&from| (range.start..=range.end).map(move |b| self.next(from, b)))
                    .collect();
                states.sort_unstable();
                states.dedup();
            }
            if states.iter().any(|&end| *target.get_or_insert(end) != end) {
                return None;
            }
        }
        target
    }
}
