//! The way back from a repaired input to the caller's.

use crate::chart::{Step, StepKind, move_steps};
use crate::input::Elements;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{CompiledGrammar, FunctionId, TerminalId};

/// Changes in the order of the input, in bytes, words or elements.
#[derive(Default)]
pub(crate) struct Edits(Vec<Edit>);

struct Edit {
    old: Range<u32>,
    new: Range<u32>,
    inserted: Vec<TerminalId>,
}

impl Edits {
    #[inline]
    pub(super) fn push(&mut self, old: Range<u32>, length: usize, inserted: Vec<TerminalId>) {
        let start =
            self.0.last().map_or(old.start, |last| last.new.end + (old.start - last.old.end));
        self.0.push(Edit { old, new: start..start + length as u32, inserted });
    }

    /// Adds a change of bytes.
    #[inline]
    pub fn push_text(&mut self, old: Range<usize>, length: usize) {
        self.push(old.start as u32..old.end as u32, length, Vec::new());
    }

    /// The last edit that starts at `at` or before it.
    #[inline]
    fn up_to(&self, at: u32) -> Option<&Edit> {
        self.0[..self.0.partition_point(|edit| edit.new.start <= at)].last()
    }

    /// The old place of what starts at `at`.
    #[inline]
    pub fn start(&self, at: u32) -> u32 {
        self.up_to(at).map_or(at, |edit| {
            at.checked_sub(edit.new.end).map_or(edit.old.start, |past| edit.old.end + past)
        })
    }

    /// The old span, unless an edit has a part in it.
    #[inline]
    fn intact(&self, span: Range<u32>) -> Option<Range<u32>> {
        let is_clear = self
            .up_to(span.end.max(span.start + 1) - 1)
            .is_none_or(|edit| edit.new.end <= span.start);
        is_clear.then(|| self.start(span.start)..self.start(span.start) + (span.end - span.start))
    }

    /// The old span, with what edits lie within it.
    #[inline]
    pub fn span(&self, span: Range<usize>) -> Range<usize> {
        let (start, end) = (self.start(span.start as u32), span.end as u32);
        let end = self.intact(end.saturating_sub(1)..end).map_or(self.start(end), |last| last.end);
        let end = if span.is_empty() { start } else { end.max(start) };
        start as usize..end as usize
    }

    /// Moves steps to their old places. A terminal that was not in the input gets an empty span.
    #[inline]
    pub fn move_back(&self, grammar: &CompiledGrammar, steps: &mut [Step]) {
        // What ends before the first edit stays where it is.
        let first = self.0.first().map_or(u32::MAX, |edit| edit.new.start);
        let kept = steps.iter().take_while(|step| step.end < first).count();
        move_steps(&mut steps[kept..], |step| {
            let start = self.start(step.start);
            match step.kind() {
                StepKind::Read(terminal) if !grammar.pattern_of(terminal).is_gap() => {
                    (start, self.intact(step.start..step.end).map_or(start, |old| old.end))
                }
                _ => (start, self.start(step.end)),
            }
        });
    }
}

/// A slice as it would be with some edits.
pub(crate) struct EditedElements<'a>(pub &'a dyn Elements, pub &'a Edits);

impl Elements for EditedElements<'_> {
    #[inline]
    fn len(&self) -> usize {
        self.1.0.last().map_or(self.0.len(), |last| {
            self.0.len() - last.old.end as usize + last.new.end as usize
        })
    }

    #[inline]
    fn classify(&self, at: usize, terminals: &mut Vec<u32>) {
        let at = at as u32;
        match self.1.up_to(at).filter(|edit| at < edit.new.end) {
            Some(edit) => terminals.push(edit.inserted[(at - edit.new.start) as usize].0),
            None => self.0.classify(self.1.start(at) as usize, terminals),
        }
    }

    #[inline]
    fn satisfy(&self, function: FunctionId, span: Range<usize>) -> bool {
        let old = self.1.intact(span.start as u32..span.end as u32);
        old.is_none_or(|old| self.0.satisfy(function, old.start as usize..old.end as usize))
    }
}
