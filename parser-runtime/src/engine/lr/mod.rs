//! The engines that run on the LR automaton. They do not depend on the top-down ones.

pub(super) mod ascent;
mod frontier;
pub(crate) mod glr;
mod glr_graph;
mod moves;
mod order;
mod probe;
mod probe_graph;
mod stack;
mod survivor;

pub(crate) use frontier::{Entry, Frontier};
pub(crate) use glr::Wants;
pub(crate) use probe::{Base, Finding, OnAmbiguity, Prober};
pub(crate) use stack::{Halt, STEPS_AT_ONCE, Stack};
pub(crate) use survivor::Taken;
