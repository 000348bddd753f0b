//! Finds a pattern at a place in text or bytes.

use super::regular::Reader;
use crate::grammar::{
    CompiledGrammar, Function, FunctionId, Matcher, Pattern, PatternId, PatternKind, Symbol,
    TerminalId,
};
use alloc::vec::Vec;

/// What patterns are looked for in.
#[derive(Clone, Copy, Default)]
pub struct Haystack<'a> {
    /// The input.
    pub bytes: &'a [u8],
    /// The same, if it is text; else empty.
    pub text: &'a str,
}

impl<'a> From<&'a str> for Haystack<'a> {
    #[inline]
    fn from(text: &'a str) -> Self {
        Self { bytes: text.as_bytes(), text }
    }
}

impl<'a> From<&'a [u8]> for Haystack<'a> {
    #[inline]
    fn from(bytes: &'a [u8]) -> Self {
        Self { bytes, text: "" }
    }
}

/// A grammar's patterns at work on one input.
pub struct Matching<'a> {
    grammar: &'a CompiledGrammar,
    /// The input.
    pub haystack: Haystack<'a>,
    /// The steps spent, until the caller takes them.
    pub work: usize,
    /// The furthest place up to which the input was the start of a pattern that was tried. If it
    /// is the input's end, more input might have changed an answer.
    pub reach: usize,
    /// Where a `then` function last gave a length that the input does not have, and its pattern.
    pub fault: Option<(usize, PatternId)>,
    /// The first place at which skipping stopped before a nesting pattern that never closes.
    pub unclosed: Option<(usize, PatternId)>,
    /// For one nesting pattern, the openers within its last long match, each with its own end.
    /// Without them a run of openers would take quadratic time.
    openers: (PatternId, Vec<(usize, Option<usize>)>),
}

impl<'a> Matching<'a> {
    /// Nothing is matched yet.
    #[inline]
    pub fn new(grammar: &'a CompiledGrammar, haystack: impl Into<Haystack<'a>>) -> Self {
        let (haystack, openers) = (haystack.into(), (PatternId(0), Vec::new()));
        Self { grammar, haystack, work: 0, reach: 0, fault: None, unclosed: None, openers }
    }

    /// The end of the match of `id` that starts at `at`.
    #[inline]
    pub fn find(&mut self, id: PatternId, at: usize) -> Option<usize> {
        let (end, pattern) = (self.own_match(id, at)?, &self.grammar[id]);
        (pattern.stands_alone() || self.prevails(pattern, at, end)).then_some(end)
    }

    /// The position after what `gap` skips at `at`.
    #[inline(always)]
    pub fn skip(&mut self, gap: PatternId, from: usize) -> usize {
        let (pattern, bytes, mut at) = (&self.grammar[gap], self.haystack.bytes, from);
        let PatternKind::Gap(parts, blanks) = &pattern.kind else { return at };
        // Whether there is one blank or none is hard to predict, so the first is passed without a branch.
        at += bytes.get(at).map_or(0, |&byte| blanks.contains(byte).into());
        while bytes.get(at).is_some_and(|&byte| blanks.contains(byte)) {
            at += 1;
        }
        self.work += at - from;
        let goes_on = bytes.get(at).is_some_and(|&byte| pattern.first_bytes.contains(byte));
        if goes_on { self.skip_parts(parts, at) } else { at }
    }

    #[inline(never)]
    fn skip_parts(&mut self, parts: &[PatternId], mut at: usize) -> usize {
        while let Some(end) = parts.iter().filter_map(|&part| self.find(part, at)).max() {
            at = end;
        }
        let (id, openers) = &self.openers;
        if openers.first() == Some(&(at, None)) && parts.contains(id) {
            self.unclosed = self.unclosed.or(Some((at, *id)));
        }
        at
    }

    fn prevails(&mut self, pattern: &Pattern, at: usize, end: usize) -> bool {
        let grammar = self.grammar;
        let is_clear = pattern.any_except.as_ref().is_some_and(|any| {
            let (longest, stop) = any.run(self.haystack.bytes, at);
            self.reach = self.reach.max(stop);
            longest < Some(end)
        });
        let except = if is_clear { &[] } else { &pattern.except[..] };
        self.work += (except.len() + pattern.keywords.len()) / 2;
        self.outruns(&pattern.rivals, at, end)
            && except.iter().all(|&other| self.own_match(other, at) != Some(end))
            && pattern.keywords.iter().all(|&keyword| {
                let end = self.own_match(keyword, at);
                end.is_none_or(|end| !self.outruns(&grammar[keyword].rivals, at, end))
            })
    }

    fn outruns(&mut self, rivals: &[PatternId], at: usize, end: usize) -> bool {
        rivals.iter().all(|&rival| self.own_match(rival, at).is_none_or(|other| other <= end))
    }

    /// The end of the match of `id` at `at`, whatever other patterns do there.
    #[inline]
    pub fn own_match(&mut self, id: PatternId, at: usize) -> Option<usize> {
        let pattern = &self.grammar[id];
        let Some(&byte) = self.haystack.bytes.get(at) else {
            self.reach = self.reach.max(at);
            return None;
        };
        if !pattern.first_bytes.contains(byte) {
            return None;
        }
        // Most keywords that start alike differ in their second letter.
        if let PatternKind::Caseless(text) = &pattern.kind
            && let ([first, own, ..], Some(next)) =
                (text.as_bytes(), self.haystack.bytes.get(at + 1))
            && (first | own | byte | next).is_ascii()
            && !own.eq_ignore_ascii_case(next)
        {
            (self.work, self.reach) = (self.work + 1, self.reach.max(at + 1));
            return None;
        }
        let end = self.opening(id, at)?;
        pattern.then.map_or(Some(end), |function| self.then(id, function, at, end))
    }

    /// The same, without the pattern's `then`.
    pub fn opening(&mut self, id: PatternId, at: usize) -> Option<usize> {
        let (grammar, bytes) = (self.grammar, self.haystack.bytes);
        let (pattern, words) = (&grammar[id], &grammar.word_characters);
        let (end, stop) = match (&pattern.matcher, &pattern.kind) {
            (_, PatternKind::Literal(literal)) => run_literal(literal, bytes, at),
            (_, PatternKind::Layout(token)) => run_literal(&[token.marker()], bytes, at),
            (Matcher::Dfa(dfa), _) if dfa.questions.is_empty() => dfa.run(bytes, at),
            (Matcher::Dfa(dfa), _) => dfa.run_asking(bytes, at, words),
            (Matcher::Nfa(nfa), _) => nfa.run(bytes, at, words, &mut self.work),
            (_, PatternKind::Gap(..)) => return Some(self.skip(id, at)).filter(|&end| end > at),
            (_, PatternKind::Token(rule)) => {
                let ends = grammar.ends(Symbol::Rule(*rule), &[at], usize::MAX, self);
                return ends.last().copied().filter(|&end| end > at);
            }
            (_, PatternKind::Nested(open, close)) => match run_literal(open, bytes, at) {
                (Some(_), _) => return self.nested(id, [open, close], at),
                unopened => unopened,
            },
            (_, PatternKind::Byte(function)) => {
                let Function::WhenBytes(accepts) = grammar[*function] else { return None };
                (accepts(bytes.get(at..=at)?).then_some(at + 1), at)
            }
            _ => return None,
        };
        self.work += 2 + stop - at;
        self.reach = self.reach.max(stop);
        end
    }

    fn then(&mut self, id: PatternId, then: FunctionId, at: usize, end: usize) -> Option<usize> {
        let Haystack { bytes, text } = self.haystack;
        let length = match self.grammar[then] {
            Function::ThenText(then) => then(text.get(at..end)?, &text[end..]),
            Function::ThenBytes(then) => then(&bytes[at..end], &bytes[end..]),
            _ => None,
        };
        let Some(length) = length else {
            self.reach = bytes.len();
            return None;
        };
        let fits =
            |&end: &usize| end <= bytes.len() && (text.is_empty() || text.is_char_boundary(end));
        let Some(end) = end.checked_add(length).filter(fits) else {
            self.fault = Some((at, id));
            return None;
        };
        self.work += length;
        self.reach = self.reach.max(end);
        Some(end)
    }

    /// The end of what opens at `start`.
    fn nested(&mut self, id: PatternId, [open, close]: [&[u8]; 2], start: usize) -> Option<usize> {
        let bytes = self.haystack.bytes;
        let known = self.openers.1.binary_search_by_key(&start, |opener| opener.0);
        let end = match known {
            Ok(place) if self.openers.0 == id => self.openers.1[place].1,
            _ => {
                let (mut at, mut end) = (start + open.len(), None);
                let (mut inner, mut unclosed) = (Vec::<(usize, _)>::new(), Vec::<usize>::new());
                while at < bytes.len() && end.is_none() {
                    if bytes[at] == close[0] && bytes[at..].starts_with(close) {
                        at += close.len();
                        match unclosed.pop() {
                            Some(place) => inner[place] = (inner[place].0, Some(at)),
                            None => end = Some(at),
                        }
                    } else if bytes[at] == open[0] && bytes[at..].starts_with(open) {
                        unclosed.push(inner.len());
                        inner.push((at, None));
                        at += open.len();
                    } else {
                        at += 1;
                    }
                }
                self.work += at - start;
                if end.is_none() || inner.len() > self.openers.1.len() / 2 {
                    inner.insert(0, (start, end));
                    self.openers = (id, inner);
                }
                end
            }
        };
        self.reach = self.reach.max(end.unwrap_or(bytes.len()));
        end
    }
}

/// The end of `literal` if it stands at `at`, and how far the two agree.
#[inline]
fn run_literal(literal: &[u8], bytes: &[u8], at: usize) -> (Option<usize>, usize) {
    // Most literals are a byte or two, for which a call to compare memory is slow.
    let same = literal.iter().zip(&bytes[at..]).take_while(|(a, b)| a == b).count();
    ((same == literal.len()).then_some(at + same), at + same)
}

impl Reader for Matching<'_> {
    fn read(&mut self, terminal: TerminalId, at: usize) -> Option<usize> {
        let terminal = self.grammar[terminal];
        let end = self.find(terminal.pattern, at)?;
        Some(terminal.skip.map_or(end, |gap| self.skip(gap, end)))
    }

    fn has(&mut self, pattern: PatternId, at: usize) -> bool {
        self.find(pattern, at).is_some()
    }

    fn spend(&mut self, steps: usize) {
        self.work += steps;
    }
}
