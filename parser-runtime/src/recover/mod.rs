//! Broken and unfinished input: repairs, completions and prefixes. It may depend on errors and all
//! before them. It runs no engine, so that every engine gives the same answers.
//!
//! `stacks` and `walker` parse one terminal at a time and can go on from any earlier place.
//! `search` tries edits there, `race` sees how far each gets, and `likelihood` ranks them.

mod candidate;
mod edits;
mod ending;
mod likelihood;
mod lines;
mod messages;
mod open_rules;
mod outlook;
mod plain;
mod race;
mod repair;
mod search;
mod shortcuts;
mod spelling;
mod stacks;
mod walker;
mod writer;

pub(crate) use edits::{EditedElements, Edits};
pub use outlook::Completion;
pub(crate) use outlook::{completions, prefix_ends};
pub(crate) use repair::{Attitude, repair};
pub(crate) use writer::Repaired;
