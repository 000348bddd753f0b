//! What an engine did, for those who ask.

use core::fmt;
use core::ops::Range;
use spinney_compiled::Symbol;

/// One thing that an engine did. See [`Parser::trace`](crate::Parser::trace).
///
/// # Example
///
/// ```
/// use spinney::{Engine, EventKind};
///
/// spinney::grammar! { pub list ::= list "," "x" | "x"; }
///
/// let mut completed = Vec::new();
/// list().engine(Engine::Glr).trace("x,x", |event| {
///     if event.kind() == EventKind::Complete {
///         completed.push((event.name().to_owned(), event.span()));
///     }
/// })?;
/// assert_eq!(completed, [("list".to_owned(), 0..1), ("list".to_owned(), 0..3)]);
/// # Ok::<(), spinney::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Event<'a> {
    pub(crate) kind: EventKind,
    pub(crate) name: &'a str,
    pub(crate) span: Range<usize>,
}

/// The kinds of [`Event`].
///
/// [`Event`](crate::Event) has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EventKind {
    /// A rule was called at a position. For recursive ascent: the state after this symbol was.
    Call,
    /// A left-recursive call was cut short.
    Curtail,
    /// A call took its results from the memo table.
    Reuse,
    /// A rule was found to cover the span; in an LR engine, a reduction.
    Complete,
    /// A terminal was read.
    Shift,
    /// After this symbol, the stack went on in several ways.
    Split,
    /// Two stacks met again after this symbol.
    Merge,
    /// A line of the search ended at the span's end, within this rule or after this symbol.
    DeadEnd,
    /// The general LR engine found the input too ambiguous, and `Auto` began again top-down.
    Restart,
}

impl<'a> Event<'a> {
    /// What happened.
    ///
    /// [`Event`] has an example.
    pub fn kind(&self) -> EventKind {
        self.kind
    }

    /// The rule or terminal, as the grammar spells it.
    ///
    /// [`Event`] has an example.
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// Where, in bytes or elements. These are the engine's positions, which lie after skipped text.
    ///
    /// [`Event`] has an example.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

impl fmt::Display for Event<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { kind, name, span } = self;
        let verb = match kind {
            EventKind::Call => "call",
            EventKind::Curtail => "curtail",
            EventKind::Reuse => "reuse",
            EventKind::Complete => "complete",
            EventKind::Shift => "shift",
            EventKind::Split => "split after",
            EventKind::Merge => "merge after",
            EventKind::DeadEnd => "dead end",
            EventKind::Restart => "restart",
        };
        if span.is_empty() {
            write!(f, "{verb} {name} at {}", span.start)
        } else {
            write!(f, "{verb} {name} {span:?}")
        }
    }
}

/// Where engines send their events. Engines are compiled once for each, so `Off` costs nothing.
pub(crate) trait Tracer {
    const ON: bool = true;

    fn event(&mut self, kind: EventKind, symbol: Symbol, start: u32, end: u32);
}

pub(crate) struct Off;

impl Tracer for Off {
    const ON: bool = false;

    #[inline(always)]
    fn event(&mut self, _: EventKind, _: Symbol, _: u32, _: u32) {}
}

impl<F: FnMut(EventKind, Symbol, u32, u32)> Tracer for F {
    fn event(&mut self, kind: EventKind, symbol: Symbol, start: u32, end: u32) {
        self(kind, symbol, start, end);
    }
}
