//! Textbook BNF: `<expr> ::= <term> "+" <expr>`, or `E → T + E`. `pieces` cuts the text up, `bare`
//! reads symbols without quotes or brackets, and `definitions` makes the grammar. It depends on
//! `rules` and the surface grammar.

mod bare;
mod definitions;
mod pieces;

pub use definitions::parse;
pub use pieces::{has_bracketed_names, quotes_nothing, starts_with_arrow};
