//! A compiled grammar made ready for the engines. It knows no input, and depends only on `support`.

mod cache;
mod embedded;
mod grid;
mod layout;
mod lazy;
mod lexicon;
mod lookahead;
mod prepared;
mod table;
mod tokens;
mod trie;

pub(crate) use cache::Cache;
pub use cache::Plan;
pub use embedded::Embedded;
pub(crate) use lazy::LazyStates;
pub(crate) use lookahead::{Class, Classes};
pub(crate) use table::{BYTE_KEYS, Cell, Move, Reduction, Table};
pub(crate) use trie::{NodeId, Trie};
#[cfg(feature = "build")]
pub(crate) use {layout::fit_to_markers, prepared::TableSource};
