//! The runtime's side of evaluation: generated code takes productions from [`Steps`], children
//! first, and keeps the values on stacks of its own.

use super::salvage::{Replacement, Salvage};
use crate::chart::{Spans, Step, StepKind};
use crate::engine::STEPS_AT_ONCE;
use crate::error::{BoxError, Error};
use crate::input::{Marked, SharedText, Text};
use crate::plan::{Extent, Plan};
use crate::support::{Exceeded, Meter, bytes};
use crate::tree::Tree;
use alloc::borrow::Cow;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::Reduct;

/// Why an evaluation gave no value.
pub enum Stop {
    /// The fast path met a syntax error, at about this position.
    Rejected(usize),
    /// The action of the alternative with this span failed.
    Action(BoxError, Range<usize>),
    /// A limit was reached.
    Exceeded(Exceeded),
    /// The general engine, to which a probe turned, gave this.
    Failed(Error),
}

impl From<Exceeded> for Stop {
    fn from(exceeded: Exceeded) -> Self {
        Self::Exceeded(exceeded)
    }
}

/// What an evaluation gives.
pub type Outcome<T> = Result<T, Stop>;

/// The table-driven fast path, writing a postorder piece by piece.
pub(crate) trait Feed {
    /// Replaces the postorder by the next piece, of about so many steps, and says whether more may come.
    fn refill(
        &mut self,
        room: (&mut Vec<Step>, usize),
        meter: &mut Meter,
        held: usize,
    ) -> Outcome<bool>;
}

/// One tree's productions, children first, with the spans of their symbols.
pub struct Steps<'a> {
    pub(crate) plan: &'a Arc<Plan>,
    pub(crate) postorder: Cow<'a, [Step]>,
    pub(crate) meter: &'a mut Meter,
    /// A copy of the input, for the trees among the values to share.
    #[cfg_attr(not(feature = "build"), expect(dead_code))]
    pub(crate) text: Option<SharedText>,
    /// If there is one, positions are not the caller's offsets.
    pub(crate) marked: Option<&'a Arc<Marked>>,
    /// The tree itself, instead of its steps, for a rule with a shortcut.
    pub(crate) tree: Option<Tree>,
    feed: Option<&'a mut dyn Feed>,
    /// For a repaired tree, what is given up of it.
    pub(crate) salvage: Option<Salvage<'a>>,
    /// With a feed, the ids on the postorder are those of these reducts.
    reducts: &'a [Reduct],
    next: usize,
    /// By places in the text without markers, of which so many were read.
    spans: Vec<(u32, u32)>,
    markers: u32,
    current: Option<Current>,
}

/// The production that was given last.
#[derive(Clone, Copy, Default)]
struct Current {
    /// Where the spans of its symbols start.
    first: usize,
    /// If it is empty, it is by positions.
    span: (u32, u32),
}

impl<'a> Steps<'a> {
    pub(crate) fn new(
        plan: &'a Arc<Plan>,
        postorder: impl Into<Cow<'a, [Step]>>,
        meter: &'a mut Meter,
    ) -> Self {
        Self {
            plan,
            postorder: postorder.into(),
            meter,
            text: None,
            tree: None,
            marked: None,
            feed: None,
            salvage: None,
            reducts: &[],
            next: 0,
            spans: Vec::new(),
            markers: 0,
            current: None,
        }
    }

    pub(crate) fn fed(
        plan: &'a Arc<Plan>,
        reducts: &'a [Reduct],
        feed: &'a mut dyn Feed,
        meter: &'a mut Meter,
    ) -> Self {
        Self { feed: Some(feed), reducts, ..Self::new(plan, Vec::new(), meter) }
    }

    /// The next production's id, unless the tree is complete.
    #[inline]
    pub fn next_production(&mut self) -> Outcome<Option<u32>> {
        if let Some(Current { first, span }) = self.current.take() {
            self.spans.truncate(first);
            self.spans.push(span);
        }
        loop {
            let Some(&step) = self.postorder.get(self.next) else {
                if self.refill()? { continue } else { return Ok(None) }
            };
            self.next += 1;
            match step.kind() {
                StepKind::Read(terminal) => {
                    // Every marker is read as a terminal, so a count of them undoes their shift. A
                    // repaired tree is at the caller's offsets already.
                    let (extent, start) =
                        (self.plan.extents[terminal.index()], step.start - self.markers);
                    let end = if extent == Extent::Text { step.end - self.markers } else { start };
                    self.markers += u32::from(extent == Extent::Marker && self.marked.is_some());
                    self.spans.push((start, end));
                }
                StepKind::Apply(id) => {
                    self.meter.charge(8, || bytes(&self.spans))?;
                    let symbols = match self.reducts.get(id.index()) {
                        Some(reduct) => &reduct.symbols,
                        None => &self.plan.grammar[id].symbols,
                    };
                    let first = self.spans.len() - symbols.len();
                    let span = Spans::covered(&self.spans[first..], step.end);
                    self.current = Some(Current { first, span });
                    return Ok(Some(id.0));
                }
            }
        }
    }

    /// Takes the outcome of the productions so far, and says which rule, if any, takes its
    /// `#[recover]` value before they go on.
    pub fn replacement(&mut self, outcome: Outcome<()>) -> Outcome<Option<Replacement>> {
        let Some(salvage) = &mut self.salvage else { return outcome.map(|()| None) };
        let (last, replacement) = match outcome {
            Ok(()) => match salvage.give_up(None) {
                Some(hole) => hole,
                None => return Ok(None),
            },
            Err(Stop::Action(error, span)) => match salvage.give_up(Some(self.next - 1)) {
                Some(around) => {
                    salvage.failures.push((error, span));
                    around
                }
                None => return Err(Stop::Action(error, span)),
            },
            Err(other) => return Err(other),
        };
        let (within, clear) = (&salvage.steps[..=last], salvage.clear());
        // Only the spans of what is given up are kept.
        self.postorder = within.into();
        while self.next_production()?.is_some() {}
        self.postorder = clear.into();
        Ok(Some(replacement))
    }

    /// The whole tree at once, instead of production by production.
    pub(crate) fn whole_postorder(&mut self) -> Outcome<Vec<Step>> {
        let mut postorder = core::mem::take(&mut self.postorder).into_owned();
        let Some(feed) = self.feed.take() else { return Ok(postorder) };
        feed.refill((&mut postorder, usize::MAX), self.meter, 0)?;
        Ok(crate::chart::restore_helpers(&self.plan.grammar, self.reducts, postorder))
    }

    #[cold]
    fn refill(&mut self) -> Outcome<bool> {
        let Some(feed) = &mut self.feed else { return Ok(false) };
        self.next = 0;
        if !feed.refill((self.postorder.to_mut(), STEPS_AT_ONCE), self.meter, bytes(&self.spans))? {
            self.feed = None;
        }
        Ok(true)
    }

    #[inline]
    fn offsets(&self, start: u32, end: u32) -> Range<usize> {
        match self.marked {
            Some(marked) if marked.has_crlfs() => marked.with_crlfs(start)..marked.with_crlfs(end),
            _ => start as usize..end as usize,
        }
    }

    /// The same steps, at the positions of `text`.
    pub(crate) fn over(self, text: Text<'a>) -> Self {
        Self { marked: text.marked, ..self }
    }

    /// The span of the current production.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        match (self.current.unwrap_or_default().span, self.marked) {
            ((start, end), Some(marked)) if start == end => marked.span(start, end),
            ((start, end), _) => self.offsets(start, end),
        }
    }

    /// The span of one of the current production's terminals.
    #[inline]
    pub fn terminal(&self, place: usize) -> Range<usize> {
        let (start, end) = self.spans[self.current.unwrap_or_default().first + place];
        self.offsets(start, end)
    }
}
