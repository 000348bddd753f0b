//! One module for each subcommand. They may depend on all other modules, but not on each other.

pub mod check;
pub mod count;
pub mod generate;
pub mod parse;
