//! The rules that combinators return.
//!
//! The compiler does not simplify a projection under `for<'i>` if it learns one of its types
//! only from a call's arguments. So each such rule hides behind a projection from that type,
//! which waits until the type is known.

use crate::parser::Parser;
use crate::value::Rule;
use alloc::vec::Vec;

/// A parser of text whose value borrows nothing.
///
/// # Example
///
/// ```
/// use spinney::{TextParser, empty, fail, pure, pure_with, recursive, regex, term, token, word_token};
///
/// // Sequences, choices and recursion, which may be on the left.
/// let number = token("number", "[0-9]+").try_map(|digits| digits.parse());
/// let sum: TextParser<i64> = recursive(|sum| {
///     let atom = number.or(term("(").ignore_then(sum.clone()).then_ignore(term(")")));
///     sum.then_ignore(term("-")).then(atom.clone()).map(|(a, b)| a - b) | atom
/// });
/// assert_eq!(sum.label("sum").skip(" ").parse("10 - (4 - 1)")?, 7);
///
/// // Repetition.
/// let (a, comma) = (term("a"), term(","));
/// assert_eq!(a.optional().then(comma.many()).parse(",")?, (None, vec![","]));
/// assert_eq!(a.many1().text().sep_by1(comma.clone()).parse("aa,a")?, ["aa", "a"]);
/// assert_eq!(a.sep_by(comma).no_skip().map_with_span(|_, span| span).parse("a,a")?, 0..3);
///
/// // Values without input.
/// let double = pure(|n: i64| 2 * n).apply(pure_with(|| 21)).then_ignore(empty());
/// assert_eq!(double.or(fail()).parse("")?, 42);
///
/// // Conditions.
/// let name = word_token("name", "[a-z]+").except(term("nil")).not_followed_by(term("("));
/// let small = regex("[0-9]+").when(|digits| digits.len() <= 2).expecting("a small number");
/// let less = (term("<") | term("<=")).followed_by(regex("[0-9]+"));
/// assert!(name.then(less).then(small).longest_match().recognize("x<=12").is_ok());
/// # Ok::<(), spinney::Error>(())
/// ```
pub type TextParser<T> = Parser<dyn for<'i> Rule<&'i str, Value = T>>;

/// A parser of text whose value is a piece of that text.
///
/// [`TextParser`](crate::TextParser) has an example.
pub type StrParser = Parser<dyn for<'i> Rule<&'i str, Value = &'i str>>;

/// The value of the rule `R` for an input of the lifetime `'i`.
///
/// # Example
///
/// ```
/// use spinney::{Parser, Rule, TextRule, ValueOf, recursive_borrowed, regex, term};
///
/// #[derive(Debug, PartialEq)]
/// struct Call<'i>(&'i str, Vec<Call<'i>>);
/// type CallRule = dyn for<'i> Rule<&'i str, Value = Call<'i>>;
///
/// fn arguments<R: TextRule + ?Sized>(
///     item: &Parser<R>,
/// ) -> Parser<dyn for<'i> Rule<&'i str, Value = Vec<ValueOf<'i, R>>>> {
///     term("(").ignore_then(item.sep_by(term(","))).then_ignore(term(")"))
/// }
///
/// let call = recursive_borrowed::<CallRule>(|call| {
///     regex("[a-z]+").then(arguments(&call)).map_borrowed::<CallRule>(|(f, all), _| Call(f, all))
/// });
/// assert_eq!(call.parse("f(g())")?, Call("f", vec![Call("g", vec![])]));
/// # Ok::<(), spinney::Error>(())
/// ```
pub type ValueOf<'i, R> = <R as Rule<&'i str>>::Value;

/// A [`Rule`] that combinators take: it reads text and has no state.
///
/// [`ValueOf`](crate::ValueOf) has an example.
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
