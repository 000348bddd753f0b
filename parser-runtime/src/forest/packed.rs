//! Every parse of one input, packed.

use super::count::Count;
use super::forks;
use super::parsed::{Parsed, Postorders};
use super::trimmer::Trimmer;
use super::view::View;
use crate::chart::{Span, Step, trim_terminals};
use crate::engine::Shortcut;
use crate::error::Error;
use crate::input::{Offsets, SharedText, Text};
use crate::plan::Plan;
use crate::support::{Cached, Exceeded, Limits, Meter, Metered, Once};
use crate::tree::Tree;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use spinney_compiled::{Pattern, Symbol};

/// Every parse of one input, packed: a node that several trees have in common is there once.
///
/// A forest owns a copy of its text, and is cheap to clone. No method's cost depends on the number
/// of trees, only on the size of the forest and of what it gives.
///
/// A method that gives a `Result` runs under the [`Limits`] of the parser that made the forest,
/// afresh for each call, and gives a [`Limit`](crate::ErrorKind::Limit) error if it exceeds them.
/// The others do whatever work they need.
///
/// # Example
///
/// ```
/// spinney::grammar! { pub sum ::= sum "+" sum | "1"; }
///
/// let forest = sum().forest("1+1+1")?;
/// assert_eq!((forest.text(), forest.count().to_u64()), ("1+1+1", Some(2)));
/// assert_eq!(forest.ambiguities()?[0].span(), 0..5);
/// assert_eq!(forest.table()?.len(), 6);
///
/// let trees: Vec<_> = forest.trees().collect();
/// assert_eq!(forest.nth(1u8)?.as_ref(), trees.get(1));
/// assert!(trees.contains(&forest.random(7)?));
///
/// let starved = sum().forest(&["1"; 50].join("+"))?.limits(spinney::Limits::none().steps(10));
/// assert!(starved.try_count().is_err() && starved.try_trees().next().unwrap().is_err());
/// # Ok::<(), spinney::Error>(())
/// ```
#[derive(Clone)]
pub struct Forest {
    pub(super) shared: Arc<Shared>,
    limits: Limits,
}

pub(super) struct Shared {
    pub(super) plan: Arc<Plan>,
    root: Span,
    chart: ChartSource,
    pub(super) text: SharedText,
    /// What takes part in some parse.
    pub(super) live: Cached<View>,
    /// All that the engine completed.
    pub(super) completed: Cached<View>,
    /// Where spans lie, for a fold that needed no view.
    places: Once<(Trimmer, Offsets)>,
}

enum ChartSource {
    Made(Parsed),
    /// The count and the first tree need no chart, so it is made when something else does.
    Deferred(Shortcut, Cached<Parsed>),
}

impl Shared {
    pub(super) fn parsed(&self, meter: &mut Meter) -> Metered<&Parsed> {
        match &self.chart {
            ChartSource::Made(parsed) => Ok(parsed),
            ChartSource::Deferred(shortcut, parsed) => parsed.get_or_make(meter, |meter| {
                let chart = shortcut.0.chart(self.text.get().as_str(), meter)?;
                Ok(Parsed { plan: Arc::clone(&self.plan), chart, root: self.root })
            }),
        }
    }

    fn shortcut(&self) -> Option<&Shortcut> {
        match &self.chart {
            ChartSource::Made(_) => None,
            ChartSource::Deferred(shortcut, _) => Some(shortcut),
        }
    }

    /// Where the spans that a fold meets lie.
    #[inline]
    pub(super) fn places(&self) -> &(Trimmer, Offsets) {
        self.live.get().map(View::places).unwrap_or_else(|| {
            self.places.get_or_init(|| {
                let text = self.text.get();
                let trimmer = unlimited(|meter| match self.parsed(meter)? {
                    _ if !self.plan.grammar.patterns.iter().any(Pattern::is_blank) => {
                        Ok(Trimmer::default())
                    }
                    parsed if parsed.chart.linear => {
                        forks::trimmer(&self.plan, text, &parsed.chart, meter)
                    }
                    parsed => Ok(Trimmer::new(&parsed.graph(text, meter)?, text)),
                });
                (trimmer, Offsets::new(self.plan.grammar.input, text))
            })
        })
    }
}

/// How far the trees of a forest have been given.
#[derive(Default)]
struct Progress {
    given: usize,
    /// How many of them came from `postorders`.
    read: usize,
    postorders: Postorders,
    has_failed: bool,
}

impl Forest {
    pub(crate) fn new(parsed: Parsed, text: Text, limits: &Limits) -> Self {
        Self::of(Arc::clone(&parsed.plan), parsed.root, ChartSource::Made(parsed), text, limits)
    }

    /// The forest of an input that `shortcut` has accepted.
    pub(crate) fn deferred(
        (plan, root): (&Arc<Plan>, Span),
        shortcut: &Shortcut,
        text: Text,
        limits: &Limits,
    ) -> Self {
        Self::of(
            Arc::clone(plan),
            root,
            ChartSource::Deferred(shortcut.clone(), Cached::default()),
            text,
            limits,
        )
    }

    fn of(plan: Arc<Plan>, root: Span, chart: ChartSource, text: Text, limits: &Limits) -> Self {
        let (live, completed, places) = Default::default();
        let shared =
            Arc::new(Shared { plan, root, chart, text: text.to_shared(), live, completed, places });
        Self { shared, limits: limits.clone() }
    }

    /// The same forest with other limits.
    ///
    /// [`Forest`] has an example.
    #[must_use]
    pub fn limits(&self, limits: Limits) -> Self {
        Self { shared: Arc::clone(&self.shared), limits }
    }

    /// The whole input. It is empty if that was a slice.
    ///
    /// [`Forest`] has an example.
    pub fn text(&self) -> &str {
        self.shared.text.get().as_str()
    }

    /// The exact number of trees.
    ///
    /// [`Forest`] has an example.
    pub fn count(&self) -> Count {
        unlimited(|meter| self.count_metered(meter))
    }

    /// [`count`](Self::count), within the limits.
    ///
    /// [`Forest`] has an example.
    ///
    /// # Errors
    /// Only [`Limit`](crate::ErrorKind::Limit).
    pub fn try_count(&self) -> Result<Count, Error> {
        Ok(self.count_metered(&mut self.meter())?.exact()?)
    }

    fn count_metered(&self, meter: &mut Meter) -> Metered<Count> {
        if let Some(shortcut) = self.shared.shortcut()
            && let Some(count) = shortcut.0.count(self.text(), meter)?
        {
            return Ok(Count::of(count));
        }
        let chart = &self.shared.parsed(meter)?.chart;
        if chart.linear {
            return forks::count(&self.shared.plan, chart, meter).map(Count::of);
        }
        let view = self.live(meter)?;
        if view.graph.is_cyclic() {
            return Ok(Count::Infinite);
        }
        Ok(view.counts(meter)?.count(view.graph.root))
    }

    /// The trees, lazily and in order. Where there are infinitely many, these are the ones in
    /// which no node contains itself and no item repeats on nothing.
    ///
    /// [`Forest`] has an example.
    pub fn trees(&self) -> impl Iterator<Item = Tree> + use<> {
        let (forest, mut progress) = (self.clone(), Progress::default());
        core::iter::from_fn(move || unlimited(|meter| forest.next_tree(&mut progress, meter)))
    }

    /// [`trees`](Self::trees), each within the limits. An error is the last item.
    ///
    /// [`Forest`] has an example.
    pub fn try_trees(&self) -> impl Iterator<Item = Result<Tree, Error>> + use<> {
        let (forest, mut progress) = (self.clone(), Progress::default());
        core::iter::from_fn(move || {
            forest.next_tree(&mut progress, &mut forest.meter()).map_err(Error::from).transpose()
        })
    }

    fn next_tree(&self, progress: &mut Progress, meter: &mut Meter) -> Metered<Option<Tree>> {
        if core::mem::replace(&mut progress.has_failed, true) {
            return Ok(None);
        }
        let Shared { plan, text, .. } = &*self.shared;
        let mut tree = None;
        if let (0, Some(shortcut)) = (progress.given, self.shared.shortcut()) {
            let unfold = Arc::clone(&shortcut.0).first_tree(self.text(), meter)?;
            tree = unfold.map(|unfold| Tree::unfolding(plan, text, Some(unfold)));
        }
        while tree.is_none() {
            let Some(postorder) =
                progress.postorders.next(self.shared.parsed(meter)?, text.get(), meter)?
            else {
                return Ok(None);
            };
            progress.read += 1;
            tree = (progress.read > progress.given).then(|| Tree::new(plan, text, postorder));
        }
        (progress.given, progress.has_failed) = (progress.given + 1, false);
        Ok(tree)
    }

    pub(super) fn meter(&self) -> Meter {
        Meter::new(&self.limits)
    }

    /// The tree of a postorder whose terminals end at the next position.
    pub(super) fn tree(&self, mut postorder: Vec<Step>) -> Tree {
        let Shared { plan, text, .. } = &*self.shared;
        trim_terminals(&plan.grammar, text.get(), &mut postorder);
        Tree::new(plan, text, postorder)
    }

    /// Read from the chart once, and then counted against the memory of every call that uses it.
    pub(super) fn live(&self, meter: &mut Meter) -> Metered<&View> {
        let (Shared { text, live, .. }, parsed) = (&*self.shared, self.shared.parsed(meter)?);
        let view =
            live.get_or_make(meter, |meter| Ok(View::new(parsed.graph(text.get(), meter)?, text)))?;
        meter.hold(view.graph.bytes())?;
        Ok(view)
    }
}

/// Without limits only the 32-bit indices can run out, at over 15 GiB of tables. That is treated
/// as running out of memory is.
pub(super) fn unlimited<T>(work: impl FnOnce(&mut Meter) -> Result<T, Exceeded>) -> T {
    work(&mut Meter::new(&Limits::none())).expect("the forest's tables outgrew their indices")
}

impl fmt::Debug for Forest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Shared { plan, root, .. } = &*self.shared;
        let rule = plan.grammar.name_of(Symbol::from_code(root.symbol));
        f.debug_struct("Forest").field("rule", &rule).finish_non_exhaustive()
    }
}
