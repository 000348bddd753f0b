//! The recognisers. Each fills a chart or says no; all else is written once, outside them. They
//! may depend on `chart` and what is below it, and know no tree, error or value.

mod choice;
pub(crate) mod curtail;
mod lexer;
mod lr;
mod prefixes;
mod reference;
mod run;
mod shortcut;
mod stream;

pub use choice::Engine;
pub(crate) use lexer::{Lexer, Mode, Opening, Tried};
pub(crate) use lr::{
    Base, Entry, Finding, Frontier, Halt, OnAmbiguity, Prober, STEPS_AT_ONCE, Stack, Taken, glr,
};
pub(crate) use prefixes::prefix_ends;
pub(crate) use run::Run;
#[cfg(feature = "build")]
pub(crate) use shortcut::Answers;
pub use shortcut::Shortcut;
pub(crate) use shortcut::Unfold;
