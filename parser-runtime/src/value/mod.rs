//! From one tree to its value: what generated code implements, and what it calls. It may depend on
//! `engine` and `error`, but not on `forest` or `parser`.

#[cfg(feature = "build")]
mod agenda;
pub mod generated;
mod rule;
mod salvage;
pub(crate) mod stack;
mod steps;

#[cfg(feature = "build")]
pub(crate) use agenda::{Action, Agenda, Descent, Key, Slot};
pub use rule::{Input, Probe, Rule, Untyped};
pub(crate) use steps::Feed;
pub use steps::{Outcome, Steps, Stop};

pub use salvage::Replacement;
pub(crate) use salvage::Salvage;
