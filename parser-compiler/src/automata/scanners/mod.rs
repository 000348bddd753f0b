//! An automaton for each pattern, and what two automata tell about each other.

mod composite;
mod determinise;
mod examples;
mod finish;
mod overlap;
mod regex;
mod rivals;
mod table;

pub(crate) use examples::add_examples;
pub(crate) use finish::Scanners;
pub(crate) use overlap::{MAX_SEARCH, Overlap, Overlaps, shadows, starts_with_one_of};
pub use regex::{MAX_NFA_BYTES, regex_source};
pub(crate) use regex::{RegexError, check_regex};
pub(crate) use rivals::{any_of, continuation, may_be_longer, may_tie, state_after};
pub use table::beyond_ascii;
pub(crate) use table::{distinct_bytes, outline};

pub use rivals::bytes_of_longer_rival;
