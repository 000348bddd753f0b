//! What one glance at a text tells: its next token if that is sure, and else its next byte.

use super::marked::Lexeme;
use crate::plan::{BYTE_KEYS, LentTokenizer, Plan};
use spinney_compiled::{CompiledGrammar, Matching, TerminalId};

/// A scan that names no token is wasted, so scanning stops when it is out of credit, in bytes.
const FIRST_CREDIT: isize = 2000;
const EARNED: isize = 16;
const LOST: isize = 8;

#[derive(Clone, Copy, Default)]
pub(crate) struct Glance {
    pub key: usize,
    /// The end of the token, byte, word or element.
    pub end: u32,
    /// For a token, the position after what it skips, if that is known.
    pub next: Option<u32>,
}

impl Glance {
    /// In text or bytes: the only terminal that matches, if that is known.
    #[inline]
    pub fn token(self) -> Option<TerminalId> {
        self.key.checked_sub(BYTE_KEYS).map(TerminalId::new)
    }
}

pub(super) struct Glances<'a> {
    /// Under `layout` they are found beforehand. The one that comes after the last glance is noted.
    lexemes: &'a [Lexeme],
    place: usize,
    tokenizer: LentTokenizer<'a>,
    credit: isize,
}

impl<'a> Glances<'a> {
    pub fn new(plan: &'a Plan, lexemes: &'a [Lexeme]) -> Self {
        Self { lexemes, place: 0, tokenizer: LentTokenizer::none(plan), credit: 0 }
    }

    pub fn use_tokens(&mut self) {
        if self.lexemes.is_empty() {
            self.tokenizer.get();
            self.credit = FIRST_CREDIT;
        }
    }

    #[inline(always)]
    pub fn at(&mut self, grammar: &CompiledGrammar, matching: &mut Matching, at: u32) -> Glance {
        let bytes = matching.haystack.bytes;
        if self.credit > 0
            && let Some(tokenizer) = &mut self.tokenizer.1
        {
            let (end, verdict) = tokenizer.scan(grammar, bytes, at as usize);
            let length = end - at as usize;
            matching.work += 2 + length;
            if let Some((terminal, _)) = verdict {
                self.credit = self.credit.saturating_add(EARNED);
                return Glance { key: BYTE_KEYS + terminal.index(), end: end as u32, next: None };
            }
            self.credit -= LOST + length as isize;
        } else if !self.lexemes.is_empty() {
            if self.lexemes.get(self.place).is_none_or(|lexeme| lexeme.at != at) {
                self.seek(at);
            }
            if let [own, next, ..] = self.lexemes[self.place..]
                && own.at == at
            {
                self.place += 1;
                let (key, end) = (own.key as usize, own.end);
                return Glance { key, end, next: (key >= BYTE_KEYS).then_some(next.at) };
            }
        }
        let key = bytes.get(at as usize).map_or(256, |&byte| byte.into());
        Glance { key, end: at + 1, next: None }
    }

    #[inline(never)]
    fn seek(&mut self, at: u32) {
        let last = self.place.saturating_sub(1);
        self.place = match self.lexemes[last].at == at {
            true => last,
            false => self.lexemes.partition_point(|lexeme| lexeme.at < at),
        };
    }
}
