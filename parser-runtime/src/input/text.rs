//! The text or the bytes of an input, borrowed and owned.

use super::marked::Marked;
use alloc::sync::Arc;
use core::ops::Range;
use spinney_compiled::{CompiledGrammar, Haystack, Matching, TerminalId};

/// Positions are 32 bits wide, with a few values left over as markers.
pub(crate) const MAX_INPUT: usize = u32::MAX as usize - 255;

/// What the caller passed. It is empty for a slice of elements.
#[derive(Clone, Copy, Default)]
pub(crate) struct Text<'a> {
    pub given: Haystack<'a>,
    /// What engines read instead, if the grammar has `layout`.
    pub marked: Option<&'a Arc<Marked>>,
}

impl<'a> Text<'a> {
    /// What positions point into.
    #[inline]
    pub fn scanned(self) -> Haystack<'a> {
        self.marked
            .map_or(self.given, |marked| Haystack { bytes: &marked.bytes, text: &marked.text })
    }

    /// The caller's span for two positions in text or bytes.
    #[inline]
    pub fn span(self, start: u32, end: u32) -> Range<usize> {
        self.marked.map_or(start as usize..end as usize, |marked| marked.span(start, end))
    }

    /// The patterns of `grammar` at work on it.
    #[inline]
    pub fn matching(self, grammar: &'a CompiledGrammar) -> Matching<'a> {
        Matching::new(grammar, self.scanned())
    }

    /// The caller's text. It is empty for bytes.
    pub fn as_str(self) -> &'a str {
        self.given.text
    }

    /// A copy, for trees and forests to keep.
    pub fn to_shared(self) -> SharedText {
        let Haystack { bytes, text } = self.given;
        let copy = if text.len() == bytes.len() {
            Copied::Text(text.into())
        } else {
            Copied::Bytes(bytes.into())
        };
        SharedText { copy, marked: self.marked.cloned() }
    }
}

/// A [`Text`] that is cheap to clone.
#[derive(Clone)]
pub(crate) struct SharedText {
    copy: Copied,
    marked: Option<Arc<Marked>>,
}

#[derive(Clone)]
enum Copied {
    Text(Arc<str>),
    Bytes(Arc<[u8]>),
}

impl SharedText {
    #[inline]
    pub fn get(&self) -> Text<'_> {
        let given = match &self.copy {
            Copied::Text(text) => Haystack::from(&**text),
            Copied::Bytes(bytes) => Haystack::from(&**bytes),
        };
        Text { given, marked: self.marked.as_ref() }
    }
}

/// Where the match of `terminal` ends, which leads from `start` to the position `next`.
#[inline]
pub(crate) fn match_end(
    grammar: &CompiledGrammar,
    matching: &mut Matching,
    terminal: TerminalId,
    (start, next): (u32, u32),
) -> u32 {
    let terminal = grammar[terminal];
    let end = terminal.skip.and_then(|_| matching.own_match(terminal.pattern, start as usize));
    end.map_or(next, |end| end as u32)
}
