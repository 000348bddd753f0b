//! Grammars: the surface form, its lowering to plain productions, their analysis, and the
//! automata for terminals and for LR parsing.
//!
//! This crate is a part of `spinney` and has no stable interface of its own.

pub mod analysis;
pub mod bits;
pub mod cfg;
pub mod check;
pub mod codec;
pub mod dfa;
pub mod diagnostic;
pub mod encoding;
pub mod formats;
pub mod lower;
pub mod lr;
pub mod notation;
pub mod pattern;
pub mod random;
pub mod regex;
pub mod samples;
mod scanner;
mod shadow;
pub mod surface;
