//! The text that a walker reads, and the way back from its positions to the caller's.

use crate::input::{Given, Offsets, Text, with_line_feeds};
use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::CompiledGrammar;

/// An input without markers, and under `layout` with a LF for every line end.
pub(super) struct Plain<'a> {
    pub original: Text<'a>,
    with_line_feeds: Option<Cow<'a, str>>,
    crlfs: Vec<u32>,
    offsets: Offsets,
}

impl<'a> Plain<'a> {
    #[inline]
    pub fn new(grammar: &CompiledGrammar, text: Text<'a>) -> Self {
        let (mut crlfs, original) = (Vec::new(), Text { marked: None, ..text });
        let with_line_feeds =
            grammar.layout.as_ref().map(|_| with_line_feeds(original.as_str(), &mut crlfs));
        Self { original, with_line_feeds, crlfs, offsets: Offsets::new(grammar.input, original) }
    }

    /// `given` with this text.
    #[inline]
    pub fn within<'p>(&'p self, given: Given<'p>) -> Given<'p> {
        let text = self.with_line_feeds.as_deref().map_or(self.original.given, Into::into);
        Given { text: Text { given: text, marked: None }, ..given }
    }

    /// The caller's span for positions.
    #[inline]
    pub fn span(&self, positions: Range<u32>) -> Range<usize> {
        let moved =
            |at: usize| at + self.crlfs.partition_point(|&line_end| (line_end as usize) < at);
        let span = self.offsets.span(positions.start, positions.end);
        moved(span.start)..moved(span.end)
    }
}
