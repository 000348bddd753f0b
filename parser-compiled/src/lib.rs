//! The compiled grammar: plain data that the compiler makes and the runtime runs. It knows no
//! notation and no engine, and depends on nothing.
//!
//! This crate is a part of `spinney` and has no stable interface of its own.

#![no_std]

extern crate alloc;

mod bits;
pub mod codec;
mod grammar;
mod random;
mod scan;
mod tables;

pub use bits::{Bits, ByteSet, Ones};
pub use grammar::*;
pub use random::Random;
pub use scan::*;
pub use tables::{
    Action, Automaton, Item, RecipeStep, Reduct, ReductId, State, StateId, Strategy, Tables,
};
