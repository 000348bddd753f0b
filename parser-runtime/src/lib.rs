//! Engines, forests, evaluation, errors and combinators. Use them through the `spinney` crate.

mod call;
mod chart;
mod combinator;
mod engine;
mod error;
mod evaluate;
mod forest;
mod generate;
mod generated;
mod limits;
mod loaded;
mod parser;
mod plan;
mod rule;
mod source;
mod tape;
mod trace;
mod tree;

pub use combinator::{
    StrParser, TextParser, TextRule, ValueOf, empty, fail, pure, pure_with, recursive,
    recursive_borrowed, regex, term, token,
};
pub use engine::Engine;
pub use error::{Error, ErrorKind};
pub use forest::{Count, Factor, Forest, Node};
pub use limits::{Cancel, Limits};
pub use loaded::{Grammar, GrammarError, TreeParser};
pub use num_bigint::BigUint;
pub use parser::Parser;
pub use rule::{Input, Rule};
pub use trace::{Event, EventKind};
pub use tree::Tree;

/// What generated code calls. It changes with the macro and is no part of the interface.
#[doc(hidden)]
pub mod __private {
    pub use crate::error::BoxError;
    pub use crate::evaluate::{Outcome, Steps, Stop};
    pub use crate::generated::*;
    pub use crate::limits::Meter;
    pub use crate::plan::{Embedded, Plan};
    pub use crate::rule::Untyped;
}
