//! Maps and sets. Nothing may depend on the order in which they give their items.

#[cfg(not(feature = "std"))]
pub(crate) use alloc::collections::{BTreeMap as Map, BTreeSet as Set};
#[cfg(feature = "std")]
pub(crate) use rustc_hash::{FxHashMap as Map, FxHashSet as Set};
