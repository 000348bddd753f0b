//! The words of a grammar over words.

use crate::support::Map;
use alloc::boxed::Box;
use core::ops::Range;
use spinney_compiled::TerminalId;

/// Most words are short, and are looked up as one number.
#[derive(Default)]
pub(crate) struct Lexicon {
    short: Map<u128, TerminalId>,
    long: Map<Box<[u8]>, TerminalId>,
}

impl Lexicon {
    /// It is empty unless the grammar is over words.
    #[cfg(feature = "build")]
    pub fn new(grammar: &spinney_compiled::CompiledGrammar) -> Self {
        let mut lexicon = Self::default();
        for terminal in grammar.terminal_ids().filter(|_| !grammar.input.is_scanned()) {
            let Some(word) = grammar.pattern_of(terminal).literal() else { continue };
            match packed(word, 0..word.len()) {
                Some(number) => lexicon.short.insert(number, terminal),
                None => lexicon.long.insert(word.into(), terminal),
            };
        }
        lexicon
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
