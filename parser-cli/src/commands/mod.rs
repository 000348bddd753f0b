//! One module for each subcommand. They may depend on all other modules, but not on each other.

pub mod check;
pub mod convert;
pub mod count;
pub mod diagram;
pub mod generate;
pub mod parse;

pub mod repair;
