//! Typed parsers from any context-free grammar.
//!
//! Write the grammar as its specification prints it, with left recursion, ambiguity and cycles.
//! If it is deterministic, it compiles to code about as fast as a hand-written parser. If it is
//! ambiguous, you get every parse, in a packed [`Forest`].
//!
//! ```
//! spinney::grammar! {
//!     skip r"\s+";
//!     token number = r"[0-9]+";
//!
//!     pub difference -> i64
//!         ::= a:difference "-" b:difference => { a - b }
//!           | n:number =>? { n.parse() };
//! }
//!
//! assert_eq!(difference().parse("8 - 4")?, 4);
//! let readings: Result<Vec<i64>, _> = difference().parse_all("8 - 4 - 2")?.collect();
//! assert_eq!(readings?, [2, 6]);
//! # Ok::<(), spinney::Error>(())
//! ```
//!
//! [`Parser::parse_recovering`] and [`Parser::syntax_tree`] take broken input too.
//!
//! There are three ways to a [`Parser`], and all run on the same [`Engine`]s:
//!
//! - [`grammar!`], whose page describes the notation;
//! - combinators, starting from [`term`], [`regex`] and [`recursive`];
//! - a [`Grammar`] read at run time from BNF, EBNF, ABNF, ANTLR's or NLTK's notation.

pub use spinney_runtime::*;

#[doc(hidden)]
pub use spinney_macros::grammar as __grammar;

/// Turns a grammar into functions that return [`Parser`]s.
///
#[doc = include_str!("../docs/notation.md")]
#[macro_export]
macro_rules! grammar {
    // Handing on `$crate` lets the expansion find this crate under any name.
    ($($grammar:tt)*) => { $crate::__grammar! { $crate $($grammar)* } };
}

/// The manual's examples are tests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/tutorial.md")]
    mod tutorial {}
    #[doc = include_str!("../docs/forests.md")]
    mod forests {}
    #[doc = include_str!("../docs/recovery.md")]
    mod recovery {}
    #[doc = include_str!("../docs/combinators.md")]
    mod combinators {}
    #[doc = include_str!("../docs/engines.md")]
    mod engines {}
    #[doc = include_str!("../docs/limits.md")]
    mod limits {}
    #[doc = include_str!("../docs/coming-from.md")]
    mod coming_from {}
}
