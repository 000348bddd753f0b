//! The [`grammar!`] macro of [`spinney`](https://docs.rs/spinney) and its types, without what
//! builds or reads a grammar at run time. It is quicker to build, and its parsers are the same.
//!
//! | Feature | Default | Gives |
//! | --- | --- | --- |
//! | `std` | on | hash tables, and threads that sleep while they wait; without it the crate is `no_std` and needs `alloc` |
//! | `big-counts` | off | exact numbers of trees beyond 128 bits |
//! | `use-files` | off | `use "file";` in the macro |

#![no_std]

#[doc(hidden)]
pub use spinney_macros::grammar as __grammar;
#[doc(hidden)]
pub use spinney_runtime::__private;
pub use spinney_runtime::{
    BigUint, Cancel, Completion, Count, Engine, Error, ErrorKind, Event, EventKind, Factor, Forest,
    Input, Leaf, LeafKind, Limits, Node, Parser, Recovered, Repair, Rule, SyntaxTree, Tree,
};

/// Turns a grammar into functions that return [`Parser`]s.
///
/// The notation is described at
/// [`spinney::grammar!`](https://docs.rs/spinney/latest/spinney/macro.grammar.html).
///
/// ```
/// spinney_core::grammar! {
///     skip r"\s+";
///     token number = r"[0-9]+";
///
///     pub sum -> i64
///         ::= n:number =>? { n.parse() }
///           > #[left] a:sum "+" b:sum => { a + b };
/// }
///
/// assert_eq!(sum().parse("1 + 2 + 3")?, 6);
/// # Ok::<(), spinney_core::Error>(())
/// ```
#[macro_export]
macro_rules! grammar {
    // Handing on `$crate` lets the expansion find this crate under any name.
    ($($grammar:tt)*) => { $crate::__grammar! { $crate $($grammar)* } };
}
