//! The combinators that are methods of [`Parser`].

use super::actions::{Convert, Or, Repeat, Same, Then};
use super::functions::empty;
use super::node::Parts;
use super::rules::{
    Argument, Like, List, Maybe, Owned, Pair, Slice, StrParser, TextParser, TextRule, ValueOf,
};
use super::syntax::{Shape, Syntax};
use crate::error::BoxError;
use crate::parser::Parser;
use crate::value::Rule;
use alloc::string::String;
use alloc::sync::Arc;
use core::marker::PhantomData;
use core::ops::{BitOr, Range};

/// The combinators. Each result has the engine and the limits of `self`.
impl<R: TextRule + ?Sized> Parser<R> {
    /// Gives what `function` makes of the value.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn map<T: 'static>(
        &self,
        function: impl for<'i> Fn(ValueOf<'i, R>) -> T + Send + Sync + 'static,
    ) -> TextParser<T> {
        self.convert::<Owned<T>>(move |value, _, _| Ok(function(value)))
    }

    /// [`map`](Self::map), where an `Err` becomes an [`Action`](crate::ErrorKind::Action) error
    /// with the span of `self`.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn try_map<T: 'static, E: Into<BoxError>>(
        &self,
        function: impl for<'i> Fn(ValueOf<'i, R>) -> Result<T, E> + Send + Sync + 'static,
    ) -> TextParser<T> {
        self.convert::<Owned<T>>(move |value, _, _| function(value).map_err(Into::into))
    }

    /// [`map`](Self::map), also given the span, which has no skipped text at its edges.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn map_with_span<T: 'static>(
        &self,
        function: impl for<'i> Fn(ValueOf<'i, R>, Range<usize>) -> T + Send + Sync + 'static,
    ) -> TextParser<T> {
        self.convert::<Owned<T>>(move |value, _, span| Ok(function(value, span)))
    }

    /// [`map`](Self::map) for a result that borrows the input; `function` is also given the text
    /// that `self` covers. Name the result's rule, as in
    /// `map_borrowed::<dyn for<'i> Rule<&'i str, Value = Ast<'i>>>(|value, text| …)`.
    ///
    /// [`ValueOf`](crate::ValueOf) has an example.
    pub fn map_borrowed<V: TextRule + ?Sized>(
        &self,
        function: impl for<'i> Fn(ValueOf<'i, R>, &'i str) -> ValueOf<'i, V> + Send + Sync + 'static,
    ) -> Parser<Like<V>> {
        self.convert::<V>(move |value, input, span| Ok(function(value, &input[span])))
    }

    /// Gives the text that `self` covers instead of its value. Its actions still run.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn text(&self) -> StrParser {
        self.map_borrowed::<Slice>(|_, text| text)
    }

    /// Matches `self` and then `next`, and gives both values.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn then<B: TextRule + ?Sized>(&self, next: Parser<B>) -> Parser<Pair<R, B>> {
        let mut parts = Parts::default();
        let ((left, first), (right, second)) = (parts.add(self), parts.add(&next));
        parts
            .build::<Pair<R, B>>(Syntax::new(Shape::Then(first, second)), Then(left, right))
            .configured_as(self)
    }

    /// [`then`](Self::then), keeping only the value of `self`.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn then_ignore<B: TextRule + ?Sized>(&self, next: Parser<B>) -> Parser<Like<R>> {
        self.then(next).convert::<R>(|(left, _), _, _| Ok(left))
    }

    /// [`then`](Self::then), keeping only the value of `next`.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn ignore_then<B: TextRule + ?Sized>(&self, next: Parser<B>) -> Parser<Like<B>> {
        self.then(next).convert::<B>(|(_, right), _, _| Ok(right))
    }

    /// Matches `self` and then `argument`, and calls the first value with the second.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn apply<B: Argument<R, T> + ?Sized, T: 'static>(
        &self,
        argument: Parser<B>,
    ) -> TextParser<T> {
        self.then(argument)
            .convert::<Owned<T>>(|(function, value), _, _| Ok(B::pass(function, value)))
    }

    /// Has the trees of `self`, and after them those of `other`. It is also written `|`.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn or<B>(&self, other: Parser<B>) -> Parser<Like<R>>
    where
        B: for<'i> Rule<&'i str, Value = ValueOf<'i, R>> + ?Sized,
    {
        let mut parts = Parts::default();
        let ((left, first), (right, second)) = (parts.add(self), parts.add(&other));
        let syntax = Syntax::new(Shape::Or(first, second));
        let key = syntax.key();
        parts.build::<R>(syntax, Or { key, left, right }).configured_as(self)
    }

    /// Matches `self` or the empty string: the macro's `x?`.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn optional(&self) -> Parser<Maybe<R>> {
        let present = self.convert::<Maybe<R>>(|value, _, _| Ok(Some(value)));
        present.or(empty().convert::<Maybe<R>>(|(), _, _| Ok(None)))
    }

    /// Matches `self` any number of times: the macro's `x*`.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn many(&self) -> Parser<List<R>> {
        self.repeat::<R>(None, true)
    }

    /// Matches `self` at least once: the macro's `x+`.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn many1(&self) -> Parser<List<R>> {
        self.repeat::<R>(None, false)
    }

    /// Any number of `self`, with `separator` between them: the macro's `x ** s`.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn sep_by<S: TextRule + ?Sized>(&self, separator: Parser<S>) -> Parser<List<R>> {
        self.repeat(Some(&separator), true)
    }

    /// At least one `self`, with `separator` between them: the macro's `x ++ s`.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn sep_by1<S: TextRule + ?Sized>(&self, separator: Parser<S>) -> Parser<List<R>> {
        self.repeat(Some(&separator), false)
    }

    /// Makes `self` a rule that shows in trees and messages as `name`. Labels may repeat.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn label(&self, name: impl Into<String>) -> Parser<Like<R>> {
        self.wrap(|inner| Shape::Label(inner, name.into()))
    }

    /// Passes over any matches of the regex `pattern` at the start of `self` and after each of
    /// its terminals. A part with a `skip` of its own, or from a grammar, keeps to that.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn skip(&self, pattern: impl Into<String>) -> Parser<Like<R>> {
        self.wrap(|inner| Shape::Skip(inner, Some(pattern.into())))
    }

    /// Skips nothing between the terminals of `self`: the macro's `#[no_skip]`.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn no_skip(&self) -> Parser<Like<R>> {
        self.wrap(|inner| Shape::Skip(inner, None))
    }

    /// Has errors list `what` instead of the terminals with which `self` starts: the macro's
    /// `#[label]`. Unlike [`label`](Self::label), it does not show in trees.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn expecting(&self, what: impl Into<String>) -> Parser<Like<R>> {
        self.wrap(|inner| Shape::Expecting(inner, what.into()))
    }

    /// Matches `self` only where `condition` is true of the text that it covers: the macro's
    /// `#[when]`. This removes readings while parsing, so `condition` must be pure.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn when(
        &self,
        condition: impl Fn(&str) -> bool + Send + Sync + 'static,
    ) -> Parser<Like<R>> {
        self.wrap(|inner| Shape::When(inner, Arc::new(condition)))
    }

    /// Matches `self`, except where `other` matches the very same text: the macro's `x - y`.
    /// `other` may hold no recursion and no [`when`](Self::when), and its functions never run.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn except<B: TextRule + ?Sized>(&self, other: Parser<B>) -> Parser<Like<R>> {
        self.beside(&other, Shape::Except)
    }

    /// Matches `self` only where `next` could match after it: the macro's `x &y`. `next` is bound
    /// like the argument of [`except`](Self::except).
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn followed_by<B: TextRule + ?Sized>(&self, next: Parser<B>) -> Parser<Like<R>> {
        self.beside(&next, |own, next| Shape::Then(own, Syntax::new(Shape::Guard(next, true))))
    }

    /// The opposite of [`followed_by`](Self::followed_by): the macro's `x !y`.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn not_followed_by<B: TextRule + ?Sized>(&self, next: Parser<B>) -> Parser<Like<R>> {
        self.beside(&next, |own, next| Shape::Then(own, Syntax::new(Shape::Guard(next, false))))
    }

    /// Lets no terminal match where a longer one does: the macro's `#![longest_match]`. Like that,
    /// it holds for the whole parser of which `self` is a part, but for parts with another `skip`.
    ///
    /// [`TextParser`](crate::TextParser) has an example.
    pub fn longest_match(&self) -> Parser<Like<R>> {
        self.wrap(Shape::LongestMatch)
    }

    /// Gives the value of `self` in a shape that also looks for `other`.
    fn beside<B: TextRule + ?Sized>(
        &self,
        other: &Parser<B>,
        shape: impl FnOnce(Arc<Syntax>, Arc<Syntax>) -> Shape,
    ) -> Parser<Like<R>> {
        let mut parts = Parts::default();
        let ((inner, own), (_, other)) = (parts.add(self), parts.add(other));
        parts.build::<R>(Syntax::new(shape(own, other)), Same(inner)).configured_as(self)
    }

    fn wrap(&self, shape: impl FnOnce(Arc<Syntax>) -> Shape) -> Parser<Like<R>> {
        let mut parts = Parts::default();
        let (inner, syntax) = parts.add(self);
        parts.build::<R>(Syntax::new(shape(syntax)), Same(inner)).configured_as(self)
    }

    fn convert<V: TextRule + ?Sized>(
        &self,
        function: impl for<'i> Fn(
            ValueOf<'i, R>,
            &'i str,
            Range<usize>,
        ) -> Result<ValueOf<'i, V>, BoxError>
        + Send
        + Sync
        + 'static,
    ) -> Parser<Like<V>> {
        let mut parts = Parts::default();
        let (inner, syntax) = parts.add(self);
        let map = Convert::<R, V, _> { inner, function: Arc::new(function), values: PhantomData };
        parts.build::<V>(Syntax::new(Shape::Same(syntax)), map).configured_as(self)
    }

    fn repeat<S: TextRule + ?Sized>(
        &self,
        separator: Option<&Parser<S>>,
        allow_empty: bool,
    ) -> Parser<List<R>> {
        let mut parts = Parts::default();
        let (item, repeated) = parts.add(self);
        let (separator, between) = separator.map(|separator| parts.add(separator)).unzip();
        let syntax = Syntax::new(Shape::Repeat { item: repeated, separator: between, allow_empty });
        parts.build::<List<R>>(syntax, Repeat { item, separator, allow_empty }).configured_as(self)
    }
}

impl<R, B> BitOr<Parser<B>> for Parser<R>
where
    R: TextRule + ?Sized,
    B: for<'i> Rule<&'i str, Value = ValueOf<'i, R>> + ?Sized,
{
    type Output = Parser<Like<R>>;

    fn bitor(self, other: Parser<B>) -> Self::Output {
        self.or(other)
    }
}
