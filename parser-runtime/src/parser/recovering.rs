//! The calls for input that is broken or unfinished.

use super::call::Call;
use super::handle::Parser;
use super::syntax_tree::SyntaxTree;
use crate::engine::Engine;
use crate::error::{Error, ErrorKind};
use crate::recover::{Completion, completions, prefix_ends};
use crate::value::{Input, Rule, Steps, Stop, Untyped};
use alloc::vec;
use alloc::vec::Vec;

/// What [`Parser::parse_recovering`] makes of an input.
///
/// [`Parser::parse_recovering`](crate::Parser::parse_recovering) has an example.
#[derive(Debug)]
#[must_use]
pub struct Recovered<T> {
    /// The value of the repaired input, unless it lacks a part for which no `#[recover]` stands in.
    pub value: Option<T>,
    /// Every error, in the input's order. A limit comes last.
    pub errors: Vec<Error>,
}

impl<R: ?Sized + Untyped> Parser<R> {
    /// The value of the input once it is repaired, and an error for each mistake in it.
    ///
    /// An inserted literal has its own text. No action sees a regex, token or element that had to be
    /// invented: the smallest rule around it that has `#[recover(value)]` takes that value, and if
    /// there is none, there is no value at all. The same happens around an action that fails. An
    /// ambiguity is listed, and the first tree is taken.
    ///
    /// ```
    /// spinney::grammar! {
    ///     skip r"\s+";
    ///     pub all -> Vec<i64> ::= ("let" number ";")*;
    ///     #[recover(-1)] number -> i64 ::= n:r"[0-9]+" =>? { n.parse() };
    /// }
    ///
    /// let found = all().parse_recovering("let 1 let 2; let ; let 4;");
    /// assert_eq!(found.value, Some(vec![1, 2, -1, 4]));
    /// assert_eq!(found.errors[0].to_string(), r#"1:6: missing ";""#);
    /// ```
    pub fn parse_recovering<'i, I: Input + ?Sized, T>(&self, input: &'i I) -> Recovered<T>
    where
        R: Rule<&'i I, Value = T>,
    {
        self.parse_recovering_with(input, &mut ())
    }

    /// [`parse_recovering`](Self::parse_recovering) for a grammar with `state`. Each action runs at
    /// most once, so no action runs until the whole input is read.
    ///
    /// [`Parser::parse_recovering`](crate::Parser::parse_recovering) has an example.
    pub fn parse_recovering_with<'i, I: Input + ?Sized, S>(
        &self,
        input: &'i I,
        state: &mut S,
    ) -> Recovered<R::Value>
    where
        R: Rule<&'i I, S>,
    {
        let mut is_rejected = false;
        if size_of::<S>() == 0 {
            let outcome = match self.engine {
                Engine::Auto => self.rule().direct(input, state, &mut self.meter()),
                _ => None,
            };
            is_rejected = match outcome {
                Some(Ok(value)) => return Recovered { value: Some(value), errors: Vec::new() },
                Some(Err(stop)) => matches!(stop, Stop::Rejected(_)),
                None => match self.value_unless_direct(input, state, (true, false), self.meter()) {
                    Ok(value) => return Recovered { value: Some(value), errors: Vec::new() },
                    Err(error) => error.kind() == ErrorKind::Syntax,
                },
            };
        }
        let (mut value, own) = (None, self.rule().syntax().is_none());
        let mut evaluate = |steps: &mut Steps| {
            self.rule().evaluate(steps, input, state).map(|made| value = Some(made))
        };
        let errors =
            self.call(input, self.meter(), |call| call.salvage(is_rejected, own, &mut evaluate));
        Recovered { value, errors: errors.unwrap_or_else(|error| vec![error]) }
    }

    /// The first tree of the input once it is repaired. No action runs, and nothing of the input is lost.
    ///
    /// ```
    /// spinney::grammar! { skip r"\s+"; pub list ::= "[" r"[0-9]+" ** "," "]"; }
    ///
    /// let tree = list().syntax_tree("[1, 2 ")?;
    /// assert_eq!(tree.root().to_string(), r#"(list "[" "1" "," "2" "]")"#);
    /// assert_eq!(String::from_iter(tree.leaves().map(|leaf| leaf.text())), "[1, 2 ");
    /// assert_eq!((tree.errors().len(), tree.repaired()), (1, "[1, 2] "));
    /// assert_eq!(tree.node_at(4).unwrap().text(), "2");
    /// # Ok::<(), spinney::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Limit`](ErrorKind::Limit). Also [`Syntax`](ErrorKind::Syntax) if no repair is found: the rule
    /// has no sentence, or its conditions bar the short ones.
    pub fn syntax_tree<'i, I: Input + ?Sized, S>(&self, input: &'i I) -> Result<SyntaxTree, Error>
    where
        R: Rule<&'i I, S>,
    {
        self.call(input, self.meter(), |call| call.syntax_tree())
    }

    /// The value of the longest prefix that is a sentence, and its end, which is that of its last
    /// terminal. It reads no further than the grammar allows, so a stream of records takes linear time.
    /// A guard at the prefix's end must hold both for what follows and for the end of the input.
    ///
    /// ```
    /// spinney::grammar! { skip r"\s+"; pub record -> Vec<&'input str> ::= "(" r"[a-z]+"* ")"; }
    ///
    /// assert_eq!(record().parse_prefix("(a b) (c)")?, (vec!["a", "b"], 5));
    /// # Ok::<(), spinney::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`parse`](Self::parse): for that prefix, or if there is none for the whole input.
    pub fn parse_prefix<'i, I: Input + ?Sized, T>(&self, input: &'i I) -> Result<(T, usize), Error>
    where
        R: Rule<&'i I, Value = T>,
    {
        self.parse_prefix_with(input, &mut ())
    }

    /// [`parse_prefix`](Self::parse_prefix) for a grammar with `state`.
    ///
    /// [`Parser::parse_prefix`](crate::Parser::parse_prefix) has an example.
    ///
    /// # Errors
    /// As for `parse_prefix`.
    pub fn parse_prefix_with<'i, I: Input + ?Sized, S>(
        &self,
        input: &'i I,
        state: &mut S,
    ) -> Result<(R::Value, usize), Error>
    where
        R: Rule<&'i I, S>,
    {
        let find = |call: &mut Call| {
            Ok(prefix_ends(
                (call.request.plan, call.request.entry),
                call.request.given,
                &mut call.meter,
            )?)
        };
        for end in self.call_as(input, false, self.meter(), find)? {
            match self.parse_with(input.up_to(end), state) {
                Err(error) if error.kind() == ErrorKind::Syntax => {}
                outcome => return outcome.map(|value| (value, end)),
            }
        }
        let len = input.text_or_len().map_or_else(|len| len, str::len);
        self.parse_with(input, state).map(|value| (value, len))
    }

    /// Each terminal that could come after `prefix`, or finish its last word, in the order of their
    /// starts and names.
    ///
    /// ```
    /// spinney::grammar! { skip r" +"; pub order ::= "select" ("first" | "from") r"[0-9]+"; }
    ///
    /// let found = order().completions("select f")?;
    /// assert_eq!(Vec::from_iter(found.iter().map(|it| it.text())), [Some("first"), Some("from")]);
    /// assert_eq!((found[0].start(), found[0].rules()), (7, &["order".to_owned()][..]));
    /// # Ok::<(), spinney::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Syntax`](ErrorKind::Syntax) if no sentence starts with `prefix`, and [`Limit`](ErrorKind::Limit).
    pub fn completions<'i, I: Input + ?Sized, S>(
        &self,
        prefix: &'i I,
    ) -> Result<Vec<Completion>, Error>
    where
        R: Rule<&'i I, S>,
    {
        self.call(prefix, self.meter(), |call| {
            match completions(
                (call.request.plan, call.request.entry),
                call.request.given,
                &mut call.meter,
            )? {
                Some(found) if !found.is_empty() => Ok(found),
                Some(_) => call
                    .recognize()
                    .or_else(|error| if error.is_incomplete() { Ok(()) } else { Err(error) })
                    .map(|()| Vec::new()),
                None => call.recognize().map(|()| Vec::new()),
            }
        })
    }
}
