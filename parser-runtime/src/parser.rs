//! The typed face of a grammar.

use crate::call::Call;
use crate::combinator::Owners;
use crate::engine::Engine;
use crate::error::{Error, ErrorKind};
use crate::evaluate::{Outcome, Steps};
use crate::forest::{Forest, Tapes};
use crate::limits::{Limits, Meter};
use crate::rule::{Input, Rule, Untyped};
use crate::source::Given;
use crate::trace::Event;
use crate::tree::Tree;
use std::borrow::BorrowMut;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

/// A rule of a grammar, ready to parse.
///
/// It comes from a function that `grammar!` made, from combinators, or from a
/// [`Grammar`](crate::Grammar). `R` is a [`Rule`], which names its input, state and value. A
/// parser is cheap to clone, can be shared between threads, and borrows no input.
///
/// Every method that takes an input gives a [`Limit`](crate::ErrorKind::Limit) error if it
/// exceeds the parser's [`Limits`], and all but [`prefixes`](Self::prefixes) give a
/// [`Syntax`](crate::ErrorKind::Syntax) error if the input has no tree.
#[must_use]
pub struct Parser<R: ?Sized + 'static> {
    rule: Handle<R>,
    engine: Engine,
    pub(crate) limits: Limits,
}

enum Handle<R: ?Sized + 'static> {
    Static(&'static R),
    Shared(Arc<R>, Owners),
}

impl<R: ?Sized> Parser<R> {
    #[doc(hidden)]
    #[inline]
    pub const fn __from_static(rule: &'static R) -> Self {
        Self { rule: Handle::Static(rule), engine: Engine::Auto, limits: Limits::DEFAULT }
    }

    pub(crate) fn from_shared(rule: Arc<R>) -> Self {
        Self::from_owned(rule, Owners::default())
    }

    pub(crate) fn from_owned(rule: Arc<R>, owners: Owners) -> Self {
        Self { rule: Handle::Shared(rule, owners), engine: Engine::Auto, limits: Limits::DEFAULT }
    }

    pub(crate) fn without_owners(mut self) -> (Self, Owners) {
        let owners = match &mut self.rule {
            Handle::Static(_) => Owners::default(),
            Handle::Shared(_, owners) => std::mem::take(owners),
        };
        (self, owners)
    }

    pub(crate) fn configured_as<O: ?Sized>(self, other: &Parser<O>) -> Self {
        Self { engine: other.engine, limits: other.limits.clone(), ..self }
    }

    #[inline]
    pub(crate) fn rule(&self) -> &R {
        match &self.rule {
            Handle::Static(rule) => rule,
            Handle::Shared(rule, _) => rule,
        }
    }

    /// The same parser on another engine.
    pub fn engine(&self, engine: Engine) -> Self {
        Self { engine, ..self.clone() }
    }

    /// The same parser with other limits.
    pub fn limits(&self, limits: Limits) -> Self {
        Self { limits, ..self.clone() }
    }
}

// Methods without a state name their value `T`: with `R::Value`, rustc would answer a call on a
// grammar that has a state with "no such method" instead of the notes on `Rule`.
impl<R: ?Sized + Untyped> Parser<R> {
    /// The engine that [`Engine::Auto`] uses for this rule.
    ///
    /// It is `Ascent` exactly if the rule takes the fast path. Else it is `Glr` if the grammar's
    /// LR automaton is of ordinary size and few of its states have conflicts, and else `Curtail`.
    /// `Glr` hands an input that proves densely ambiguous over to `Curtail`.
    pub fn auto_engine(&self) -> Engine {
        let (plan, entry) = self.rule().entry();
        plan.auto_engine(entry)
    }

    /// The value of the only tree.
    ///
    /// # Errors
    /// [`Ambiguous`](crate::ErrorKind::Ambiguous) if there are several trees, and else
    /// [`Action`](crate::ErrorKind::Action) for the first action that fails.
    #[inline]
    pub fn parse<'i, I: Input + ?Sized, T>(&self, input: &'i I) -> Result<T, Error>
    where
        R: Rule<&'i I, Value = T>,
    {
        self.first_value(input, &mut (), true)
    }

    /// [`parse`](Self::parse) for a grammar with `state`.
    ///
    /// # Errors
    /// As for `parse`. Actions may have changed the state for part of an input that is then rejected.
    #[inline]
    pub fn parse_with<'i, I: Input + ?Sized, S>(
        &self,
        input: &'i I,
        state: &mut S,
    ) -> Result<R::Value, Error>
    where
        R: Rule<&'i I, S>,
    {
        self.first_value(input, state, true)
    }

    /// The value of the first tree.
    ///
    /// # Errors
    /// [`Action`](crate::ErrorKind::Action) for the first of its actions that fails.
    #[inline]
    pub fn parse_first<'i, I: Input + ?Sized, T>(&self, input: &'i I) -> Result<T, Error>
    where
        R: Rule<&'i I, Value = T>,
    {
        self.first_value(input, &mut (), false)
    }

    /// [`parse_first`](Self::parse_first) for a grammar with `state`.
    ///
    /// # Errors
    /// As for `parse_first`.
    #[inline]
    pub fn parse_first_with<'i, I: Input + ?Sized, S>(
        &self,
        input: &'i I,
        state: &mut S,
    ) -> Result<R::Value, Error>
    where
        R: Rule<&'i I, S>,
    {
        self.first_value(input, state, false)
    }

    /// The value of every tree, lazily and in order. The limits apply to each tree afresh.
    ///
    /// # Errors
    /// An action that fails spoils only its own tree's item.
    pub fn parse_all<'i, I: Input + ?Sized, T>(
        &self,
        input: &'i I,
    ) -> Result<impl Iterator<Item = Result<T, Error>> + use<'i, I, T, R>, Error>
    where
        R: Rule<&'i I, Value = T>,
    {
        self.all_values(input, ())
    }

    /// [`parse_all`](Self::parse_all) for a grammar with `state`, which all trees share.
    ///
    /// # Errors
    /// As for `parse_all`.
    pub fn parse_all_with<'i, 's, I: Input + ?Sized, S>(
        &self,
        input: &'i I,
        state: &'s mut S,
    ) -> Result<impl Iterator<Item = Result<R::Value, Error>> + use<'i, 's, I, S, R>, Error>
    where
        R: Rule<&'i I, S>,
    {
        self.all_values::<I, S, _>(input, state)
    }

    /// Every tree, packed. No action runs.
    ///
    /// # Errors
    /// Only those that all methods share.
    pub fn forest<'i, I: Input + ?Sized, S>(&self, input: &'i I) -> Result<Forest, Error>
    where
        R: Rule<&'i I, S>,
    {
        let parsed = self.call(input, self.meter(), |call| call.parsed())?;
        Ok(Forest::new(parsed, text_of(input), &self.limits))
    }

    /// Whether the input has a tree. No action runs.
    ///
    /// # Errors
    /// Only those that all methods share.
    pub fn recognize<'i, I: Input + ?Sized, S>(&self, input: &'i I) -> Result<(), Error>
    where
        R: Rule<&'i I, S>,
    {
        self.call(input, self.meter(), |call| call.recognize())
    }

    /// The end of each prefix of the input that the rule derives, ascending. There may be none.
    /// Whatever the engine, the search is that of [`Engine::Curtail`].
    ///
    /// # Errors
    /// Only [`Limit`](crate::ErrorKind::Limit).
    pub fn prefixes<'i, I: Input + ?Sized, S>(&self, input: &'i I) -> Result<Vec<usize>, Error>
    where
        R: Rule<&'i I, S>,
    {
        self.call(input, self.meter(), |call| call.prefixes())
    }

    /// [`forest`](Self::forest), telling `hook` each thing that the engine does.
    ///
    /// # Errors
    /// As for `forest`.
    pub fn trace<'i, I: Input + ?Sized, S>(
        &self,
        input: &'i I,
        hook: impl FnMut(Event<'_>),
    ) -> Result<Forest, Error>
    where
        R: Rule<&'i I, S>,
    {
        let parsed = self.call(input, self.meter(), |call| call.traced(hook))?;
        Ok(Forest::new(parsed, text_of(input), &self.limits))
    }

    /// The value of a tree taken from this parser's forest of `input`.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) for any other tree, and
    /// [`Action`](crate::ErrorKind::Action) for the first action that fails.
    pub fn evaluate<'i, I: Input + ?Sized, T>(&self, input: &'i I, tree: &Tree) -> Result<T, Error>
    where
        R: Rule<&'i I, Value = T>,
    {
        self.evaluate_with(input, tree, &mut ())
    }

    /// [`evaluate`](Self::evaluate) for a grammar with `state`.
    ///
    /// # Errors
    /// As for `evaluate`.
    pub fn evaluate_with<'i, I: Input + ?Sized, S>(
        &self,
        input: &'i I,
        tree: &Tree,
        state: &mut S,
    ) -> Result<R::Value, Error>
    where
        R: Rule<&'i I, S>,
    {
        self.value(input, state, self.meter(), |call, evaluate| call.evaluate_tree(tree, evaluate))
    }

    #[inline]
    fn meter(&self) -> Meter {
        Meter::new(&self.limits)
    }

    fn call<'i, I: Input + ?Sized, S, T>(
        &self,
        input: &'i I,
        meter: Meter,
        work: impl FnOnce(&mut Call) -> Result<T, Error>,
    ) -> Result<T, Error>
    where
        R: Rule<&'i I, S>,
    {
        if let Some(fault) = self.rule().fault() {
            return Err(Error::unplaced(ErrorKind::Grammar, fault));
        }
        let classify = |at, terminals: &mut Vec<u32>| self.rule().classify(input, at, terminals);
        let given =
            input.text_or_len().map_or_else(|len| Given::Elements(len, &classify), Given::Text);
        work(&mut Call::new(self.rule().entry(), self.engine, given, meter))
    }

    /// The value that `work` has evaluated.
    fn value<'i, I: Input + ?Sized, S>(
        &self,
        input: &'i I,
        state: &mut S,
        meter: Meter,
        work: impl FnOnce(&mut Call, &mut dyn FnMut(&mut Steps) -> Outcome<()>) -> Result<(), Error>,
    ) -> Result<R::Value, Error>
    where
        R: Rule<&'i I, S>,
    {
        let mut value = None;
        let mut evaluate = |steps: &mut Steps| {
            self.rule().evaluate(steps, input, state).map(|made| value = Some(made))
        };
        self.call(input, meter, |call| work(call, &mut evaluate))?;
        Ok(value.expect("a call that succeeds has evaluated a tree"))
    }

    #[inline]
    fn first_value<'i, I: Input + ?Sized, S>(
        &self,
        input: &'i I,
        state: &mut S,
        only: bool,
    ) -> Result<R::Value, Error>
    where
        R: Rule<&'i I, S>,
    {
        let mut meter = self.meter();
        match (self.engine == Engine::Auto)
            .then(|| self.rule().direct(input, state, &mut meter))
            .flatten()
        {
            Some(Ok(value)) => Ok(value),
            Some(Err(stop)) => self.call(input, meter, |call| Err(call.explain_early(stop))),
            None => {
                let follows_tables = self.rule().follows_tables();
                self.value(input, state, meter, |call, evaluate| {
                    call.evaluate_first(follows_tables, only, evaluate)
                })
            }
        }
    }

    fn all_values<'i, I: Input + ?Sized, S, B: BorrowMut<S>>(
        &self,
        input: &'i I,
        mut state: B,
    ) -> Result<impl Iterator<Item = Result<R::Value, Error>> + use<'i, I, S, B, R>, Error>
    where
        R: Rule<&'i I, S>,
    {
        let parsed = self.call(input, self.meter(), |call| call.parsed())?;
        let (parser, mut tapes) = (self.clone(), Tapes::default());
        Ok(std::iter::from_fn(move || {
            let mut meter = parser.meter();
            let tape = tapes.next(&parsed, text_of(input), &mut meter).transpose()?;
            Some(tape.map_err(Error::from).and_then(|tape| {
                parser.value(input, state.borrow_mut(), meter, |call, evaluate| {
                    call.evaluate_tape(tape, evaluate)
                })
            }))
        }))
    }
}

fn text_of<I: Input + ?Sized>(input: &I) -> &str {
    input.text_or_len().unwrap_or_default()
}

impl<R: ?Sized> Clone for Parser<R> {
    fn clone(&self) -> Self {
        let rule = match &self.rule {
            Handle::Static(rule) => Handle::Static(*rule),
            Handle::Shared(rule, owners) => Handle::Shared(Arc::clone(rule), owners.clone()),
        };
        Self { rule, engine: self.engine, limits: self.limits.clone() }
    }
}

impl<R: ?Sized> fmt::Debug for Parser<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser")
            .field("engine", &self.engine)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}

// A call that panics takes all that it was changing with it.
impl<R: ?Sized> UnwindSafe for Parser<R> {}
impl<R: ?Sized> RefUnwindSafe for Parser<R> {}
