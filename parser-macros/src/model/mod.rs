//! A compiled grammar with the user's tokens and types. It depends on no other stage.

mod lifetimes;
mod stacks;
mod tokens;
mod types;

pub(crate) use stacks::{Model, Written, stack_field};
pub(crate) use tokens::{Input, lifetime};
