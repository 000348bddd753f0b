//! A way to some answers without a chart. Grammars that are read at run time may have one.

use super::lexer::Tried;
use crate::chart::{Chart, Step};
use crate::support::{BigUint, Meter, Metered};
use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::panic::{RefUnwindSafe, UnwindSafe};

/// Writes out the steps of a tree that is already chosen, given its text.
pub(crate) type Unfold = Box<dyn Fn(&str) -> Vec<Step> + Send + Sync + RefUnwindSafe + UnwindSafe>;

/// Each method gives nothing if the input is too ambiguous for it. The engines then take over.
pub(crate) trait Answers: Send + Sync + RefUnwindSafe {
    /// For a rejected input, the furthest position and what was expected there.
    fn verdict(&self, text: &str, meter: &mut Meter) -> Metered<Option<Result<(), (u32, Tried)>>>;
    /// The number of trees of an accepted input.
    fn count(&self, text: &str, meter: &mut Meter) -> Metered<Option<BigUint>>;
    /// Its first tree.
    fn first_tree(self: Arc<Self>, text: &str, meter: &mut Meter) -> Metered<Option<Unfold>>;
    /// Its chart, by the engines.
    fn chart(&self, text: &str, meter: &mut Meter) -> Metered<Chart>;
}

/// The answers for one entry.
#[derive(Clone)]
pub struct Shortcut(pub(crate) Arc<dyn Answers>);
