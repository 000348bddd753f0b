//! How each combinator makes its value from those of its parts.

use super::rules::{TextRule, ValueOf};
use crate::error::BoxError;
use crate::parser::Parser;
use crate::value::{Action, Agenda, Key, Slot, Stop};
use alloc::sync::{Arc, Weak};
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::Range;
use std::sync::OnceLock;

/// The text of a terminal, or with `false` of the empty string.
pub(super) struct Read(pub bool);

impl<'i> Action<&'i str> for Read {
    type Value = &'i str;

    fn expand<'a>(&self, input: &'i str, slot: Slot<&'i str>, agenda: &mut Agenda<'a>)
    where
        &'i str: 'a,
    {
        let start = agenda.walk.start();
        let span = if self.0 { agenda.walk.terminal() } else { Ok(start..start) };
        slot.fill(span.map_or_else(|inserted| inserted, |span| &input[span]));
    }
}

pub(super) struct Pure<F>(pub F);

impl<'i, T, F: Fn() -> T> Action<&'i str> for Pure<F> {
    type Value = T;

    fn expand<'a>(&self, _: &'i str, slot: Slot<T>, _: &mut Agenda<'a>)
    where
        &'i str: 'a,
    {
        slot.fill(self.0());
    }
}

pub(super) struct Same<R: ?Sized + 'static>(pub Parser<R>);

impl<'i, R: TextRule + ?Sized> Action<&'i str> for Same<R> {
    type Value = ValueOf<'i, R>;

    fn expand<'a>(&self, input: &'i str, slot: Slot<Self::Value>, agenda: &mut Agenda<'a>)
    where
        &'i str: 'a,
    {
        agenda.visit(self.0.clone(), input, slot);
    }
}

pub(super) struct Again<R: ?Sized + 'static>(pub Weak<OnceLock<Parser<R>>>);

impl<'i, R: TextRule + ?Sized> Action<&'i str> for Again<R> {
    type Value = ValueOf<'i, R>;

    fn expand<'a>(&self, input: &'i str, slot: Slot<Self::Value>, agenda: &mut Agenda<'a>)
    where
        &'i str: 'a,
    {
        let body = self.0.upgrade().and_then(|body| body.get().cloned());
        agenda.visit(body.expect("a parser that has a tree owns its bodies"), input, slot);
    }
}

/// Gives a value of `V`. The function also takes the whole input and the span.
pub(super) struct Convert<R: ?Sized + 'static, V: ?Sized, F> {
    pub inner: Parser<R>,
    pub function: Arc<F>,
    pub values: PhantomData<fn(&V)>,
}

impl<'i, R, V, F> Action<&'i str> for Convert<R, V, F>
where
    R: TextRule + ?Sized,
    V: TextRule + ?Sized,
    F: Fn(ValueOf<'i, R>, &'i str, Range<usize>) -> Result<ValueOf<'i, V>, BoxError> + 'static,
{
    type Value = ValueOf<'i, V>;

    fn expand<'a>(&self, input: &'i str, slot: Slot<Self::Value>, agenda: &mut Agenda<'a>)
    where
        &'i str: 'a,
    {
        let (function, start) = (Arc::clone(&self.function), agenda.walk.start());
        agenda.after(self.inner.clone(), input, move |value, agenda| {
            let span = agenda.walk.since(start);
            let made = function(value, input, span.clone());
            made.map(|value| slot.fill(value)).map_err(|error| Stop::Action(error, span))
        });
    }
}

pub(super) struct Then<A: ?Sized + 'static, B: ?Sized + 'static>(pub Parser<A>, pub Parser<B>);

impl<'i, A: TextRule + ?Sized, B: TextRule + ?Sized> Action<&'i str> for Then<A, B> {
    type Value = (ValueOf<'i, A>, ValueOf<'i, B>);

    fn expand<'a>(&self, input: &'i str, slot: Slot<Self::Value>, agenda: &mut Agenda<'a>)
    where
        &'i str: 'a,
    {
        let second = self.1.clone();
        agenda.after(self.0.clone(), input, move |left, agenda| {
            agenda.after(second, input, move |right, _| {
                slot.fill((left, right));
                Ok(())
            });
            Ok(())
        });
    }
}

pub(super) struct Or<A: ?Sized + 'static, B: ?Sized + 'static> {
    pub key: Key,
    pub left: Parser<A>,
    pub right: Parser<B>,
}

impl<'i, A, B> Action<&'i str> for Or<A, B>
where
    A: TextRule + ?Sized,
    B: for<'any> crate::value::Rule<&'any str, Value = ValueOf<'any, A>> + ?Sized,
{
    type Value = ValueOf<'i, A>;

    fn expand<'a>(&self, input: &'i str, slot: Slot<Self::Value>, agenda: &mut Agenda<'a>)
    where
        &'i str: 'a,
    {
        if agenda.walk.takes_left(self.key) {
            agenda.visit(self.left.clone(), input, slot);
        } else {
            agenda.visit(self.right.clone(), input, slot);
        }
    }
}

pub(super) struct Repeat<R: ?Sized + 'static, S: ?Sized + 'static> {
    pub item: Parser<R>,
    pub separator: Option<Parser<S>>,
    pub allow_empty: bool,
}

impl<'i, R: TextRule + ?Sized, S: TextRule + ?Sized> Action<&'i str> for Repeat<R, S> {
    type Value = Vec<ValueOf<'i, R>>;

    fn expand<'a>(&self, input: &'i str, slot: Slot<Self::Value>, agenda: &mut Agenda<'a>)
    where
        &'i str: 'a,
    {
        let count = agenda.walk.items(self.allow_empty);
        let repeat = Self { item: self.item.clone(), separator: self.separator.clone(), ..*self };
        repeat.extend(Vec::with_capacity(count), count, input, slot, agenda);
    }
}

impl<R: TextRule + ?Sized, S: TextRule + ?Sized> Repeat<R, S> {
    fn extend<'a, 'i: 'a>(
        self,
        mut items: Vec<ValueOf<'i, R>>,
        count: usize,
        input: &'i str,
        slot: Slot<Vec<ValueOf<'i, R>>>,
        agenda: &mut Agenda<'a>,
    ) {
        if items.len() == count {
            return slot.fill(items);
        }
        let separator = self.separator.as_ref().filter(|_| !items.is_empty()).cloned();
        agenda.after(self.item.clone(), input, move |item, agenda| {
            items.push(item);
            self.extend(items, count, input, slot, agenda);
            Ok(())
        });
        // What is added last runs first.
        if let Some(separator) = separator {
            agenda.after(separator, input, |_, _| Ok(()));
        }
    }
}
