//! The words of a grammar over words.

use rustc_hash::FxHashMap;
use spinney_grammar::cfg::TerminalId;
use std::ops::Range;

/// Most words are short, and are looked up as one number.
#[derive(Default)]
pub(crate) struct Lexicon {
    short: FxHashMap<u128, TerminalId>,
    long: FxHashMap<Box<[u8]>, TerminalId>,
}

impl Lexicon {
    pub fn insert(&mut self, word: &str, terminal: TerminalId) {
        match packed(word.as_bytes(), 0..word.len()) {
            Some(number) => self.short.insert(number, terminal),
            None => self.long.insert(word.as_bytes().into(), terminal),
        };
    }

    /// The terminal of the word at `span` in `text`.
    #[inline]
    pub fn get(&self, text: &[u8], span: Range<usize>) -> Option<TerminalId> {
        match packed(text, span.clone()) {
            Some(number) => self.short.get(&number).copied(),
            None => self.long.get(&text[span]).copied(),
        }
    }
}

/// Up to 15 bytes, with a set bit after them to mark their length.
#[inline]
fn packed(text: &[u8], span: Range<usize>) -> Option<u128> {
    let mark = (span.len() < 16).then(|| 1u128 << (8 * span.len()))?;
    let bytes = match text[span.start..].first_chunk() {
        Some(chunk) => u128::from_le_bytes(*chunk),
        None => text[span].iter().rfold(0, |number, &byte| number << 8 | u128::from(byte)),
    };
    Some(bytes & (mark - 1) | mark)
}
