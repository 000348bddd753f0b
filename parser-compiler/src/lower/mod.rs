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
mod layout;
mod levels;
mod lexicons;
mod lowered;
mod precedence;
mod ranks;
mod regular;
mod rivals;
mod rules;
mod state;
mod terminals;
mod terms;

pub(crate) use grammar::lower;
pub use layout::fit_to_markers;
pub use lowered::{
    Embedding, FunctionRole, FunctionSource, Instance, Lowered, Meaning, Origin, Type,
};
