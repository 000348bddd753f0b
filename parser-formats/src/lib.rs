//! Readers of grammar files. Each turns one notation into the compiler's surface grammar, and has
//! a folder of its own. A reader may depend on `rules`, `sources` and the compiler, but on no other
//! reader. `dialect` chooses one, `parse` runs it, and [`read()`] compiles what it gives. [`write()`]
//! goes the other way, to our own notation, and `used` adds files to a macro's grammar.
//!
//! This crate is a part of `spinney` and has no stable interface of its own.

mod abnf;
mod antlr;
mod dialect;
mod ebnf;
pub mod encoding;
mod format;
mod nltk;
mod parse;
mod read;
mod rules;
mod rust;
mod sources;
mod textbook;
mod used;
mod write;

pub use dialect::Dialect;
pub use format::Format;
pub use parse::Source;
pub use read::{Loaded, read, read_at};
pub use sources::{Import, read_bytes};
pub use used::UsedFiles;
pub use write::{Target, write};
