//! The input: its positions, the terminals and conditions at each, and the way back to the
//! caller's offsets. It may depend on `plan`.

mod glance;
mod indentation;
mod marked;
mod offsets;
mod skipped;
mod source;
mod text;
mod words;

pub(crate) use glance::Glance;
pub(crate) use indentation::{Level, indentation_at, mark, with_line_feeds};
pub(crate) use marked::Marked;
pub(crate) use offsets::Offsets;
pub(crate) use source::{Elements, Given, Source};
#[cfg(feature = "build")]
pub(crate) use text::MAX_INPUT;
pub(crate) use text::{SharedText, Text, match_end};
