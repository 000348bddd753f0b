//! Whether a terminal can match only where something else does.

use crate::cfg::{Cfg, InputKind, PatternId};
use crate::dfa::{DEAD, Dfa};
use rustc_hash::FxHashSet;

/// Beyond so many combined states the terminal gets the benefit of the doubt.
const MAX_STATES: usize = 4096;

impl Cfg {
    /// Whether `first` is known to match wherever `pattern` does.
    pub(crate) fn shadows(&self, first: PatternId, pattern: PatternId) -> bool {
        let is_plain = self[first].words.is_empty() && self[first].keywords.is_empty();
        first == pattern
            || self.input == InputKind::Text
                && is_plain
                && self.starts_with_one_of(pattern, &[first])
    }

    /// Whether every match of `pattern` starts with a match of one of `starts`. Regexes with
    /// look-around have no table and are left out, which errs towards `false`.
    pub(crate) fn starts_with_one_of(&self, pattern: PatternId, starts: &[PatternId]) -> bool {
        let first_bytes = self.first_bytes(pattern);
        if starts.iter().all(|&start| first_bytes.intersection(&self.first_bytes(start)).is_empty())
        {
            return false;
        }
        let Some(own) = self[pattern].dfa() else { return false };
        let starts: Vec<&Dfa> =
            starts.iter().filter_map(|&start| self[start].regex()?.dfa()).collect();
        let first = (own.start(), starts.iter().map(|start| start.start()).collect::<Vec<_>>());
        let (mut seen, mut pending, mut started) = (FxHashSet::default(), vec![first], false);
        while let Some((state, others)) = pending.pop() {
            for byte in 0..=u8::MAX {
                let next = own.next(state, byte);
                if next == DEAD {
                    continue;
                }
                let others: Vec<_> =
                    starts.iter().zip(&others).map(|(start, &at)| start.next(at, byte)).collect();
                if starts.iter().zip(&others).any(|(start, &at)| start.accepts(at)) {
                    started = true;
                } else if own.accepts(next) || seen.len() > MAX_STATES {
                    return false;
                } else if seen.insert((next, others.clone())) {
                    pending.push((next, others));
                }
            }
        }
        started
    }
}
