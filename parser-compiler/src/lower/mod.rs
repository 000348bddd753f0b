//! The one lowering: repetition, groups, parameters, precedence, conditions and `skip` become plain
//! productions. Afterwards every symbol is a terminal that reads input or a nonterminal.
//!
//! Lowering never fails. A name that is not defined derives nothing and a bad regex matches
//! nothing, so that a front end can report those itself and still use the rest.
//!
//! It depends on the surface grammar, and on `automata` for scanners, since what a `#[word]` token
//! matches decides which literals are keywords.

mod conditions;
mod expressions;
mod foreign;
mod grammar;
mod levels;
mod lexicons;
mod longest;
mod lowered;
mod precedence;
mod ranks;
mod regular;
mod rules;
mod state;
mod terminals;
mod terms;

pub use grammar::lower;
pub use lowered::{
    Embedding, FunctionRole, FunctionSource, Instance, Lowered, Meaning, Origin, Type,
};
pub use regular::{MAX_REGULAR_DEPTH, MAX_REGULAR_SIZE};
pub use state::{MAX_INSTANCES, MAX_SIZE};
pub use terms::{MAX_ARGUMENT_DEPTH, MAX_ARGUMENT_SIZE};
