//! A compiled grammar made ready for the engines. It knows no input, and depends only on `support`.

mod cache;
mod candidates;
mod embedded;
mod grid;
mod lazy;
mod leaps;
mod lexicon;
mod lookahead;
mod prepared;
mod table;
mod tokenizer;
mod trie;

pub use cache::Plan;
pub(crate) use cache::{Cache, LentTokenizer};
pub use embedded::Embedded;
pub(crate) use leaps::{Cell, Chain, Taking};
pub(crate) use lookahead::{Class, Classes};
pub(crate) use prepared::Extent;
pub(crate) use table::{BYTE_KEYS, Move, NO_STATE, Reduction, Table, key_of};
pub(crate) use tokenizer::Tokenizer;
pub(crate) use trie::{NodeId, Trie};
#[cfg(feature = "build")]
pub(crate) use {
    lexicon::Lexicon,
    prepared::{Builders, Origin},
};
