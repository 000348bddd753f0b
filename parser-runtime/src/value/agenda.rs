//! How a rule that is made of other rules gets its value without native recursion. It puts its
//! parts on an agenda, each with a typed slot for its value, above a task that takes those values
//! and fills its own slot.

use super::steps::Outcome;
use crate::chart::Step;
use crate::input::SharedText;
use crate::support::Meter;
use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::Cell;
use core::ops::Range;

/// A part's identity.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Key(pub usize);

/// One tree from the root down. Parts ask in the order of the input, each before its own parts.
pub(crate) trait Descent {
    /// The memory that it holds.
    fn bytes(&self) -> usize;
    /// Where the next thing that is read starts.
    fn start(&self) -> usize;
    /// What has been read since [`start`](Self::start) gave `start`.
    fn since(&self, start: usize) -> Range<usize>;
    /// The span of the next terminal, or if recovery has inserted it, its text.
    fn terminal(&mut self) -> Result<Range<usize>, &'static str>;
    /// Whether the tree takes the left side of this choice.
    fn takes_left(&mut self, or: Key) -> bool;
    /// The number of items in the next repetition.
    fn items(&mut self, allow_empty: bool) -> usize;
    /// Whether this part became a grammar of its own.
    fn embeds(&self, part: Key) -> bool;
    /// The next tree of another grammar, in that grammar's own numbering.
    fn foreign(&mut self) -> Vec<Step>;
}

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
    pub(crate) fn pair() -> (Self, Self) {
        let cell = Rc::new(Cell::new(None));
        (Self(Rc::clone(&cell)), Self(cell))
    }

    pub(crate) fn fill(self, value: T) {
        self.0.set(Some(value));
    }

    pub(crate) fn take(self) -> T {
        self.0.take().expect("a task runs after those that it put above itself")
    }
}

type Task<'a> = Box<dyn FnOnce(&mut Agenda<'a>) -> Outcome<()> + 'a>;

/// One evaluation.
pub struct Agenda<'a> {
    pub(crate) walk: Box<dyn Descent + 'a>,
    pub(crate) tasks: Vec<Task<'a>>,
    pub(crate) meter: &'a mut Meter,
    /// The copy of the input that all trees among the values share.
    pub(crate) text: Option<SharedText>,
}
