//! Typed parsers from any context-free grammar.

pub use spinney_runtime::*;

#[doc(hidden)]
pub use spinney_macros::grammar as __grammar;

/// Turns a grammar into functions that return [`Parser`]s.
#[macro_export]
macro_rules! grammar {
    // Handing on `$crate` lets the expansion find this crate under any name.
    ($($grammar:tt)*) => { $crate::__grammar! { $crate $($grammar)* } };
}
