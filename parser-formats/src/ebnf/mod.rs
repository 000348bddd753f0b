//! The EBNF of the W3C (XML 1.0, section 6) and of ISO 14977. `lexer` cuts the text into pieces,
//! `expressions` reads a right-hand side, and `definitions` makes the grammar. It depends on
//! `rules` and the surface grammar.

mod classes;
mod definitions;
mod expressions;
mod lexer;

pub use definitions::parse;
pub use lexer::{Piece, Standard, pieces};
