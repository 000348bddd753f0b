//! Whether two patterns can match at one place, and whether one always does where another does.

use super::table::{distinct_bytes, exact, outline};
use rustc_hash::FxHashSet;
use spinney_compiled::{CompiledGrammar, DEAD, Dfa, DfaState, Pattern, PatternId, PatternKind};
use std::borrow::Cow;

/// A search through combined states gives up, and assumes the worst, at this size.
pub(crate) const MAX_SEARCH: usize = 20_000;

#[derive(Clone, PartialEq)]
pub(crate) enum Overlap {
    Never,
    /// The two may match the same text, or nothing is known.
    Tie,
    /// One may match a proper prefix of what the other matches. For each as the shorter: its own
    /// state and the other's at the places where it may end.
    Nested([Vec<(DfaState, DfaState)>; 2]),
}

/// The tables of a grammar's patterns.
pub(crate) struct Overlaps<'a> {
    pub(super) grammar: &'a CompiledGrammar,
    outlines: Vec<Option<(Cow<'a, Dfa>, bool)>>,
}

impl<'a> Overlaps<'a> {
    pub fn new(grammar: &'a CompiledGrammar) -> Self {
        let patterns = if grammar.input.is_scanned() { &grammar.patterns[..] } else { &[] };
        Self { grammar, outlines: patterns.iter().map(outline).collect() }
    }

    /// A table that accepts at least wherever the pattern may end.
    pub fn outline(&self, pattern: PatternId) -> Option<&Dfa> {
        self.outlines[pattern.index()].as_ref().map(|outline| &*outline.0)
    }

    /// The table of the pattern's own match.
    pub fn exact(&self, pattern: PatternId) -> Option<&Dfa> {
        self.outlines[pattern.index()].as_ref().filter(|it| it.1).map(|outline| &*outline.0)
    }

    pub fn between(&self, a: PatternId, b: PatternId) -> Overlap {
        let (one, other) = (&self.grammar[a], &self.grammar[b]);
        let tie_if = |tie| if tie { Overlap::Tie } else { Overlap::Never };
        match (&one.kind, &other.kind) {
            _ if a == b => Overlap::Tie,
            (PatternKind::Element(overlapping), _) => tie_if(overlapping.contains(&b)),
            (PatternKind::Layout(_), _) => tie_if(one.kind == other.kind),
            _ if !self.grammar.input.is_scanned() => tie_if(one.kind == other.kind),
            _ if never_meet(one, other) => Overlap::Never,
            _ if one.keywords.contains(&b) || other.keywords.contains(&a) => Overlap::Never,
            (PatternKind::Gap(parts, _), _) => {
                tie_if(parts.iter().any(|&part| self.between(part, b) != Overlap::Never))
            }
            (_, PatternKind::Gap(..)) => self.between(b, a),
            _ => self.compare(a, b).unwrap_or(Overlap::Tie),
        }
    }

    fn compare(&self, a: PatternId, b: PatternId) -> Option<Overlap> {
        let (one, other) = (self.outline(a)?, self.outline(b)?);
        let may_tie =
            !self.lists(&self.grammar[a].except, b) && !self.lists(&self.grammar[b].except, a);
        let may_be_shorter = [!self.gives_way(a, b), !self.gives_way(b, a)];
        let mut ends = [Vec::new(), Vec::new()];
        let ties = any_pair([one, other], &mut |x, y| {
            ends[0].extend((may_be_shorter[0] && one.accepts(x) && y != DEAD).then_some((x, y)));
            ends[1].extend((may_be_shorter[1] && other.accepts(y)).then_some((y, x)));
            may_tie && one.accepts(x) && other.accepts(y)
        });
        let never = ends.iter().all(Vec::is_empty);
        (!ties).then_some(if never { Overlap::Never } else { Overlap::Nested(ends) })
    }

    /// Whether one of `patterns` has the same own match as `id`.
    fn lists(&self, patterns: &[PatternId], id: PatternId) -> bool {
        patterns.iter().any(|&other| self.grammar[other].matches_as(&self.grammar[id]))
    }

    /// Whether `own` never matches where `other` is longer. Of two keywords, their word sees to it.
    fn gives_way(&self, own: PatternId, other: PatternId) -> bool {
        let rivals = &self.grammar[own].rivals;
        let text = self.grammar[other].literal().filter(|_| self.grammar[other].then.is_none());
        let covers = |dfa: &Dfa| text.is_some_and(|text| dfa.accepts(dfa.after(dfa.start, text)));
        self.lists(rivals, other)
            || rivals.iter().filter_map(|&rival| self.exact(rival)).any(covers)
    }
}

/// A quick test that spares most pairs of keywords the search: whether they plainly never both match.
pub(super) fn never_meet(one: &Pattern, other: &Pattern) -> bool {
    one.first_bytes.and(other.first_bytes).is_empty()
        || match (&one.kind, &other.kind) {
            (PatternKind::Caseless(a), PatternKind::Caseless(b)) => {
                let mut ascii =
                    a.bytes().zip(b.bytes()).take_while(|(a, b)| a.is_ascii() && b.is_ascii());
                ascii.any(|(a, b)| !a.eq_ignore_ascii_case(&b))
            }
            _ => false,
        }
}

/// Whether `is_found` holds of a pair of states to which a text leads the two tables while the first
/// runs, up to where the second dies. If there are too many pairs, it says yes.
pub(super) fn any_pair(
    [one, other]: [&Dfa; 2],
    is_found: &mut dyn FnMut(DfaState, DfaState) -> bool,
) -> bool {
    let bytes = distinct_bytes(&[one, other]);
    let (mut pending, mut seen) = (vec![(one.start, other.start)], FxHashSet::default());
    while let Some((x, y)) = pending.pop() {
        if is_found(x, y) || seen.len() > MAX_SEARCH {
            return true;
        }
        for &byte in bytes.iter().filter(|_| y != DEAD) {
            let next = (one.next(x, byte), other.next(y, byte));
            if next.0 != DEAD && seen.insert(next) {
                pending.push(next);
            }
        }
    }
    false
}

/// Whether `first` is known to match wherever `pattern` does.
pub(crate) fn shadows(grammar: &CompiledGrammar, first: PatternId, pattern: PatternId) -> bool {
    first == pattern
        || grammar.input.is_scanned()
            && grammar[first].stands_alone()
            && starts_with_one_of(grammar, pattern, &[first])
}

/// Whether every match of `pattern` starts with a match of one of `starts`. In doubt it says no.
pub(crate) fn starts_with_one_of(
    grammar: &CompiledGrammar,
    pattern: PatternId,
    starts: &[PatternId],
) -> bool {
    let first_bytes = grammar[pattern].first_bytes;
    if starts.iter().all(|&start| first_bytes.and(grammar[start].first_bytes).is_empty()) {
        return false;
    }
    let Some(own) = exact(&grammar[pattern]) else { return false };
    let starts = Vec::from_iter(starts.iter().filter_map(|&start| exact(&grammar[start])));
    let mut dfas = vec![&*own];
    dfas.extend(starts.iter().map(|start| &**start));
    let (bytes, first) = (distinct_bytes(&dfas), Vec::from_iter(dfas.iter().map(|dfa| dfa.start)));
    let (mut seen, mut pending, mut started) = (FxHashSet::default(), vec![first], false);
    while let Some(states) = pending.pop() {
        for &byte in bytes.iter().filter(|&&byte| own.next(states[0], byte) != DEAD) {
            let next =
                Vec::from_iter(dfas.iter().zip(&states).map(|(dfa, &at)| dfa.next(at, byte)));
            if starts.iter().zip(&next[1..]).any(|(start, &at)| start.accepts(at)) {
                started = true;
            } else if own.accepts(next[0]) || seen.len() > MAX_SEARCH {
                return false;
            } else if seen.insert(next.clone()) {
                pending.push(next);
            }
        }
    }
    started
}
