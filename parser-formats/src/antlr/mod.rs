//! ANTLR 4 grammars. `lexer` and `reader` make the `syntax` of one file, `files` gathers those that
//! it imports, and `tokens` and `productions` lower them to the surface grammar, with `regexes`
//! for what only a regex can say, and `loops` and `keywords` for idioms. It depends on `rules`,
//! `sources` and the surface grammar.

mod files;
mod keywords;
mod lexer;
mod loops;
mod productions;
mod reader;
mod regexes;
mod sets;
mod syntax;
mod tokens;

pub use productions::parse;
