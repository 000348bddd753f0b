//! Typed parsers from any context-free grammar.

pub use spinney_runtime::*;
