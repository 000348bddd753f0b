//! Regular expressions, matched as the `regex` crate matches them, anchored at a position.

use crate::bits::Bits;
use crate::dfa::Dfa;
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson::pikevm::{Cache, PikeVM};
use regex_automata::nfa::thompson::{self, NFA, WhichCaptures};
use regex_automata::{Anchored, Input};
use std::sync::Mutex;

/// A regex whose NFA needs more bytes than this is refused.
pub const MAX_NFA_BYTES: usize = 4 << 20;

/// A regex whose DFA needs more bytes than this is simulated on its NFA instead.
const MAX_DFA_BYTES: usize = 1 << 20;

/// A compiled regex that cannot match the empty string.
#[derive(Debug)]
pub struct Regex {
    matcher: Matcher,
    first_bytes: Bits,
}

#[derive(Debug)]
enum Matcher {
    Table(Box<Dfa>),
    /// For look-around and for huge automata. The DFA, if any, gives up at a Unicode word
    /// boundary beside text that is not ASCII.
    General(Option<Box<dense::DFA<Vec<u32>>>>, PikeVM, Mutex<Vec<Cache>>),
}

/// Why a regex cannot be a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RegexError {
    /// It is malformed; the text says how.
    Syntax(String),
    /// It can match the empty string.
    MatchesEmpty,
    /// It exceeds [`MAX_NFA_BYTES`].
    TooBig,
}

impl Regex {
    /// Finds what [`new`](Self::new) would object to, without the cost of a DFA.
    pub fn check(source: &str) -> Result<(), RegexError> {
        nfa(source).map(drop)
    }

    /// Compiles `source`.
    pub fn new(source: &str) -> Result<Self, RegexError> {
        let nfa = nfa(source)?;
        let config = dense::Config::new()
            .start_kind(StartKind::Anchored)
            .accelerate(false)
            .unicode_word_boundary(true)
            .dfa_size_limit(Some(MAX_DFA_BYTES))
            .determinize_size_limit(Some(MAX_DFA_BYTES));
        let dense = dense::Builder::new().configure(config).build_from_nfa(&nfa).ok();
        let first_bytes = first_bytes(&nfa);
        let table = dense.as_ref().filter(|_| nfa.look_set_any().is_empty());
        let matcher = match table.and_then(Dfa::from_dense) {
            Some(table) => Matcher::Table(Box::new(table)),
            None => {
                let simulation = PikeVM::new_from_nfa(nfa).map_err(|_| RegexError::TooBig)?;
                Matcher::General(dense.map(Box::new), simulation, Mutex::default())
            }
        };
        Ok(Self { matcher, first_bytes })
    }

    /// The regex as a table, unless it has look-around or is too big.
    #[inline]
    pub fn dfa(&self) -> Option<&Dfa> {
        match &self.matcher {
            Matcher::Table(dfa) => Some(dfa),
            Matcher::General(..) => None,
        }
    }

    /// The bytes with which a match may begin.
    pub fn first_bytes(&self) -> &Bits {
        &self.first_bytes
    }

    /// The end of the match that starts at `at`. Adds the bytes that it read to `work`.
    #[inline]
    pub fn find(&self, text: &str, at: usize, work: &mut usize) -> Option<usize> {
        let (dense, simulation, caches) = match &self.matcher {
            Matcher::Table(dfa) => {
                let (end, stop) = dfa.run(dfa.start(), text.as_bytes(), at);
                *work += stop - at;
                return end;
            }
            Matcher::General(dense, simulation, caches) => (dense, simulation, caches),
        };
        if !self.first_bytes.contains(usize::from(*text.as_bytes().get(at)?)) {
            return None;
        }
        let input = Input::new(text).range(at..).anchored(Anchored::Yes);
        if let Some(Ok(end)) = dense.as_deref().map(|dense| run_dense(dense, &input, work)) {
            return end;
        }
        let spare = caches.lock().ok().and_then(|mut caches| caches.pop());
        let mut cache = spare.unwrap_or_else(|| simulation.create_cache());
        let end = simulation.find(&mut cache, input).map(|found| found.end());
        if let Ok(mut caches) = caches.lock() {
            caches.push(cache);
        }
        // The simulation does not say how far it read; each byte of it costs many table steps.
        *work += 32 * end.map_or(1, |end| end - at);
        end
    }
}

struct GaveUp;

/// The crate's own search does not say how far it read, which limits need to know.
fn run_dense(
    dense: &dense::DFA<Vec<u32>>,
    input: &Input,
    work: &mut usize,
) -> Result<Option<usize>, GaveUp> {
    let mut state = dense.start_state_forward(input).map_err(|_| GaveUp)?;
    let mut end = None;
    for (at, &byte) in input.haystack().iter().enumerate().skip(input.start()) {
        *work += 1;
        state = dense.next_state(state, byte);
        if dense.is_match_state(state) {
            end = Some(at);
        } else if dense.is_dead_state(state) {
            return Ok(end);
        } else if dense.is_quit_state(state) {
            return Err(GaveUp);
        }
    }
    Ok(if dense.is_match_state(dense.next_eoi_state(state)) { Some(input.end()) } else { end })
}

fn nfa(source: &str) -> Result<NFA, RegexError> {
    let mut parser = regex_syntax::ParserBuilder::new().nest_limit(32).build();
    let hir = parser.parse(source).map_err(|error| {
        RegexError::Syntax(match &error {
            regex_syntax::Error::Parse(error) => error.kind().to_string(),
            regex_syntax::Error::Translate(error) => error.kind().to_string(),
            other => other.to_string(),
        })
    })?;
    let config = thompson::Config::new()
        .nfa_size_limit(Some(MAX_NFA_BYTES))
        .which_captures(WhichCaptures::Implicit);
    let nfa = thompson::Compiler::new().configure(config).build_from_hir(&hir);
    let nfa = nfa.map_err(|_| RegexError::TooBig)?;
    if nfa.has_empty() { Err(RegexError::MatchesEmpty) } else { Ok(nfa) }
}

/// Takes every look-around to succeed, so the set may be too large.
fn first_bytes(nfa: &NFA) -> Bits {
    use thompson::State;
    let mut bytes = Bits::new(256);
    let mut seen = Bits::new(nfa.states().len());
    let mut pending = vec![nfa.start_anchored()];
    while let Some(id) = pending.pop() {
        if !seen.insert(id.as_usize()) {
            continue;
        }
        let mut add = |reads: &dyn Fn(u8) -> bool| {
            bytes.union(&Bits::of(256, (0..=255).filter(|&byte| reads(byte)).map(usize::from)));
        };
        match nfa.state(id) {
            State::ByteRange { trans } => add(&|byte| trans.matches_byte(byte)),
            State::Sparse(ranges) => add(&|byte| ranges.matches_byte(byte).is_some()),
            State::Dense(table) => add(&|byte| table.matches_byte(byte).is_some()),
            State::Look { next, .. } | State::Capture { next, .. } => pending.push(*next),
            State::Union { alternates } => pending.extend(alternates.iter()),
            State::BinaryUnion { alt1, alt2 } => pending.extend([*alt1, *alt2]),
            State::Fail | State::Match { .. } => {}
        }
    }
    bytes
}
