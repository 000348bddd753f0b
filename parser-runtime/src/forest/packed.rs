//! Every parse of one input, packed.

use super::count::Count;
use super::parsed::{Parsed, Postorders};
use super::view::View;
use crate::chart::{Step, trim_terminals};
use crate::error::Error;
use crate::input::{SharedText, Text};
use crate::support::{Cached, Exceeded, Limits, Meter, Metered};
use crate::tree::Tree;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use spinney_compiled::Symbol;

/// Every parse of one input, packed: a node that several trees have in common is there once.
///
/// A forest owns a copy of its text, and is cheap to clone. No method's cost depends on the number
/// of trees, only on the size of the forest and of what it gives.
///
/// A method that gives a `Result` runs under the [`Limits`] of the parser that made the forest,
/// afresh for each call, and gives a [`Limit`](crate::ErrorKind::Limit) error if it exceeds them.
/// The others do whatever work they need.
#[derive(Clone)]
pub struct Forest {
    pub(super) shared: Arc<Shared>,
    limits: Limits,
}

pub(super) struct Shared {
    pub(super) parsed: Parsed,
    pub(super) text: SharedText,
    /// What takes part in some parse.
    pub(super) live: Cached<View>,
    /// All that the engine completed.
    pub(super) completed: Cached<View>,
}

impl Forest {
    pub(crate) fn new(parsed: Parsed, text: Text, limits: &Limits) -> Self {
        let (live, completed) = Default::default();
        let shared = Arc::new(Shared { parsed, text: text.to_shared(), live, completed });
        Self { shared, limits: limits.clone() }
    }

    /// The same forest with other limits.
    #[must_use]
    pub fn limits(&self, limits: Limits) -> Self {
        Self { shared: Arc::clone(&self.shared), limits }
    }

    /// The whole input. It is empty if that was a slice.
    pub fn text(&self) -> &str {
        self.shared.text.get().as_str()
    }

    /// The exact number of trees.
    pub fn count(&self) -> Count {
        unlimited(|meter| self.count_metered(meter))
    }

    /// [`count`](Self::count), within the limits.
    ///
    /// # Errors
    /// Only [`Limit`](crate::ErrorKind::Limit).
    pub fn try_count(&self) -> Result<Count, Error> {
        Ok(self.count_metered(&mut self.meter())?.exact()?)
    }

    fn count_metered(&self, meter: &mut Meter) -> Metered<Count> {
        if self.shared.parsed.chart.is_plain() {
            return meter.check(0).map(|()| Count::Finite(1u8.into()));
        }
        let view = self.live(meter)?;
        if view.graph.is_cyclic() {
            return Ok(Count::Infinite);
        }
        Ok(view.counts(meter)?.count(view.graph.root))
    }

    /// The trees, lazily and in order. Where there are infinitely many, these are the ones in
    /// which no node contains itself and no item repeats on nothing.
    pub fn trees(&self) -> impl Iterator<Item = Tree> + use<> {
        let (forest, mut postorders) = (self.clone(), Postorders::default());
        core::iter::from_fn(move || unlimited(|meter| forest.next_tree(&mut postorders, meter)))
    }

    /// [`trees`](Self::trees), each within the limits. An error is the last item.
    pub fn try_trees(&self) -> impl Iterator<Item = Result<Tree, Error>> + use<> {
        let (forest, mut postorders) = (self.clone(), Postorders::default());
        core::iter::from_fn(move || {
            forest.next_tree(&mut postorders, &mut forest.meter()).map_err(Error::from).transpose()
        })
    }

    fn next_tree(&self, postorders: &mut Postorders, meter: &mut Meter) -> Metered<Option<Tree>> {
        let Shared { parsed, text, .. } = &*self.shared;
        Ok(postorders
            .next(parsed, text.get(), meter)?
            .map(|postorder| Tree::new(&parsed.plan, text, postorder)))
    }

    pub(super) fn meter(&self) -> Meter {
        Meter::new(&self.limits)
    }

    /// The tree of a postorder whose terminals end at the next position.
    pub(super) fn tree(&self, mut postorder: Vec<Step>) -> Tree {
        let Shared { parsed, text, .. } = &*self.shared;
        trim_terminals(&parsed.plan.grammar, text.get(), &mut postorder);
        Tree::new(&parsed.plan, text, postorder)
    }

    /// Read from the chart once, and then counted against the memory of every call that uses it.
    pub(super) fn live(&self, meter: &mut Meter) -> Metered<&View> {
        let Shared { parsed, text, live, .. } = &*self.shared;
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
        let Parsed { plan, root, .. } = &self.shared.parsed;
        let rule = plan.grammar.name_of(Symbol::from_code(root.symbol));
        f.debug_struct("Forest").field("rule", &rule).finish_non_exhaustive()
    }
}
