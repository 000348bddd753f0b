//! From the engines' positions back to the caller's.

use super::marked::Marked;
use super::text::Text;
use super::words::word_spans;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::InputKind;

/// Turns positions into the caller's units.
pub(crate) enum Offsets {
    Same,
    /// Each word's span, and last the end of the text.
    Words(Vec<Range<u32>>),
    Marked(Arc<Marked>),
}

impl Offsets {
    pub fn new(kind: InputKind, text: Text) -> Self {
        if kind != InputKind::Words {
            return text.marked.cloned().map_or(Self::Same, Self::Marked);
        }
        let text = text.as_str();
        let words = word_spans(text).chain([text.len()..text.len(); 1]);
        Self::Words(words.map(|word| word.start as u32..word.end as u32).collect())
    }

    /// An empty span lies at the start of the next word.
    #[inline]
    pub fn span(&self, start: u32, end: u32) -> Range<usize> {
        match self {
            Self::Same => start as usize..end as usize,
            Self::Words(words) => {
                let first = words[start as usize].start as usize;
                first..if start == end { first } else { words[end as usize - 1].end as usize }
            }
            Self::Marked(marked) => marked.span(start, end),
        }
    }
}
