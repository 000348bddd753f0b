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
pub(crate) use regex::{RegexError, check_regex, regex_source};
pub use rivals::bytes_of_longer_rival;
pub(crate) use rivals::{any_of, continuation, state_after};
pub use table::beyond_ascii;
pub(crate) use table::distinct_bytes;
