//! Readers of grammar files. Each turns one notation into the compiler's surface grammar, and has
//! a folder of its own. A reader may depend on `rules` and on the compiler, but on no other reader.
//! [`read`] chooses one and compiles what it gives.
//!
//! This crate is a part of `spinney` and has no stable interface of its own.

mod abnf;
pub mod encoding;
mod format;
mod nltk;
mod read;
mod rules;
mod rust;
mod textbook;

pub use format::Format;
pub use read::{Loaded, read};
