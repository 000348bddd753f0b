//! The input as engines see it: positions, and which terminals match there.

use crate::limits::{Exceeded, Meter, Metered, bytes};
use crate::plan::Plan;
use spinney_grammar::bits::Bits;
use spinney_grammar::cfg::{InputKind, PatternId, TerminalId};
use std::ops::Range;

/// Positions are 32 bits wide, with a few values left over as markers.
pub(crate) const MAX_INPUT: usize = u32::MAX as usize - 255;

/// Stands for a word that the grammar lacks.
const UNKNOWN_WORD: TerminalId = TerminalId(u32::MAX);

/// Adds the terminals that match the element at a position, ascending.
pub(crate) type Classify<'a> = &'a dyn Fn(usize, &mut Vec<u32>);

/// What a caller passed in.
#[derive(Clone, Copy)]
pub(crate) enum Given<'a> {
    Text(&'a str),
    Elements(usize, Classify<'a>),
}

impl<'a> Given<'a> {
    /// The text; empty for elements.
    pub fn text(self) -> &'a str {
        match self {
            Self::Text(text) => text,
            Self::Elements(..) => "",
        }
    }
}

pub(crate) struct Source<'a> {
    pub plan: &'a Plan,
    pub kind: InputKind,
    pub text: &'a str,
    /// The last position.
    pub len: u32,
    /// Steps that matching has cost since they were last taken.
    pub work: usize,
    words: Vec<TerminalId>,
    classify: Classify<'a>,
    /// The position that was classified last, and its terminals.
    classified: (u32, Vec<u32>),
}

impl<'a> Source<'a> {
    pub fn new(plan: &'a Plan, given: Given<'a>, meter: &mut Meter) -> Metered<Self> {
        let (text, mut len, classify): (_, _, Classify) = match given {
            Given::Text(text) => (text, text.len(), &|_, _| {}),
            Given::Elements(len, classify) => ("", len, classify),
        };
        if len > MAX_INPUT {
            return Err(Exceeded::Size);
        }
        let mut words = Vec::new();
        if plan.cfg.input == InputKind::Words {
            for word in word_spans(text) {
                meter.charge(8 + word.len(), || bytes(&words))?;
                words.push(plan.words.get(text.as_bytes(), word).unwrap_or(UNKNOWN_WORD));
            }
            len = words.len();
        }
        meter.hold(bytes(&words))?;
        let classified = (u32::MAX, Vec::new());
        Ok(Self {
            plan,
            kind: plan.cfg.input,
            text,
            len: len as u32,
            work: 0,
            words,
            classify,
            classified,
        })
    }

    /// Where an entry's parse starts.
    pub fn start(&mut self, entry: usize) -> u32 {
        self.skip(self.plan.cfg.entries[entry].skip, 0)
    }

    /// The steps spent on matching since the last call.
    #[inline]
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// The terminal of the word at `at`, if the grammar has the word.
    #[inline]
    pub fn word(&self, at: u32) -> Option<TerminalId> {
        self.words.get(at as usize).copied().filter(|&word| word != UNKNOWN_WORD)
    }

    /// The terminals that match the element at `at`, which must exist.
    pub fn element(&mut self, at: u32) -> &[u32] {
        if self.classified.0 != at {
            self.classified.0 = at;
            self.classified.1.clear();
            (self.classify)(at as usize, &mut self.classified.1);
        }
        &self.classified.1
    }

    /// The end of the match of `terminal` at `at`, before any skipping.
    #[inline(always)]
    pub fn find(&mut self, terminal: TerminalId, at: u32) -> Option<u32> {
        match self.kind {
            InputKind::Words => (self.words.get(at as usize) == Some(&terminal)).then_some(at + 1),
            _ => self.find_pattern(self.plan.cfg[terminal].pattern, at),
        }
    }

    /// The end of the match of `pattern` at `at`.
    #[inline]
    pub fn find_pattern(&mut self, pattern: PatternId, at: u32) -> Option<u32> {
        let cfg = &*self.plan.cfg;
        let matches = match self.kind {
            InputKind::Text => {
                return cfg
                    .find(pattern, self.text, at as usize, &mut self.work)
                    .map(|end| end as u32);
            }
            InputKind::Words => self.word(at).is_some_and(|word| cfg[word].pattern == pattern),
            InputKind::Elements => {
                at < self.len
                    && self.element(at).iter().any(|&t| cfg[TerminalId(t)].pattern == pattern)
            }
        };
        matches.then_some(at + 1)
    }

    /// The position after `terminal`, whose match ended at `end`.
    #[inline(always)]
    pub fn after(&mut self, terminal: TerminalId, end: u32) -> u32 {
        self.skip(self.plan.cfg[terminal].skip, end)
    }

    #[inline(always)]
    fn skip(&mut self, gap: Option<PatternId>, from: u32) -> u32 {
        let Some(gap) = gap else { return from };
        let (bytes, mut at) = (self.text.as_bytes(), from);
        let has = |set: &Bits, at: u32| {
            bytes.get(at as usize).is_some_and(|&byte| set.contains(byte.into()))
        };
        while has(&self.plan.blanks[gap.index()], at) {
            at += 1;
        }
        self.work += (at - from) as usize;
        if has(&self.plan.first_bytes[gap.index()], at) {
            self.find_pattern(gap, at).unwrap_or(at)
        } else {
            at
        }
    }
}

/// The words of `text`, as `str::split_whitespace` finds them.
#[inline]
pub(crate) fn word_spans(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = pass(text, at, true);
        at = pass(text, start, false);
        (start < at).then_some(start..at)
    })
}

/// The end of the run of characters from `at` that are all white space, or else all not.
#[inline(always)]
fn pass(text: &str, mut at: usize, space: bool) -> usize {
    loop {
        match text.as_bytes().get(at) {
            Some(b'!'..=0x7f) if space => return at,
            Some(b' ') if !space => return at,
            Some(b' '..=0x7f) => at += 1,
            _ => match text[at..].chars().next() {
                Some(other) if other.is_whitespace() == space => at += other.len_utf8(),
                _ => return at,
            },
        }
    }
}

/// Turns positions into the caller's units: they differ only for a grammar over words.
pub(crate) struct Offsets(Option<Vec<Range<u32>>>);

impl Offsets {
    pub fn new(kind: InputKind, text: &str) -> Self {
        let words = || word_spans(text).chain([text.len()..text.len(); 1]);
        Self(
            (kind == InputKind::Words)
                .then(|| words().map(|w| w.start as u32..w.end as u32).collect()),
        )
    }

    /// An empty span lies at the start of the next word.
    pub fn span(&self, start: u32, end: u32) -> Range<usize> {
        match &self.0 {
            None => start as usize..end as usize,
            Some(words) if start == end => {
                words[start as usize].start as usize..words[start as usize].start as usize
            }
            Some(words) => {
                words[start as usize].start as usize..words[end as usize - 1].end as usize
            }
        }
    }
}
