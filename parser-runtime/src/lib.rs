//! The runtime: from a compiled grammar and an input to values, forests and errors. It knows no
//! notation. Use it through the `spinney` crate or `spinney-core`.
//!
//! A folder is a stage, and depends only on those before it: `support`, `plan`, `input`, `chart`,
//! `engine`, `tree`, `error`, `forest`, `recover`, `value`, `parser`, and on top the optional `build`.
//!
//! What most programs never call, such as recovery and the ways to browse a forest, is marked
//! `#[inline]` throughout. Such a function is compiled only by a crate that uses it, which spares
//! the others a third of this crate's code.

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[cfg(feature = "build")]
mod build;
mod chart;
mod engine;
mod error;
mod forest;
mod input;
mod parser;
mod plan;
mod recover;
mod support;
mod tree;
mod value;

#[cfg(feature = "build")]
pub use build::*;
pub use engine::Engine;
pub use error::{Error, ErrorKind, Repair};
pub use forest::{Count, Factor, Forest, Node};
pub use parser::{Leaf, LeafKind, Parser, Recovered, SyntaxTree};
pub use recover::Completion;
pub use support::{BigUint, Cancel, Event, EventKind, Limits};
pub use tree::Tree;
pub use value::{Input, Rule};

/// What generated code calls. It changes with the macro and is no part of the interface.
#[doc(hidden)]
pub mod __private {
    pub use crate::error::{BoxError, Role};
    pub use crate::plan::{Embedded, Plan};
    pub use crate::support::Meter;
    pub use crate::value::generated::*;
    pub use crate::value::stack::*;
    pub use crate::value::{Outcome, Probe, Replacement, Steps, Stop, Untyped};
    pub use alloc::boxed::Box;
    pub use alloc::string::String;
    pub use alloc::sync::Arc;
    pub use alloc::vec::Vec;
    pub use spinney_compiled::{
        Action, CompiledGrammar, Function, FunctionId, GuardId, Haystack, Matching, PatternId,
        RuleId, Symbol, TerminalId,
    };
}
