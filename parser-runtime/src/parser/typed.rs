//! The calls for whole input, with their types.

use super::call::{Call, Evaluate};
use super::handle::Parser;
use crate::engine::Engine;
use crate::error::{Error, ErrorKind};
use crate::forest::{Forest, Postorders};
use crate::input::{Elements, Given, Text};
use crate::support::{Event, Meter};
use crate::tree::Tree;
use crate::value::{Input, Rule, Steps, Untyped};
use alloc::vec::Vec;
use core::borrow::BorrowMut;
use core::marker::PhantomData;
use core::ops::Range;
use spinney_compiled::{FunctionId, Haystack};

// Methods without a state name their value `T`: with `R::Value`, rustc would answer a call on a
// grammar that has a state with "no such method" instead of the notes on `Rule`.
impl<R: ?Sized + Untyped> Parser<R> {
    /// The engine that [`Engine::Auto`] uses for this rule.
    ///
    /// It is `Ascent` exactly if the rule has no conflict. Else it is `Glr` if the grammar's
    /// LR automaton is of ordinary size and few of its states have conflicts, and else `Curtail`.
    /// `Glr` hands an input that proves densely ambiguous over to `Curtail`.
    ///
    /// [`Parser`] has an example.
    pub fn auto_engine(&self) -> Engine {
        let (plan, entry) = self.rule().entry();
        Engine::suiting(plan.strategy(entry))
    }

    /// The value of the only tree.
    ///
    /// [`Parser`] has an example.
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
    /// [`Parser`] has an example.
    ///
    /// # Errors
    /// As for `parse`. Actions may have changed the state for part of an input that then gives an
    /// error.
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
    /// [`Parser`] has an example.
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
    /// [`Parser`] has an example.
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
    /// [`Parser`] has an example.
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
    /// [`Parser`] has an example.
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
    /// [`Parser`] has an example.
    ///
    /// # Errors
    /// Only those that all methods share.
    pub fn forest<'i, I: Input + ?Sized, S>(&self, input: &'i I) -> Result<Forest, Error>
    where
        R: Rule<&'i I, S>,
    {
        self.call(input, self.meter(), |call| call.forest(&self.limits))
    }

    /// Whether the input has a tree. No action runs.
    ///
    /// [`Parser`] has an example.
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
    /// [`Parser`] has an example.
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
    /// [`Parser`] has an example.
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
        self.call(input, self.meter(), |call| {
            call.traced(hook).map(|parsed| call.forest_of(parsed, &self.limits))
        })
    }

    /// The value of a tree taken from this parser's forest of `input`.
    ///
    /// [`Parser`] has an example.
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
    /// [`Parser`] has an example.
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
    pub(super) fn meter(&self) -> Meter {
        Meter::new(&self.limits)
    }

    #[inline]
    pub(super) fn call<'i, I: Input + ?Sized, S, T>(
        &self,
        input: &'i I,
        meter: Meter,
        work: impl FnOnce(&mut Call) -> Result<T, Error>,
    ) -> Result<T, Error>
    where
        R: Rule<&'i I, S>,
    {
        self.call_as(input, true, meter, work)
    }

    /// Unless it `marks`, the lines of a grammar with `layout` are not looked for.
    pub(super) fn call_as<'i, I: Input + ?Sized, S, T>(
        &self,
        input: &'i I,
        marks: bool,
        mut meter: Meter,
        work: impl FnOnce(&mut Call) -> Result<T, Error>,
    ) -> Result<T, Error>
    where
        R: Rule<&'i I, S>,
    {
        if let Some(fault) = self.rule().fault() {
            return Err(Error::unplaced(ErrorKind::Grammar, fault));
        }
        let (haystack, len) = match input.text_or_len() {
            Ok(text) => (text.into(), None),
            Err(len) => self
                .rule()
                .bytes(input)
                .map_or((Haystack::default(), Some(len)), |bytes| (bytes.into(), None)),
        };
        let slice = len.map(|len| Slice { rule: self.rule(), input, len, state: PhantomData });
        let marked = if marks {
            (self.linked.mark)(self.rule().entry().0, haystack.text, &mut meter)?
        } else {
            None
        };
        let given = Given {
            text: Text { given: haystack, marked: marked.as_ref() },
            elements: slice.as_ref().map(|slice| slice as &dyn Elements),
        };
        let shortcut = (self.engine == Engine::Auto).then(|| self.rule().shortcut()).flatten();
        work(
            &mut Call::new(self.rule().entry(), (self.engine, self.linked.engines), given, meter)
                .by(shortcut),
        )
    }

    /// The value that `work` has evaluated.
    fn value<'i, I: Input + ?Sized, S>(
        &self,
        input: &'i I,
        state: &mut S,
        meter: Meter,
        work: impl FnOnce(&mut Call, Evaluate) -> Result<(), Error>,
    ) -> Result<R::Value, Error>
    where
        R: Rule<&'i I, S>,
    {
        let value = self.any_value(input, state, meter, work)?;
        Ok(value.expect("a call that succeeds has evaluated a tree"))
    }

    /// The same, where `work` may find nothing to evaluate.
    fn any_value<'i, I: Input + ?Sized, S>(
        &self,
        input: &'i I,
        state: &mut S,
        meter: Meter,
        work: impl FnOnce(&mut Call, Evaluate) -> Result<(), Error>,
    ) -> Result<Option<R::Value>, Error>
    where
        R: Rule<&'i I, S>,
    {
        let mut value = None;
        let mut evaluate = |steps: &mut Steps| {
            self.rule().evaluate(steps, input, state).map(|made| value = Some(made))
        };
        self.call(input, meter, |call| work(call, &mut evaluate))?;
        Ok(value)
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
            None => self.value_unless_direct(input, state, (only, true), meter),
        }
    }

    /// The first value, by any way but direct code without conflicts.
    pub(super) fn value_unless_direct<'i, I: Input + ?Sized, S>(
        &self,
        input: &'i I,
        state: &mut S,
        (only, explains): (bool, bool),
        meter: Meter,
    ) -> Result<R::Value, Error>
    where
        R: Rule<&'i I, S>,
    {
        let (rule, mut value) = (self.rule(), None);
        self.call(input, meter, |call| {
            call.request.explains = explains;
            if self.engine == Engine::Auto && rule.probes() {
                (self.linked.run_direct)(call, only, &mut |meter, probe| {
                    rule.direct_probing(input, state, meter, probe).map(|made| value = Some(made))
                })
            } else {
                let tables = (rule.follows_tables(), rule.silent_reducts());
                (self.linked.evaluate_first)(call, tables, only, &mut |steps| {
                    rule.evaluate(steps, input, state).map(|made| value = Some(made))
                })
            }
        })?;
        Ok(value.expect("a call that succeeds has made a value"))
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
        let (parser, mut trees) = (self.clone(), Postorders::default());
        Ok(core::iter::from_fn(move || {
            if trees.is_finished() {
                return None;
            }
            let next = |call: &mut Call, evaluate: Evaluate| {
                call.evaluate_next((&parsed, &mut trees), evaluate)
            };
            parser.any_value(input, state.borrow_mut(), parser.meter(), next).transpose()
        }))
    }
}

/// A slice, with the rule that can look into it.
struct Slice<'a, R: ?Sized, In, S> {
    rule: &'a R,
    input: In,
    len: usize,
    state: PhantomData<S>,
}

impl<R: Rule<In, S> + ?Sized, In: Copy, S> Elements for Slice<'_, R, In, S> {
    fn len(&self) -> usize {
        self.len
    }

    fn classify(&self, at: usize, terminals: &mut Vec<u32>) {
        self.rule.classify(self.input, at, terminals);
    }

    fn satisfy(&self, function: FunctionId, span: Range<usize>) -> bool {
        self.rule.when(self.input, function.0, span)
    }
}
