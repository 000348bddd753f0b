//! Whether two patterns can match at one place.

use crate::bits::Bits;
use crate::cfg::{Cfg, InputKind, PatternId};
use crate::dfa::{DEAD, Dfa, State};
use crate::pattern::PatternKind;
use rustc_hash::FxHashSet;
use std::borrow::Cow;

/// A search through pairs of states gives up, and assumes the worst, at this size.
pub(super) const MAX_SEARCH: usize = 20_000;

#[derive(Clone, PartialEq)]
pub(super) enum Overlap {
    Never,
    /// The two may match the same text, or nothing is known.
    Tie,
    /// One may match a proper prefix of what the other matches. For each as the shorter: its own
    /// state and the other's at the places where it may end.
    Nested([Vec<(State, State)>; 2]),
}

/// The tables of a grammar's patterns.
pub(super) struct Tables<'a> {
    cfg: &'a Cfg,
    dfas: Vec<Option<Cow<'a, Dfa>>>,
    first_bytes: Vec<Bits>,
}

impl<'a> Tables<'a> {
    pub fn new(cfg: &'a Cfg) -> Self {
        let patterns = if cfg.input == InputKind::Text { &cfg.patterns[..] } else { &[] };
        Self {
            cfg,
            dfas: patterns.iter().map(|pattern| pattern.dfa()).collect(),
            first_bytes: (0..patterns.len())
                .map(|id| cfg.first_bytes(PatternId::new(id)))
                .collect(),
        }
    }

    pub fn dfa(&self, pattern: PatternId) -> Option<&Dfa> {
        self.dfas[pattern.index()].as_deref()
    }

    pub fn first_bytes(&self, pattern: PatternId) -> &Bits {
        &self.first_bytes[pattern.index()]
    }

    pub fn overlap(&self, a: PatternId, b: PatternId) -> Overlap {
        let (one, other) = (&self.cfg[a], &self.cfg[b]);
        let tie_if = |tie| if tie { Overlap::Tie } else { Overlap::Never };
        match (&one.kind, &other.kind) {
            _ if a == b => Overlap::Tie,
            (PatternKind::Element(one), PatternKind::Element(other)) => tie_if(one.overlaps(other)),
            _ if self.cfg.input != InputKind::Text => tie_if(one.kind == other.kind),
            _ if self.first_bytes(a).intersection(self.first_bytes(b)).is_empty() => Overlap::Never,
            _ if one.keywords.contains(&b) || other.keywords.contains(&a) => Overlap::Never,
            (PatternKind::Gap(parts), _) => {
                tie_if(parts.iter().any(|&part| self.overlap(part, b) != Overlap::Never))
            }
            (_, PatternKind::Gap(_)) => self.overlap(b, a),
            _ => match self.dfa(a).zip(self.dfa(b)).map_or(Overlap::Tie, |(a, b)| compare(a, b)) {
                Overlap::Nested(_) if self.are_sibling_keywords(a, b) => Overlap::Never,
                overlap => overlap,
            },
        }
    }

    /// Where the longer of two keywords of one word matches, the word runs on past the shorter.
    fn are_sibling_keywords(&self, a: PatternId, b: PatternId) -> bool {
        let exact = |id: PatternId| matches!(self.cfg[id].kind, PatternKind::Literal(_));
        let shared = |(word, _): &(PatternId, String)| {
            self.cfg[b].words.iter().any(|other| other.0 == *word)
        };
        exact(a) && exact(b) && self.cfg[a].words.iter().any(shared)
    }
}

/// One byte for each way in which `dfas` can tell bytes apart.
pub(super) fn distinct_bytes<const N: usize>(
    dfas: [&Dfa; N],
    among: impl Iterator<Item = u8>,
) -> Vec<u8> {
    let mut seen = FxHashSet::default();
    among.filter(|&byte| seen.insert(dfas.map(|dfa| dfa.class_of(byte)))).collect()
}

fn compare(one: &Dfa, other: &Dfa) -> Overlap {
    let bytes = distinct_bytes([one, other], 0..=255);
    let mut ends = [Vec::new(), Vec::new()];
    let mut pending = vec![(one.start(), other.start())];
    let mut seen = FxHashSet::default();
    while let Some((a, b)) = pending.pop() {
        match (one.accepts(a), other.accepts(b)) {
            (true, true) => return Overlap::Tie,
            (true, false) => ends[0].push((a, b)),
            (false, true) => ends[1].push((b, a)),
            (false, false) if seen.len() > MAX_SEARCH => return Overlap::Tie,
            (false, false) => {}
        }
        let next = bytes.iter().map(|&byte| (one.next(a, byte), other.next(b, byte)));
        pending.extend(next.filter(|&(a, b)| a != DEAD && b != DEAD && seen.insert((a, b))));
    }
    if ends.iter().all(Vec::is_empty) { Overlap::Never } else { Overlap::Nested(ends) }
}
