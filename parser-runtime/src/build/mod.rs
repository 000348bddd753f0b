//! What makes grammars at run time, or sentences from grammars. It alone depends on the compiler
//! and on `std`, and no other folder depends on it.

mod characters;
mod combinator;
mod generate;
mod loaded;
mod plan;

pub use combinator::{
    StrParser, TextParser, TextRule, ValueOf, empty, fail, pure, pure_with, recursive,
    recursive_borrowed, regex, term, token, word_token,
};
pub use loaded::{Grammar, GrammarError, TreeParser};
