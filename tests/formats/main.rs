//! Grammars as they are published, held to the trees that they give.

mod abnf;
mod antlr;
mod convert;
mod corpora;
mod ebnf;
mod support;
mod textbook;
mod used;
