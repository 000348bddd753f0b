//! The traits that give a [`Parser`](crate::Parser) its types.

use super::steps::{Outcome, Steps, Stop};
use crate::engine::Shortcut;
use crate::plan::Plan;
use crate::support::Meter;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::any::Any;
use core::ops::Range;

#[cfg(feature = "build")]
use super::agenda::Action;

/// The part of a [`Rule`] that does not depend on its types.
pub trait Untyped: Send + Sync {
    /// The grammar, and which of its entries this is.
    fn entry(&self) -> (&Arc<Plan>, usize);

    /// Whether `evaluate` can follow the table-driven fast path as it runs.
    fn follows_tables(&self) -> bool {
        false
    }

    /// If it does: for each reduct, 1 if it has one symbol and `evaluate` does nothing for it.
    fn silent_reducts(&self) -> &'static [u8] {
        &[]
    }

    /// What `Auto` tries before any engine.
    fn shortcut(&self) -> Option<&Shortcut> {
        None
    }

    /// Whether it has direct code for a grammar with conflicts.
    fn probes(&self) -> bool {
        false
    }

    /// For a combinator, its part of the grammar.
    fn syntax(&self) -> Option<&dyn Any> {
        None
    }

    /// Why there is no grammar to parse with, if there is none.
    fn fault(&self) -> Option<&str> {
        None
    }
}

/// What a [`Parser`](crate::Parser) reads, what state its actions use, and what it gives.
///
/// It appears only in types, to name a parser for inputs of every lifetime:
///
/// - `Parser<dyn for<'i> Rule<&'i str, Value = i64>>`
/// - `Parser<dyn for<'i, 'src> Rule<&'i [Tok<'src>], Env, Value = Ast<'src>>>`
///
/// Only the macro and the combinators implement it.
///
/// # Example
///
/// ```
/// use spinney::{Parser, Rule};
///
/// spinney::grammar! { pub word -> &'input str ::= r"[a-z]+"; }
///
/// let parser: Parser<dyn for<'i> Rule<&'i str, Value = &'i str>> = word();
/// assert_eq!(parser.parse("abc")?, "abc");
/// # Ok::<(), spinney::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "this parser does not read `{In}` with the state `{State}`",
    note = "a grammar reads `&str`, or `&[T]` after `input [T];`",
    note = "a grammar with `state` is called through `parse_with`, `parse_first_with` or `parse_all_with`"
)]
pub trait Rule<In, State = ()>: Untyped {
    /// The value of a tree.
    type Value;

    /// Adds the terminals that match the element at `at`, ascending.
    #[doc(hidden)]
    fn classify(&self, _input: In, _at: usize, _terminals: &mut Vec<u32>) {}

    /// Whether the function of a `#[when]` is true of a span of elements.
    #[doc(hidden)]
    fn when(&self, _input: In, _function: u32, _span: Range<usize>) -> bool {
        true
    }

    /// The input, if the grammar scans it as bytes.
    #[doc(hidden)]
    fn bytes<'a>(&self, _input: In) -> Option<&'a [u8]>
    where
        In: 'a,
    {
        None
    }

    /// Runs the direct-coded fast path, if there is one.
    #[doc(hidden)]
    fn direct(
        &self,
        _input: In,
        _state: &mut State,
        _meter: &mut Meter,
    ) -> Option<Outcome<Self::Value>> {
        None
    }

    /// Runs that direct code, if it [`probes`](Untyped::probes).
    #[doc(hidden)]
    fn direct_probing(
        &self,
        _input: In,
        _state: &mut State,
        _meter: &mut Meter,
        _probe: &mut dyn Probe,
    ) -> Outcome<Self::Value> {
        unreachable!("only a rule that probes is asked to")
    }

    /// For a combinator, how it makes its value within another.
    #[doc(hidden)]
    #[cfg(feature = "build")]
    fn action(&self) -> Option<&dyn Action<In, Value = Self::Value>> {
        None
    }

    /// The value of one tree.
    #[doc(hidden)]
    fn evaluate(&self, steps: &mut Steps<'_>, input: In, state: &mut State)
    -> Outcome<Self::Value>;
}

/// What direct code asks at a conflict.
pub trait Probe {
    /// The action that leads to the tree, for the LR stack `states` at the position `at`; and for a
    /// shift, the end of its terminal. Any guard or condition of the action has been tested.
    fn choose(
        &mut self,
        states: &[u32],
        at: usize,
        meter: &mut Meter,
    ) -> Outcome<(spinney_compiled::Action, usize)>;
}

/// For an entry that reaches no conflict.
impl Probe for () {
    fn choose(
        &mut self,
        _: &[u32],
        at: usize,
        _: &mut Meter,
    ) -> Outcome<(spinney_compiled::Action, usize)> {
        Err(Stop::Rejected(at))
    }
}

/// What a parser can read: `str`, or a slice of elements.
///
/// [`Parser`](crate::Parser) has an example.
pub trait Input: sealed::Sealed {}

impl Input for str {}
impl<T> Input for [T] {}

pub(crate) mod sealed {
    pub trait Sealed {
        /// The text, or else the number of elements.
        fn text_or_len(&self) -> Result<&str, usize>;
        fn up_to(&self, end: usize) -> &Self;
    }

    impl Sealed for str {
        fn text_or_len(&self) -> Result<&str, usize> {
            Ok(self)
        }

        fn up_to(&self, end: usize) -> &Self {
            &self[..end]
        }
    }

    impl<T> Sealed for [T] {
        fn text_or_len(&self) -> Result<&str, usize> {
            Err(self.len())
        }

        fn up_to(&self, end: usize) -> &Self {
            &self[..end]
        }
    }
}
