//! Hands stretches of tokens to a reader of Rust.

use super::parser::Parser;
use super::token::TokenKind;
use crate::surface::RustPattern;

/// A reader of Rust recurses on what nests, so longer stretches are taken on trust.
const MAX_NESTING_TOKENS: usize = 48;

impl Parser<'_> {
    /// The tokens from `start` up to `end` as Rust's source, unless they might nest too deeply.
    fn source(&self, start: usize, end: usize) -> Option<String> {
        let (mut text, mut nesting, mut outer) = (String::new(), 0, Vec::new());
        for token in &self.tokens[start..end] {
            match &token.kind {
                TokenKind::Ident(word) | TokenKind::Literal(word) => text.push_str(word),
                TokenKind::Punct(c, _) | TokenKind::Open(c) | TokenKind::Close(c) => text.push(*c),
            }
            match token.kind {
                TokenKind::Open(_) => {
                    nesting += 1;
                    outer.push(nesting);
                }
                TokenKind::Close(_) => nesting = outer.pop().unwrap_or(0),
                TokenKind::Punct('|', _) => nesting = outer.last().copied().unwrap_or(0),
                TokenKind::Punct(',' | ':', _) | TokenKind::Literal(_) => {}
                _ => nesting += 1,
            }
            if nesting > MAX_NESTING_TOKENS {
                return None;
            } else if !matches!(token.kind, TokenKind::Punct(_, true)) {
                text.push(' ');
            }
        }
        Some(text)
    }

    /// Whether the tokens from `start` up to `end` are a type. Without a reader of Rust, they are
    /// taken for one if `::=` follows.
    pub(super) fn is_type(&self, start: usize, end: usize) -> bool {
        let Some(rust) = self.rust else { return self.is(end, "::=") };
        self.source(start, end).is_none_or(|text| rust.is_type(&text))
    }

    /// The pattern in the tokens from `start` up to `end`, if they are known to be one.
    pub(super) fn pattern(&mut self, start: usize, end: usize) -> Option<RustPattern> {
        self.rust?.pattern(&self.source(start, end)?, &mut self.fields)
    }
}
