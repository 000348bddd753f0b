//! The ways in.

use super::lexer::lex;
use super::parser::Parser;
use super::token::{Dialect, Token};
use crate::surface::{Parsed, RustSyntax, tidy};

/// Reads a macro's grammar from `tokens`.
pub fn parse_macro(tokens: &[Token], rust: Option<&dyn RustSyntax>) -> Parsed {
    Parser::new(tokens, Dialect::Macro, rust).grammar()
}

/// The same from `text`. Spans are byte offsets.
pub fn parse_macro_text(text: &str, rust: &dyn RustSyntax) -> Parsed {
    parse_text(text, Dialect::Macro, Some(rust))
}

/// Reads a file's grammar. Spans are byte offsets.
pub fn parse_file(text: &str) -> Parsed {
    parse_text(text, Dialect::File, None)
}

fn parse_text(text: &str, dialect: Dialect, rust: Option<&dyn RustSyntax>) -> Parsed {
    let (tokens, errors) = lex(text, dialect);
    let mut parsed = Parser::new(&tokens, dialect, rust).grammar();
    parsed.diagnostics.extend(errors);
    tidy(&mut parsed.diagnostics);
    parsed
}
