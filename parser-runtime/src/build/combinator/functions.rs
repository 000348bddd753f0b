//! The combinators that start from no parser, and recursion.

use super::actions::{Again, Pure, Read};
use super::node::Parts;
use super::owners::Owners;
use super::rules::{Like, Owned, Slice, StrParser, TextParser, TextRule};
use super::syntax::{Shape, Syntax};
use crate::parser::Parser;
use alloc::string::String;
use alloc::sync::Arc;
use spinney_compiler::surface::TerminalExpr;
use std::sync::OnceLock;

/// Matches the empty string, and gives a clone of `value`.
///
/// [`TextParser`](crate::TextParser) has an example.
pub fn pure<T: Clone + Send + Sync + 'static>(value: T) -> TextParser<T> {
    pure_with(move || value.clone())
}

/// Matches the empty string, and gives what `make` returns, which needs no `Clone`.
///
/// [`TextParser`](crate::TextParser) has an example.
pub fn pure_with<T: 'static>(make: impl Fn() -> T + Send + Sync + 'static) -> TextParser<T> {
    Parts::default().build::<Owned<T>>(Syntax::new(Shape::Empty), Pure(make))
}

/// Matches the empty string.
///
/// [`TextParser`](crate::TextParser) has an example.
pub fn empty() -> TextParser<()> {
    pure(())
}

/// Matches no input at all, not even the empty string.
///
/// [`TextParser`](crate::TextParser) has an example.
pub fn fail<T: 'static>() -> TextParser<T> {
    let never = || -> T { unreachable!("no tree holds a parser that matches nothing") };
    Parts::default().build::<Owned<T>>(Syntax::new(Shape::Nothing), Pure(never))
}

/// Matches `text`, which may be empty.
///
/// [`TextParser`](crate::TextParser) has an example.
pub fn term(text: impl Into<String>) -> StrParser {
    match text.into() {
        text if text.is_empty() => {
            Parts::default().build::<Slice>(Syntax::new(Shape::Empty), Read(false))
        }
        text => terminal(TerminalExpr::Literal(text)),
    }
}

/// Matches what the `regex` crate finds anchored here.
///
/// If `pattern` is bad or can match the empty string, every call of a parser that holds it gives
/// a [`Grammar`](crate::ErrorKind::Grammar) error.
///
/// [`TextParser`](crate::TextParser) has an example.
pub fn regex(pattern: impl Into<String>) -> StrParser {
    terminal(TerminalExpr::Regex { source: pattern.into(), spelling: None })
}

/// A [`regex`] that error messages call `name`.
///
/// [`TextParser`](crate::TextParser) has an example.
pub fn token(name: impl Into<String>, pattern: impl Into<String>) -> StrParser {
    terminal(TerminalExpr::Regex { source: pattern.into(), spelling: Some(name.into()) })
}

/// A [`token`] that makes a keyword of each [`term`] that it matches whole, wherever text is
/// skipped: the macro's `#[word] token`. A keyword matches only where the word ends with it, and
/// the token never matches a keyword.
///
/// [`TextParser`](crate::TextParser) has an example.
pub fn word_token(name: impl Into<String>, pattern: impl Into<String>) -> StrParser {
    Parts::default()
        .build::<Slice>(Syntax::new(Shape::Word(name.into(), pattern.into())), Read(true))
}

fn terminal(terminal: TerminalExpr) -> StrParser {
    Parts::default().build::<Slice>(Syntax::new(Shape::Terminal(terminal)), Read(true))
}

/// A parser that `define` makes from that parser itself, which may stand anywhere in it, at the
/// left edge too. For mutual recursion, nest the calls.
///
/// [`TextParser`](crate::TextParser) has an example.
pub fn recursive<T: 'static>(define: impl FnOnce(TextParser<T>) -> TextParser<T>) -> TextParser<T> {
    recursive_borrowed::<Owned<T>>(define)
}

/// [`recursive`] for a value that borrows the input. Name its rule, as in
/// `recursive_borrowed::<dyn for<'i> Rule<&'i str, Value = Ast<'i>>>(|this| …)`.
///
/// [`ValueOf`](crate::ValueOf) has an example.
pub fn recursive_borrowed<R: TextRule + ?Sized>(
    define: impl FnOnce(Parser<Like<R>>) -> Parser<R>,
) -> Parser<Like<R>> {
    let (owners, place) = (Owners::open(), Arc::new(OnceLock::<Parser<R>>::new()));
    let syntax = Syntax::new(Shape::Again(OnceLock::new()));
    let this = Parts(owners.clone()).build::<R>(Arc::clone(&syntax), Again(Arc::downgrade(&place)));
    let mut used = Parts::default();
    let defined = define(this.clone());
    let (body, body_syntax) = used.add(&defined);
    let _ = place.get_or_init(|| body);
    if let Shape::Again(link) = &*syntax.shape {
        link.get_or_init(|| Arc::downgrade(&body_syntax));
    }
    owners.finish((place, body_syntax), &used.0);
    this.configured_as(&defined)
}
