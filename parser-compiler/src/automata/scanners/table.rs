//! Makes a table from the states that an exploration finds, and makes it small.

use rustc_hash::FxHashMap;
use spinney_compiled::{ByteSet, DEAD, Dfa, DfaState, Pattern, PatternKind, Question};
use std::borrow::Cow;

const MAX_STATES: usize = 8192;
const MAX_CELLS: usize = 400_000;

/// The most numbers in all the keys that are looked up.
const MAX_WORK: usize = 8_000_000;

/// Minimising only shortens tables and generated code, so it is given up after this many rounds.
const MAX_ROUNDS: usize = 48;

/// What the builder of a table needs to know of a state. The empty key is the dead state's.
pub(super) type Key = Vec<u32>;

/// A table under construction.
pub(super) struct Table {
    /// One byte for each column.
    pub samples: Vec<u8>,
    dfa: Dfa,
    keys: Vec<Key>,
    ids: FxHashMap<Key, DfaState>,
    work: usize,
}

impl Table {
    pub fn new(columns: [u8; 256], start: Key) -> Self {
        let samples = first_bytes_of(columns);
        let (width, ids) = (samples.len(), FxHashMap::default());
        let (next, accepting, questions) = (vec![DEAD; width], vec![false], vec![None]);
        let dfa = Dfa { columns, width, next, accepting, start: DEAD, questions };
        let mut table = Self { samples, dfa, keys: vec![Key::new()], ids, work: 0 };
        table.dfa.start = table.state(start);
        table
    }

    pub fn state(&mut self, key: Key) -> DfaState {
        self.work += key.len();
        if key.is_empty() {
            return DEAD;
        }
        *self.ids.entry(key).or_insert_with_key(|key| {
            self.keys.push(key.clone());
            self.keys.len() as DfaState - 1
        })
    }

    /// The key of the next state that needs a row.
    pub fn pending(&self) -> Option<Key> {
        let fits = self.keys.len() <= MAX_STATES && self.dfa.next.len() <= MAX_CELLS;
        self.keys.get(self.dfa.accepting.len()).filter(|_| fits && self.work <= MAX_WORK).cloned()
    }

    pub fn add_row(&mut self, accepts: bool, step: &mut dyn FnMut(u8) -> Key) {
        for column in 0..self.dfa.width {
            let state = self.state(step(self.samples[column]));
            self.dfa.next.push(state);
        }
        self.dfa.accepting.push(accepts);
        self.dfa.questions.push(None);
    }

    pub fn add_question(&mut self, question: Question) {
        self.dfa.next.resize(self.dfa.next.len() + self.dfa.width, DEAD);
        self.dfa.accepting.push(false);
        self.dfa.questions.push(Some(question));
    }

    /// The table, unless it grew too big.
    pub fn finish(mut self) -> Option<Dfa> {
        if self.dfa.accepting.len() < self.keys.len() {
            return None;
        } else if self.dfa.questions.iter().all(Option::is_none) {
            self.dfa.questions.clear();
        }
        Some(with_merged_columns(minimised(self.dfa)))
    }
}

/// Moore's algorithm. The dead state is the first, so its block stays number 0.
fn minimised(dfa: Dfa) -> Dfa {
    let mut blocks: Vec<DfaState> = dfa.accepting.iter().map(|&yes| yes.into()).collect();
    let mut count = 0;
    for _ in 0..MAX_ROUNDS {
        let (mut ids, mut samples, mut refined) = (FxHashMap::default(), Vec::new(), Vec::new());
        for (state, row) in dfa.next.chunks(dfa.width).enumerate() {
            let mut key = vec![u32::from(blocks[state])];
            for &target in row {
                key.push(blocks[usize::from(target)].into());
            }
            // A state that asks is a block by itself.
            key.extend(dfa.questions.get(state).and_then(|asked| asked.map(|_| state as u32)));
            refined.push(*ids.entry(key).or_insert_with(|| {
                samples.push(state);
                samples.len() as DfaState - 1
            }));
        }
        blocks = refined;
        if samples.len() == count {
            return with_states(&dfa, &samples, &blocks);
        }
        count = samples.len();
    }
    dfa
}

fn with_states(dfa: &Dfa, kept: &[usize], blocks: &[DfaState]) -> Dfa {
    let moved = |state: DfaState| blocks[usize::from(state)];
    let (mut next, mut accepting, mut questions) = (Vec::new(), Vec::new(), Vec::new());
    for &state in kept {
        next.extend(dfa.next[state * dfa.width..][..dfa.width].iter().map(|&to| moved(to)));
        accepting.push(dfa.accepting[state]);
        if let Some(asked) = dfa.questions.get(state) {
            questions.push(asked.map(|it| Question { yes: moved(it.yes), no: moved(it.no), ..it }));
        }
    }
    Dfa { next, accepting, questions, start: moved(dfa.start), ..*dfa }
}

fn with_merged_columns(dfa: Dfa) -> Dfa {
    let (mut ids, mut kept, mut merged) = (FxHashMap::default(), Vec::new(), Vec::new());
    for column in 0..dfa.width {
        let key: Key = dfa.next.chunks(dfa.width).map(|row| row[column].into()).collect();
        merged.push(*ids.entry(key).or_insert_with(|| {
            kept.push(column);
            (kept.len() - 1) as DfaState
        }));
    }
    let mut next = Vec::new();
    for row in dfa.next.chunks(dfa.width) {
        next.extend(kept.iter().map(|&column| row[column]));
    }
    let columns = dfa.columns.map(|column| merged[usize::from(column)] as u8);
    Dfa { columns, width: kept.len(), next, ..dfa }
}

/// Columns that tell bytes apart wherever one of `dfas` does, numbered by their first bytes.
pub(super) fn joint_columns(dfas: &[&Dfa]) -> [u8; 256] {
    let mut columns = [0; 256];
    for dfa in dfas {
        let (mut pairs, mut last) = (Vec::with_capacity(64), None);
        for (column, &own) in columns.iter_mut().zip(&dfa.columns) {
            // Most bytes are like the one before.
            let pair = (*column, own);
            let place = last
                .filter(|&last| pairs[last] == pair)
                .or_else(|| pairs.iter().position(|&known| known == pair))
                .unwrap_or_else(|| {
                    pairs.push(pair);
                    pairs.len() - 1
                });
            (*column, last) = (place as u8, Some(place));
        }
    }
    columns
}

/// One byte for each way in which `dfas` can tell bytes apart.
pub(crate) fn distinct_bytes(dfas: &[&Dfa]) -> Vec<u8> {
    first_bytes_of(joint_columns(dfas))
}

fn first_bytes_of(columns: [u8; 256]) -> Vec<u8> {
    let mut samples = Vec::with_capacity(64);
    for byte in 0..=255 {
        if usize::from(columns[usize::from(byte)]) == samples.len() {
            samples.push(byte);
        }
    }
    samples
}

/// Matches exactly `text`, unless that is too long for a table.
fn literal(text: &[u8]) -> Option<Dfa> {
    let states = text.len() + 2;
    let (mut columns, mut width) = ([0; 256], 1);
    for &byte in text {
        if columns[usize::from(byte)] == 0 {
            columns[usize::from(byte)] =
                u8::try_from(width).ok().filter(|_| states <= MAX_STATES)?;
            width += 1;
        }
    }
    let mut next = vec![DEAD; states * width];
    for (i, &byte) in text.iter().enumerate() {
        next[(i + 1) * width + usize::from(columns[usize::from(byte)])] = i as DfaState + 2;
    }
    let accepting = (0..states).map(|state| state == states - 1).collect();
    Some(Dfa { columns, width, next, accepting, start: 1, questions: Vec::new() })
}

/// Matches one byte of `set`.
pub(super) fn one_byte(set: ByteSet) -> Dfa {
    let columns = std::array::from_fn(|byte| set.contains(byte as u8).into());
    let (next, accepting) = (vec![DEAD, DEAD, DEAD, 2, DEAD, DEAD], vec![false, false, true]);
    Dfa { columns, width: 2, next, accepting, start: 1, questions: Vec::new() }
}

/// The table of the pattern's own match, if it can be one that asks no questions.
pub(super) fn exact(pattern: &Pattern) -> Option<Cow<'_, Dfa>> {
    match &pattern.kind {
        _ if pattern.then.is_some() => None,
        PatternKind::Literal(text) => literal(text).map(Cow::Owned),
        _ => pattern.dfa().map(Cow::Borrowed),
    }
}

/// A table that accepts at least wherever the pattern's own match may end, and whether it is
/// [exact].
pub(super) fn outline(pattern: &Pattern) -> Option<(Cow<'_, Dfa>, bool)> {
    let mut opening = match (exact(pattern), &pattern.kind) {
        (Some(dfa), _) => return Some((dfa, true)),
        (_, PatternKind::Byte(_)) if pattern.then.is_none() => {
            return Some((Cow::Owned(one_byte(pattern.first_bytes)), false));
        }
        (_, PatternKind::Literal(open) | PatternKind::Nested(open, _)) => literal(open)?,
        _ => pattern.dfa()?.clone(),
    };
    for (state, row) in opening.next.chunks_mut(opening.width).enumerate() {
        if opening.accepting[state] {
            row.fill(state as DfaState);
        }
    }
    Some((Cow::Owned(opening), false))
}

/// The state to which every character beyond ASCII leads from `state`, if they all agree.
pub fn beyond_ascii(dfa: &Dfa, state: DfaState) -> Option<DfaState> {
    let mut target = None;
    for sequence in regex_syntax::utf8::Utf8Sequences::new('\u{80}', char::MAX) {
        let mut states = vec![state];
        for range in sequence.as_slice() {
            let mut next = Vec::new();
            for (&from, byte) in states
                .iter()
                .flat_map(|from| (range.start..=range.end).map(move |byte| (from, byte)))
            {
                if !next.contains(&dfa.next(from, byte)) {
                    next.push(dfa.next(from, byte));
                }
            }
            states = next;
        }
        if states.iter().any(|&end| *target.get_or_insert(end) != end) {
            return None;
        }
    }
    target
}
