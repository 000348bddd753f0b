//! Names the one terminal at a place in a single pass, as a lexer would.
//!
//! It runs all patterns at once, as a DFA whose states are made when an input reaches them. Where
//! that does not settle the matter it gives no answer, and the parser tries the terminals of its
//! state one by one. What it says never depends on the states that it has kept.

use super::candidates::{Candidates, Token};
use crate::support::Map;
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::{
    CompiledGrammar, DEAD, DfaState, Matching, Pattern, PatternId, PatternKind, TerminalId,
};

type State = u16;

/// In a row: the step is not known yet, or no pattern takes the byte.
const UNKNOWN: State = 0;
const STOP: State = 1;
/// The state once a pattern has begun that is no plain DFA.
const UNSURE: State = 2;
const START: State = 3;

/// With so many states it starts afresh.
const MAX_STATES: usize = 4096;

/// A token up to this long is read by the loop that is fastest on names.
const SHORT: usize = 24;

/// One pattern's part in a state.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Thread {
    pattern: u32,
    /// A state of its DFA, or one more than the bytes read of its literal; 0 once it has died.
    state: u32,
    /// How the end of its match ranks among the others', from 1 for the shortest; 0 without one.
    rank: u32,
}

/// Where a run stopped and, if just one terminal matches up to there, that one and its bracket.
pub(crate) type Scan = (usize, Option<(TerminalId, i8)>);

type GoOn = fn(&mut Tokenizer, &CompiledGrammar, &[u8], (State, usize)) -> Scan;

pub(crate) struct Tokenizer {
    candidates: Candidates,
    rows: Vec<[State; 256]>,
    verdicts: Vec<Option<(TerminalId, i8)>>,
    threads: Vec<Vec<Thread>>,
    ids: Map<Vec<Thread>, State>,
    /// A pointer, so that a program that makes no tokenizer links none of the building.
    go_on: GoOn,
}

impl Tokenizer {
    pub fn new(grammar: &CompiledGrammar) -> Self {
        Self {
            candidates: Candidates::new(grammar),
            rows: vec![[STOP; 256], [STOP; 256], [STOP; 256], [UNKNOWN; 256]],
            verdicts: vec![None; usize::from(START) + 1],
            threads: vec![Vec::new(); usize::from(START) + 1],
            ids: Map::default(),
            go_on: Self::go_on,
        }
    }

    #[inline(always)]
    pub fn scan(&mut self, grammar: &CompiledGrammar, bytes: &[u8], mut at: usize) -> Scan {
        let mut state = START;
        for &byte in &bytes[at..bytes.len().min(at + SHORT)] {
            match self.rows[usize::from(state)][usize::from(byte)] {
                STOP => return (at, self.verdicts[usize::from(state)]),
                UNKNOWN => break,
                next => (state, at) = (next, at + 1),
            }
        }
        (self.go_on)(self, grammar, bytes, (state, at))
    }

    /// The longest terminal at `at`, whatever it takes to find it.
    #[inline(always)]
    pub fn longest(
        &mut self,
        grammar: &CompiledGrammar,
        matching: &mut Matching,
        at: usize,
    ) -> Option<Token> {
        let (end, verdict) = self.scan(grammar, matching.haystack.bytes, at);
        matching.work += 2 + end - at;
        match verdict {
            Some((terminal, bracket)) => Some(Token { end, bracket, only: Some(terminal) }),
            None => self.candidates.token_at(grammar, matching, at),
        }
    }

    fn go_on(&mut self, grammar: &CompiledGrammar, bytes: &[u8], from: (State, usize)) -> Scan {
        let (mut state, mut at) = from;
        loop {
            // Within a run of one state, a step need not wait for the one before it.
            let row = &self.rows[usize::from(state)];
            at += bytes[at..].iter().take_while(|&&byte| row[usize::from(byte)] == state).count();
            let next = bytes.get(at).map_or(STOP, |&byte| row[usize::from(byte)]);
            match next {
                STOP => return (at, self.verdicts[usize::from(state)]),
                UNKNOWN => state = self.learn(grammar, state, bytes[at]),
                _ => (state, at) = (next, at + 1),
            }
        }
    }

    /// Fills in one step, and gives the number that `from` has afterwards.
    #[cold]
    fn learn(&mut self, grammar: &CompiledGrammar, mut from: State, byte: u8) -> State {
        let threads = if from == START {
            let first = |&id: &PatternId| Thread {
                pattern: id.0,
                state: grammar[id].dfa().map_or(1, |dfa| dfa.start.into()),
                rank: 0,
            };
            self.candidates.by_first_byte[usize::from(byte)].iter().map(first).collect()
        } else {
            self.threads[usize::from(from)].clone()
        };
        if self.rows.len() >= MAX_STATES {
            *self = Self::new(grammar);
            if from != START {
                from = self.state(grammar, threads.clone());
            }
        }
        self.rows[usize::from(from)][usize::from(byte)] = match after(grammar, threads, byte) {
            None => UNSURE,
            Some(next) if next.iter().all(|thread| thread.state == 0) => STOP,
            Some(next) => self.state(grammar, next),
        };
        from
    }

    fn state(&mut self, grammar: &CompiledGrammar, threads: Vec<Thread>) -> State {
        if let Some(&known) = self.ids.get(&threads) {
            return known;
        }
        let matched = threads.iter().filter(|thread| thread.rank > 0);
        let matches = Vec::from_iter(matched.map(|it| (PatternId(it.pattern), it.rank as usize)));
        let Token { end, bracket, only } = self.candidates.judge(grammar, &matches);
        let ends_here = threads.iter().any(|it| {
            it.rank as usize == end && accepts(&grammar[PatternId(it.pattern)], it.state)
        });
        let id = self.rows.len() as State;
        self.rows.push([UNKNOWN; 256]);
        self.verdicts.push(only.filter(|_| ends_here).map(|terminal| (terminal, bracket)));
        self.threads.push(threads.clone());
        self.ids.insert(threads, id);
        id
    }
}

/// The threads after `byte`, unless more than their DFAs is needed to tell.
fn after(grammar: &CompiledGrammar, mut threads: Vec<Thread>, byte: u8) -> Option<Vec<Thread>> {
    for thread in threads.iter_mut().filter(|thread| thread.state != 0) {
        let pattern = &grammar[PatternId(thread.pattern)];
        thread.state = match (opening(pattern), pattern.dfa()) {
            (Some(text), _) if text.get(thread.state as usize - 1) == Some(&byte) => {
                thread.state + 1
            }
            (Some(_), _) => DEAD.into(),
            (_, dfa) => dfa?.next(thread.state as DfaState, byte).into(),
        };
        if accepts(pattern, thread.state) {
            if pattern.then.is_some() || matches!(pattern.kind, PatternKind::Nested(..)) {
                return None;
            }
            thread.rank = u32::MAX;
        }
    }
    threads.retain(|thread| thread.state != 0 || thread.rank != 0);
    let mut ranks = Vec::from_iter(threads.iter().map(|thread| thread.rank).chain([0]));
    ranks.sort_unstable();
    ranks.dedup();
    for thread in &mut threads {
        thread.rank = ranks.partition_point(|&rank| rank < thread.rank) as u32;
    }
    Some(threads)
}

fn opening(pattern: &Pattern) -> Option<&[u8]> {
    match &pattern.kind {
        PatternKind::Literal(text) | PatternKind::Nested(text, _) => Some(text),
        _ => None,
    }
}

fn accepts(pattern: &Pattern, state: u32) -> bool {
    match opening(pattern) {
        Some(text) => state as usize == text.len() + 1,
        None => pattern.dfa().is_some_and(|dfa| dfa.accepts(state as DfaState)),
    }
}
