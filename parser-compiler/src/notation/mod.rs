//! The notation of `grammar!` and of `.bnf` files, read from a flat list of Rust tokens. It depends
//! only on the surface grammar, and leaves Rust's own syntax to the caller's
//! [`RustSyntax`](crate::surface::RustSyntax).
//!
//! The parser reports every error and keeps what it could read, so that a front end can go on.

mod alternatives;
mod attributes;
mod boundaries;
pub mod characters;
mod elements;
mod expressions;
mod lexer;
mod literals;
mod other_notations;
mod parser;
mod read;
mod rules;
mod rust;
mod settings;
mod statements;
mod token;
mod token_definitions;

pub use lexer::lex;
pub use read::{parse_file, parse_macro, parse_macro_text};
pub use token::{Dialect, Token, TokenKind, group_ends};
