//! The LR automata that recursive ascent, GLR and the fast path run on.
//!
//! A grammar of ordinary size gets its whole automaton, with LALR(1) lookahead. If that has
//! conflicts, `determinise` tries to remove them by writing options and groups out in place and by
//! splitting states as canonical LR(1) would.

mod advice;
mod build;
mod candidate;
mod conflicts;
mod determinise;
mod explain;
mod items;
mod strategies;

pub(crate) use build::lalr;
pub use build::{MAX_STATES, MAX_WORK};
pub(crate) use candidate::Candidate;
pub use candidate::actions;
pub(crate) use determinise::{Obstacle, determinised};
pub(crate) use explain::explain;
pub use strategies::tables;
pub(crate) use strategies::tables_from;
