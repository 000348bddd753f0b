//! The rules that combinators return.
//!
//! The compiler does not simplify a projection under `for<'i>` if it learns one of its types
//! only from a call's arguments. So each such rule hides behind a projection from that type,
//! which waits until the type is known.

use crate::parser::Parser;
use crate::value::Rule;
use alloc::vec::Vec;

/// A parser of text whose value borrows nothing.
pub type TextParser<T> = Parser<dyn for<'i> Rule<&'i str, Value = T>>;

/// A parser of text whose value is a piece of that text.
pub type StrParser = Parser<dyn for<'i> Rule<&'i str, Value = &'i str>>;

/// The value of the rule `R` for an input of the lifetime `'i`.
pub type ValueOf<'i, R> = <R as Rule<&'i str>>::Value;

/// A [`Rule`] that combinators take: it reads text and has no state.
#[diagnostic::on_unimplemented(
    message = "combinators take only parsers that read `&str` and have no `state`",
    note = "a grammar with `input [T];` or `state` must be run by itself"
)]
pub trait TextRule: for<'i> Rule<&'i str> + 'static {}

#[diagnostic::do_not_recommend]
impl<R: for<'i> Rule<&'i str> + ?Sized + 'static> TextRule for R {}

/// The rules that are made from `Self`.
pub trait Derived {
    /// The rule with the same values. For any rule that can be written down, that is `Self`.
    type Like: ?Sized;
    /// The rule whose values are those of `A` and `Self` in pairs.
    type After<A: TextRule + ?Sized>: ?Sized;
}

impl<R: TextRule + ?Sized> Derived for R {
    type Like = dyn for<'i> Rule<&'i str, Value = ValueOf<'i, R>>;
    type After<A: TextRule + ?Sized> =
        dyn for<'i> Rule<&'i str, Value = (ValueOf<'i, A>, ValueOf<'i, R>)>;
}

pub(super) type Like<R> = <R as Derived>::Like;
pub(super) type Pair<A, B> = <B as Derived>::After<A>;
pub(super) type Owned<T> = dyn for<'i> Rule<&'i str, Value = T>;
pub(super) type Slice = dyn for<'i> Rule<&'i str, Value = &'i str>;
pub(super) type List<R> = dyn for<'i> Rule<&'i str, Value = Vec<ValueOf<'i, R>>>;
pub(super) type Maybe<R> = dyn for<'i> Rule<&'i str, Value = Option<ValueOf<'i, R>>>;

/// A rule whose values can be passed to those of `F`, which give a `T`. As a bound on `Self`, it
/// too waits for the call's argument.
#[diagnostic::on_unimplemented(
    message = "the value of the first parser is no function that takes the value of this one"
)]
pub trait Argument<F: TextRule + ?Sized, T>: TextRule {
    /// Calls `function`.
    fn pass<'i>(function: ValueOf<'i, F>, value: ValueOf<'i, Self>) -> T;
}

impl<A: TextRule + ?Sized, F: TextRule + ?Sized, T> Argument<F, T> for A
where
    for<'i> ValueOf<'i, F>: FnOnce(ValueOf<'i, A>) -> T,
{
    fn pass<'i>(function: ValueOf<'i, F>, value: ValueOf<'i, A>) -> T {
        function(value)
    }
}
