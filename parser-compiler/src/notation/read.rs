//! The ways in.

use super::lexer::lex;
use super::parser::Parser;
use super::token::{Dialect, Token};
use crate::surface::{Parsed, tidy};

/// Reads a grammar from `tokens`.
pub fn parse(tokens: &[Token], dialect: Dialect) -> Parsed {
    Parser::new(tokens, dialect).grammar()
}

/// Reads a grammar from `text`. Spans are byte offsets.
pub fn parse_text(text: &str, dialect: Dialect) -> Parsed {
    let (tokens, errors) = lex(text, dialect);
    let mut parsed = parse(&tokens, dialect);
    parsed.diagnostics.extend(errors);
    tidy(&mut parsed.diagnostics);
    parsed
}
