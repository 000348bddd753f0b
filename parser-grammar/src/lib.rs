//! Grammars: the surface form, its lowering to plain productions, their analysis, and the
//! automata for terminals and for LR parsing.
//!
//! This crate is a part of `spinney` and has no stable interface of its own.

pub mod analysis;
pub mod bits;
pub mod cfg;
pub mod codec;
pub mod dfa;
pub mod diagnostic;
pub mod lower;
pub mod lr;
pub mod pattern;
pub mod regex;
pub mod surface;
