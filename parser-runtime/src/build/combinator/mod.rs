//! The applicative interface. Each combinator has a syntax, from which a grammar is made at first
//! use, and an action, which makes its value from a tree of that grammar.

mod actions;
mod compile;
mod evaluate;
mod flat;
mod functions;
mod methods;
mod node;
mod owners;
mod rules;
mod syntax;
mod translate;
mod walk;

pub use functions::{
    empty, fail, pure, pure_with, recursive, recursive_borrowed, regex, term, token, word_token,
};
pub use rules::{StrParser, TextParser, TextRule, ValueOf};
