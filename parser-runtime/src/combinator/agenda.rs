//! Evaluation without native recursion. A combinator puts its parts on an agenda, each with a
//! typed slot for its value, above a task that takes those values and fills its own slot.

use super::syntax::{Shape, Syntax};
use super::walk::Walk;
use super::{TextRule, ValueOf};
use crate::evaluate::{Outcome, Steps};
use crate::limits::Meter;
use crate::parser::Parser;
use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

/// What a waiting task is taken to hold on the heap, with its slots.
const TASK_BYTES: usize = 128;

/// How a combinator makes its value.
pub trait Action<In> {
    /// The value.
    type Value;

    /// Fills `slot`, or adds the tasks that will.
    fn expand<'a>(&self, input: In, slot: Slot<Self::Value>, agenda: &mut Agenda<'a>)
    where
        In: 'a;
}

/// The place for a value that a task has yet to make.
pub struct Slot<T>(Rc<Cell<Option<T>>>);

impl<T> Slot<T> {
    /// The slot twice: to be filled, and to be taken from.
    fn pair() -> (Self, Self) {
        let cell = Rc::new(Cell::new(None));
        (Self(Rc::clone(&cell)), Self(cell))
    }

    pub(super) fn fill(self, value: T) {
        self.0.set(Some(value));
    }

    fn take(self) -> T {
        self.0.take().expect("a task runs after those that it put above itself")
    }
}

type Task<'a> = Box<dyn FnOnce(&mut Agenda<'a>) -> Outcome<()> + 'a>;

/// One evaluation.
pub struct Agenda<'a> {
    pub(super) walk: Walk<'a>,
    tasks: Vec<Task<'a>>,
    meter: &'a mut Meter,
    /// The copy of the input that all trees among the values share.
    text: Option<Arc<str>>,
}

/// The value of the tree in `steps`, which is one of `syntax`.
pub(super) fn evaluate<'i, T>(
    syntax: &Arc<Syntax>,
    action: &dyn Action<&'i str, Value = T>,
    steps: &mut Steps,
    input: &'i str,
) -> Outcome<T> {
    let walk = Walk::new(syntax.compiled(), steps.whole_tape()?);
    let mut agenda =
        Agenda { walk, tasks: Vec::new(), meter: steps.meter, text: steps.text.take() };
    let (slot, value) = Slot::pair();
    action.expand(input, slot, &mut agenda);
    while let Some(task) = agenda.tasks.pop() {
        agenda.meter.charge(8, || agenda.walk.bytes() + agenda.tasks.len() * TASK_BYTES)?;
        task(&mut agenda)?;
    }
    steps.text = agenda.text;
    Ok(value.take())
}

impl<'a> Agenda<'a> {
    /// Has the value of `parser` put into `slot`.
    pub(super) fn visit<'i: 'a, R: TextRule + ?Sized>(
        &mut self,
        parser: Parser<R>,
        input: &'i str,
        slot: Slot<ValueOf<'i, R>>,
    ) {
        self.tasks.push(Box::new(move |agenda| {
            let rule = parser.rule();
            match rule.action().filter(|_| !rule.syntax().is_some_and(|s| agenda.embeds(s))) {
                Some(action) => action.expand(input, slot, agenda),
                None => {
                    let mut steps = Steps::new(rule.entry().0, agenda.walk.foreign(), agenda.meter);
                    steps.text = agenda.text.take();
                    slot.fill(rule.evaluate(&mut steps, input, &mut ())?);
                    agenda.text = steps.text;
                }
            }
            Ok(())
        }));
    }

    /// Has the value of `parser` given to `next`.
    pub(super) fn after<'i: 'a, R: TextRule + ?Sized>(
        &mut self,
        parser: Parser<R>,
        input: &'i str,
        next: impl FnOnce(ValueOf<'i, R>, &mut Self) -> Outcome<()> + 'a,
    ) {
        let (slot, value) = Slot::pair();
        self.tasks.push(Box::new(move |agenda| next(value.take(), agenda)));
        self.visit(parser, input, slot);
    }

    fn embeds(&self, syntax: &Syntax) -> bool {
        matches!(*syntax.shape, Shape::Skip(..))
            && self.walk.compiled.embedded.contains(&syntax.key())
    }
}
