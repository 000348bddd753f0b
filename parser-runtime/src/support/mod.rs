//! What every stage needs: limits, tracing, numbers, and containers that work without `std`. It
//! depends on no other folder.

mod collections;
mod limits;
mod natural;
mod sort;
mod sync;
mod trace;

pub(crate) use collections::{Map, Set};
pub(crate) use limits::{Cached, Metered, bytes};
pub use limits::{Cancel, Exceeded, Limits, Meter};
pub use natural::BigUint;
pub(crate) use natural::has_overflowed;
pub(crate) use sort::{sort_by, sort_by_key, sorted_by_keys};
pub(crate) use sync::{Once, Pool};
pub use trace::{Event, EventKind};
pub(crate) use trace::{Off, Tracer};
