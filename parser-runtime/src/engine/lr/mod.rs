//! The engines that run on the LR automaton. They do not depend on the top-down ones.

pub(super) mod ascent;
mod frontier;
pub(crate) mod glr;
mod moves;
mod order;
mod probe;
mod stack;

pub(crate) use frontier::{Entry, Frontier};
pub(crate) use glr::Wants;
pub(crate) use probe::{Base, Finding, OnAmbiguity, Prober, Taken};
pub(crate) use stack::{Halt, STEPS_AT_ONCE, Stack};
