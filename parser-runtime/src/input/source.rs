//! The input as engines see it: positions, which terminals match there, and which conditions hold.

use super::glance::{Glance, Glances};
use super::skipped::Skipped;
use super::text::{MAX_INPUT, Text};
use super::words::word_spans;
use crate::plan::Plan;
use crate::support::{Exceeded, Meter, Metered, bytes};
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{
    Bits, CompiledGrammar, Condition, Function, FunctionId, Haystack, InputKind, Matching,
    PatternId, Reader, RuleId, TerminalId,
};

/// Stands for a word that the grammar lacks.
const UNKNOWN_WORD: TerminalId = TerminalId(u32::MAX);

/// What asking a `#[when]` costs, in steps. The time in the user's function is not counted.
const WHEN_STEPS: usize = 60;

/// A slice, which only generated code can look into.
pub(crate) trait Elements {
    fn len(&self) -> usize;
    /// Adds the terminals that match the element at `at`, ascending.
    fn classify(&self, at: usize, terminals: &mut Vec<u32>);
    /// Whether the function of a `#[when]` is true of a span.
    fn satisfy(&self, function: FunctionId, span: Range<usize>) -> bool;
}

/// What a caller passed in.
#[derive(Clone, Copy)]
pub(crate) struct Given<'a> {
    pub text: Text<'a>,
    pub elements: Option<&'a dyn Elements>,
}

pub(crate) struct Source<'a> {
    pub plan: &'a Plan,
    pub grammar: &'a CompiledGrammar,
    pub kind: InputKind,
    pub text: Text<'a>,
    /// The last position.
    pub len: u32,
    /// Its `work` is all that matching has cost since that was last taken.
    pub matching: Matching<'a>,
    words: Vec<TerminalId>,
    glances: Glances<'a>,
    elements: Option<&'a dyn Elements>,
    /// The position that was classified last, and its terminals.
    classified: (u32, Vec<u32>),
    /// The terminals whose skipped text a `#[when]` must not see.
    watched: Option<&'a Bits>,
    skipped: Skipped,
}

impl<'a> Source<'a> {
    pub fn new(
        plan: &'a Plan,
        Given { text, elements }: Given<'a>,
        meter: &mut Meter,
    ) -> Metered<Self> {
        let grammar = &*plan.grammar;
        let mut len = elements.map_or(text.scanned().bytes.len(), Elements::len);
        if len > MAX_INPUT {
            return Err(Exceeded::Size);
        }
        let mut words = Vec::new();
        if grammar.input == InputKind::Words {
            for word in word_spans(text.as_str()) {
                meter.charge(8 + word.len(), || bytes(&words))?;
                words.push(plan.words.get(text.given.bytes, word).unwrap_or(UNKNOWN_WORD));
            }
            len = words.len();
        }
        meter.hold(bytes(&words))?;
        Ok(Self {
            plan,
            grammar,
            kind: grammar.input,
            text,
            len: len as u32,
            matching: text.matching(grammar),
            words,
            glances: Glances::new(plan, text.marked.map_or(&[], |marked| &marked.lexemes)),
            elements,
            classified: (u32::MAX, Vec::new()),
            watched: plan.within_when.1.as_ref(),
            skipped: Skipped::default(),
        })
    }

    /// What positions point into, in a grammar over text or bytes.
    #[inline(always)]
    pub fn bytes(&self) -> &'a [u8] {
        self.matching.haystack.bytes
    }

    /// The memory that has grown while reading.
    pub fn held(&self) -> usize {
        self.skipped.bytes()
    }

    /// Where an entry's parse starts.
    pub fn start(&mut self, entry: usize) -> u32 {
        self.skip(self.grammar.entries[entry].skip, 0)
    }

    /// The steps spent on matching since the last call.
    #[inline]
    pub fn take_work(&mut self) -> usize {
        core::mem::take(&mut self.matching.work)
    }

    /// Lets [`glance`](Self::glance) name whole tokens. A program that never asks links no tokenizer.
    pub fn use_tokens(&mut self) {
        if self.kind.is_scanned() && self.grammar.words_of_lines().is_none() {
            self.glances.use_tokens();
        }
    }

    /// What an LR table is asked about at `at`. Over words and elements, the keys after the
    /// terminals' are for the end of the input, for something that no terminal matches, and for
    /// something that several match.
    #[inline(always)]
    pub fn glance(&mut self, at: u32) -> Glance {
        let end = self.grammar.terminals.len();
        let key = match self.kind {
            InputKind::Text | InputKind::Bytes => {
                return self.glances.at(self.grammar, &mut self.matching, at);
            }
            _ if at == self.len => end,
            InputKind::Words => self.word(at).map_or(end + 1, TerminalId::index),
            InputKind::Elements => match self.element(at) {
                [] => end + 1,
                [only] => *only as usize,
                _ => end + 2,
            },
        };
        Glance { key, end: at + 1, next: None }
    }

    /// The terminal of the word at `at`, if the grammar has the word.
    #[inline]
    pub fn word(&self, at: u32) -> Option<TerminalId> {
        self.words.get(at as usize).copied().filter(|&word| word != UNKNOWN_WORD)
    }

    /// The terminals that match the element at `at`, which must exist.
    pub fn element(&mut self, at: u32) -> &[u32] {
        if self.classified.0 != at
            && let Some(elements) = self.elements
        {
            self.classified.0 = at;
            self.classified.1.clear();
            elements.classify(at as usize, &mut self.classified.1);
        }
        &self.classified.1
    }

    /// The end of the match of `terminal` at `at`, before any skipping.
    #[inline(always)]
    pub fn find(&mut self, terminal: TerminalId, at: u32) -> Option<u32> {
        match self.kind {
            InputKind::Words => (self.words.get(at as usize) == Some(&terminal)).then_some(at + 1),
            _ => self.find_pattern(self.grammar[terminal].pattern, at),
        }
    }

    /// The end of the match of `pattern` at `at`.
    #[inline]
    pub fn find_pattern(&mut self, pattern: PatternId, at: u32) -> Option<u32> {
        let grammar = self.grammar;
        let matches = match self.kind {
            InputKind::Text | InputKind::Bytes => {
                return self.matching.find(pattern, at as usize).map(|end| end as u32);
            }
            InputKind::Words => self.word(at).is_some_and(|word| grammar[word].pattern == pattern),
            InputKind::Elements => {
                at < self.len
                    && self.element(at).iter().any(|&t| grammar[TerminalId(t)].pattern == pattern)
            }
        };
        matches.then_some(at + 1)
    }

    /// Passes `terminal`, which matches from `at` to `end`, and gives the position after it.
    #[inline(always)]
    pub fn after(&mut self, terminal: TerminalId, at: u32, end: u32) -> u32 {
        self.after_glance(terminal, at, Glance { key: 0, end, next: None })
    }

    /// The same for a terminal that is all of what a glance saw.
    #[inline(always)]
    pub fn after_glance(&mut self, terminal: TerminalId, at: u32, glance: Glance) -> u32 {
        let next = match glance.next {
            Some(next) => next,
            None => self.skip(self.grammar[terminal].skip, glance.end),
        };
        if self.watched.is_some() {
            self.note_skipped(terminal, at, glance.end, next);
        }
        next
    }

    #[inline(never)]
    fn note_skipped(&mut self, terminal: TerminalId, at: u32, end: u32, next: u32) {
        let is_blank = self.grammar.pattern_of(terminal).is_blank();
        let from = if is_blank { at } else { end };
        if from < next && self.watched.is_some_and(|watched| watched.contains(terminal.index())) {
            self.matching.work += 30;
            self.skipped.add(terminal, (from, next), is_blank);
        }
    }

    #[inline(always)]
    fn skip(&mut self, gap: Option<PatternId>, from: u32) -> u32 {
        gap.map_or(from, |gap| self.matching.skip(gap, from as usize) as u32)
    }

    /// Whether `rule` is a guard that does not pass at `at`.
    #[inline]
    pub fn blocks(&mut self, rule: RuleId, at: u32) -> bool {
        let grammar = self.grammar;
        grammar.guard_of(rule).is_some_and(|guard| !grammar.passes(guard, at as usize, self))
    }

    /// Whether `rule` may match a span that its productions derive.
    #[inline(always)]
    pub fn allows(&mut self, rule: RuleId, start: u32, end: u32) -> bool {
        !self.plan.has_conditions || self.meets_condition(rule, start, end)
    }

    /// What a rule with a condition covers in text or bytes, without the skipped text at its edges.
    pub fn span_of(&self, rule: RuleId, start: u32, end: u32) -> Range<usize> {
        let Some(Condition::When(function)) = self.grammar[rule].condition else {
            return self.text.span(start, end);
        };
        let (start, end) =
            self.skipped.trim(&self.plan.within_when.0[function.index()], (start, end));
        self.text.span(start, end)
    }

    #[inline(never)]
    fn meets_condition(&mut self, rule: RuleId, start: u32, end: u32) -> bool {
        let grammar = self.grammar;
        let function = match grammar[rule].condition {
            None => return true,
            Some(Condition::Except(other)) => {
                return !grammar.spans(other, start as usize, end as usize, self);
            }
            Some(Condition::When(function)) => function,
        };
        self.matching.work += WHEN_STEPS;
        if let Some(elements) = self.elements {
            return elements.satisfy(function, start as usize..end as usize);
        }
        let (Haystack { bytes, text }, span) = (self.text.given, self.span_of(rule, start, end));
        match &grammar[function] {
            Function::WhenText(holds) => text.get(span).is_some_and(|text| holds(text)),
            Function::WhenBytes(holds) => holds(&bytes[span]),
            _ => true,
        }
    }
}

impl Reader for Source<'_> {
    fn read(&mut self, terminal: TerminalId, at: usize) -> Option<usize> {
        let end = self.find(terminal, at as u32)?;
        Some(self.skip(self.grammar[terminal].skip, end) as usize)
    }

    fn has(&mut self, pattern: PatternId, at: usize) -> bool {
        self.find_pattern(pattern, at as u32).is_some()
    }

    fn spend(&mut self, steps: usize) {
        self.matching.work += steps;
    }
}
