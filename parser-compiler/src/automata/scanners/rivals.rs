//! Which patterns must give way to which: for `longest_match`, and for keywords.

use super::overlap::{MAX_SEARCH, Overlaps, any_pair, never_meet};
use super::table::{Key, Table, distinct_bytes, exact, joint_columns, outline};
use rustc_hash::FxHashSet;
use spinney_compiled::{ByteSet, DEAD, Dfa, DfaState, Matcher, Pattern, PatternId, PatternKind};
use std::sync::Arc;

impl Overlaps<'_> {
    /// Whether the own match of `other` may be longer than that of `own` at one place.
    pub fn may_be_longer(&self, own: PatternId, other: PatternId) -> bool {
        let grammar = self.grammar;
        if never_meet(&grammar[own], &grammar[other]) {
            return false;
        }
        let (Some(a), Some(b)) = (self.outline(own), self.outline(other)) else { return true };
        let is_exact = self.exact(own).is_some();
        if let (Some(short), Some(long)) = (grammar[own].literal(), grammar[other].literal())
            && is_exact
            && self.exact(other).is_some()
        {
            return long.len() > short.len() && long.starts_with(short);
        }
        let bytes = distinct_bytes(&[a, b]);
        let (mut pending, mut seen) = (vec![(a.start, b.start, false)], FxHashSet::default());
        while let Some((one, two, has_matched)) = pending.pop() {
            let outlasts = has_matched && b.accepts(two) && !(is_exact && a.accepts(one));
            if outlasts || seen.len() > MAX_SEARCH {
                return true;
            }
            let has_matched = has_matched || a.accepts(one);
            for &byte in &bytes {
                let next = (a.next(one, byte), b.next(two, byte), has_matched);
                if next.1 != DEAD && (next.0 != DEAD || has_matched) && seen.insert(next) {
                    pending.push(next);
                }
            }
        }
        false
    }

    /// Whether the own matches of two patterns may be equally long at one place.
    pub fn may_tie(&self, own: PatternId, other: PatternId) -> bool {
        if never_meet(&self.grammar[own], &self.grammar[other]) {
            return false;
        }
        let (Some(a), Some(b)) = (self.outline(own), self.outline(other)) else { return true };
        match self.grammar[own].literal() {
            Some(text) => b.accepts(b.after(b.start, text)),
            None => any_pair([a, b], &mut |one, two| a.accepts(one) && b.accepts(two)),
        }
    }
}

/// Of the bytes that may follow a match of `own`: those with which `rival` is sure to be longer, and
/// those with which it may be.
pub fn bytes_of_longer_rival(own: &Pattern, rival: &Pattern) -> (ByteSet, ByteSet) {
    let unknown = (ByteSet::default(), ByteSet::ALL);
    let (Some(a), Some((b, is_exact))) = (exact(own), outline(rival)) else { return unknown };
    let (mut sure, mut possible) = (if is_exact { ByteSet::ALL } else { unknown.0 }, unknown.0);
    let gives_up = any_pair([&a, &b], &mut |one, two| {
        if a.accepts(one) || two == DEAD {
            sure = sure.and(ByteSet::matching(&|byte| b.accepts(b.next(two, byte))));
            possible = possible.or(ByteSet::matching(&|byte| b.next(two, byte) != DEAD));
        }
        false
    });
    if gives_up { unknown } else { (sure.and(possible), possible) }
}

/// The table for the longest own match of any of `patterns`, if each has one.
pub(crate) fn any_of(patterns: &[&Pattern]) -> Option<Dfa> {
    let tables: Vec<_> = patterns.iter().map(|pattern| exact(pattern)).collect::<Option<_>>()?;
    let dfas = Vec::from_iter(tables.iter().map(|dfa| &**dfa));
    // A key is the place and the state of each table that still runs.
    let start = dfas.iter().zip(0..).flat_map(|(dfa, place)| [place, dfa.start.into()]).collect();
    let mut table = Table::new(joint_columns(&dfas), start);
    while let Some(key) = table.pending() {
        let running =
            || key.chunks(2).map(|pair| (pair[0], dfas[pair[0] as usize], pair[1] as DfaState));
        table.add_row(running().any(|(_, dfa, state)| dfa.accepts(state)), &mut |byte| {
            let next = running().map(|(place, dfa, state)| (place, dfa.next(state, byte)));
            next.filter(|it| it.1 != DEAD)
                .flat_map(|(place, state)| [place, state.into()])
                .collect()
        });
    }
    table.finish()
}

/// The state of `word` after any text that `literal` matches, if they all agree.
pub(crate) fn state_after(word: &Dfa, literal: &Pattern) -> Option<DfaState> {
    let spellings = match &literal.kind {
        PatternKind::Literal(text) => return Some(word.after(word.start, text)),
        PatternKind::Caseless(_) => exact(literal)?,
        _ => return None,
    };
    let mut found = None;
    let differ = any_pair([&spellings, word], &mut |own, state| {
        (spellings.accepts(own) || state == DEAD) && *found.get_or_insert(state) != state
    });
    found.filter(|_| !differ)
}

/// For a keyword whose `word` does not know all its letter cases: a pattern that reads the keyword
/// and goes on as the word does after `spelling`.
pub(crate) fn continuation(word: &Pattern, keyword: &Pattern, spelling: &[u8]) -> Option<Pattern> {
    let (rest, own) = (exact(word)?, exact(keyword)?);
    if state_after(&rest, keyword).is_some() {
        return None;
    }
    let resumed = rest.after(rest.start, spelling);
    let key = |is_own: bool, state: DfaState| match state {
        DEAD => Key::new(),
        _ if is_own && own.accepts(state) => vec![0, resumed.into()],
        _ => vec![is_own.into(), state.into()],
    };
    let mut table = Table::new(joint_columns(&[&own, &rest]), key(true, own.start));
    while let Some(place) = table.pending() {
        let (is_own, state) = (place[0] == 1, place[1] as DfaState);
        let dfa = if is_own { &own } else { &rest };
        table.add_row(dfa.accepts(state), &mut |byte| key(is_own, dfa.next(state, byte)));
    }
    let kind = PatternKind::Continuation;
    let matcher = Matcher::Dfa(Arc::new(table.finish()?));
    Some(Pattern {
        matcher,
        first_bytes: keyword.first_bytes,
        ..Pattern::new(word.name.clone(), kind)
    })
}
