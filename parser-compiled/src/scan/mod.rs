//! What terminals match: the one definition that engines run and that generated scanners follow.
//!
//! `look`, `dfa` and `nfa` are plain automata that depend on no grammar. `regular` and `matching`
//! read a grammar's patterns.

pub(crate) mod dfa;
pub(crate) mod look;
mod matching;
pub(crate) mod nfa;
mod regular;

pub use dfa::{DEAD, Dfa, DfaState, Question};
pub use look::Look;
pub use matching::{Haystack, Matching};
pub use nfa::{Nfa, NfaState};
pub use regular::Reader;
