//! Works off the agenda of a combinator's tree.

use super::rules::{TextRule, ValueOf};
use super::syntax::{Shape, Syntax};
use super::walk::Walk;
use crate::parser::Parser;
use crate::value::{Action, Agenda, Outcome, Slot, Steps};
use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

/// What a waiting task is taken to hold on the heap, with its slots.
const TASK_BYTES: usize = 128;

/// The value of the tree in `steps`, which is one of `syntax`.
pub(super) fn evaluate<'i, T>(
    syntax: &Arc<Syntax>,
    action: &dyn Action<&'i str, Value = T>,
    steps: &mut Steps,
    input: &'i str,
) -> Outcome<T> {
    let walk = Box::new(Walk::new(syntax.compiled(), steps.whole_postorder()?));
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
            match rule.action().filter(|_| !Syntax::own(rule).is_some_and(|s| agenda.embeds(s))) {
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
        matches!(*syntax.shape, Shape::Skip(..)) && self.walk.embeds(syntax.key())
    }
}
