//! `use "file";` in the macro. `files` reads each file and places its diagnostics, `merge` adds its
//! rules to the macro's, and `octets` fits them to bytes. It depends on what `parse` gives, and on
//! no reader.

mod files;
mod merge;
mod octets;

pub use files::UsedFiles;
pub(crate) use files::follow_uses;
