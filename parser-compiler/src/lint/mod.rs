//! Warnings about grammars that work, but probably not as meant. It depends on all other stages.

mod all;
mod ambiguity;
mod conflict;
mod levels;
mod readings;
mod rules;
mod sentences;
mod terminals;
mod trees;

pub(crate) use all::lint;
pub use conflict::conflict;
pub(crate) use conflict::explained;
pub(crate) use levels::Lints;
pub use sentences::{Sentences, spelled};
