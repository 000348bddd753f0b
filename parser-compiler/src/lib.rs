//! The compiler: from a grammar as it was written to a
//! [`CompiledGrammar`](spinney_compiled::CompiledGrammar). It knows no input and no engine.
//!
//! A folder is a stage: [`notation`] makes a [`surface`] grammar, `check` validates that,
//! [`lower`] turns it into productions, [`automata`] adds scanners and LR tables, and [`lint`] warns.
//!
//! This crate is a part of `spinney` and has no stable interface of its own.

pub mod automata;
mod check;
mod compile;
pub mod lint;
pub mod lower;
pub mod notation;
pub mod surface;

pub use compile::{Compiled, compile, compile_with_tables, compile_without_lints};
