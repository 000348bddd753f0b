//! Typed parsers from any context-free grammar.
