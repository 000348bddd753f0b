//! Every parse of one input, packed.

mod alternatives;
mod best;
mod count;
mod derivations;
mod edges;
mod episodes;
mod fold;
mod graph;
mod node;
mod nth;
mod offered;
mod prefixes;
mod reader;
mod rivals;
mod scores;
mod search;
mod trees;
mod view;
mod walk;

pub use count::Count;
pub use fold::Factor;
pub use node::Node;

use crate::chart::{Chart, Span};
use crate::error::Error;
use crate::limits::{Cached, Exceeded, Limits, Meter, Metered, bytes};
use crate::plan::Plan;
use crate::source::Offsets;
use crate::tape::{Step, trim_terminals};
use crate::tree::Tree;
use graph::{Graph, Trimmer};
use reader::{Reader, Vertex};
use std::fmt;
use std::sync::Arc;
use trees::Enumerator;
use view::View;

/// An accepted input's chart.
pub(crate) struct Parsed {
    pub plan: Arc<Plan>,
    pub chart: Chart,
    pub root: Span,
}

impl Parsed {
    fn reader(&self, text: &str, meter: &mut Meter) -> Metered<Reader> {
        let size = (self.root.end as usize + 1, self.chart.span_count());
        Reader::new(
            &self.plan,
            size,
            |visit| self.chart.for_each_span(&self.plan.cfg, text, visit),
            meter,
        )
    }

    fn rooted_reader(&self, text: &str, meter: &mut Meter) -> Metered<(Reader, Vertex)> {
        let reader = self.reader(text, meter)?;
        let root =
            reader.vertex(self.root).expect("an accepted input's chart has the whole input's span");
        Ok((reader, root))
    }

    fn graph(&self, text: &str, meter: &mut Meter) -> Metered<Graph> {
        let (reader, root) = self.rooted_reader(text, meter)?;
        Graph::new(reader, root, &[], meter)
    }

    /// The first tree, and whether there are others.
    pub fn first_tree(&mut self, text: &str, meter: &mut Meter) -> Metered<(Vec<Step>, bool)> {
        if self.chart.is_plain() {
            return Ok((std::mem::take(&mut self.chart.tape), false));
        } else if self.chart.linear {
            return episodes::first_tree(&self.plan, text, &self.chart, meter);
        }
        let (reader, root) = self.rooted_reader(text, meter)?;
        let (mut trees, mut tape) = (Enumerator::new(reader, root, true), Vec::new());
        trees.next(&mut tape, meter)?;
        trim_terminals(&self.plan.cfg, text, &mut tape);
        Ok((tape, trees.is_ambiguous))
    }

    /// The error for an input with several trees.
    pub fn ambiguity(&self, text: &str, meter: &mut Meter) -> Metered<Error> {
        let graph = self.graph(text, meter)?;
        let trimmer = Trimmer::new(&graph, text);
        let nodes = graph.ambiguous_nodes(&graph.branching(meter)?, &trimmer);
        let node = nodes.first().copied().unwrap_or(graph.root);
        let (start, end) = trimmer.span(&graph.reader, node);
        let rule = graph.reader.symbol(node).map_or("", |symbol| self.plan.cfg.name_of(symbol));
        let shared: Arc<str> = text.into();
        let readings = graph.into_rivals(node, meter)?.map(|mut tape| {
            trim_terminals(&self.plan.cfg, text, &mut tape);
            Tree::new(&self.plan, &shared, tape)
        });
        let span = Offsets::new(self.plan.cfg.input, text).span(start, end);
        Ok(Error::ambiguous(self.plan.cfg.input, text, span, rule, &readings))
    }
}

/// The tapes of an input's trees, in order.
#[derive(Default)]
pub(crate) struct Tapes {
    trees: Option<Enumerator>,
    finished: bool,
}

impl Tapes {
    /// After an error there are no more.
    pub fn next(
        &mut self,
        parsed: &Parsed,
        text: &str,
        meter: &mut Meter,
    ) -> Metered<Option<Vec<Step>>> {
        if std::mem::replace(&mut self.finished, true) {
            return Ok(None);
        } else if parsed.chart.is_plain() {
            meter.check(bytes(&parsed.chart.tape))?;
            return Ok(Some(parsed.chart.tape.clone()));
        }
        let trees = match &mut self.trees {
            Some(trees) => trees,
            None => {
                let (reader, root) = parsed.rooted_reader(text, meter)?;
                self.trees.insert(Enumerator::new(reader, root, false))
            }
        };
        let mut tape = Vec::new();
        self.finished = !trees.next(&mut tape, meter)?;
        trim_terminals(&parsed.plan.cfg, text, &mut tape);
        Ok((!self.finished).then_some(tape))
    }
}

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
    shared: Arc<Shared>,
    limits: Limits,
}

struct Shared {
    parsed: Parsed,
    text: Arc<str>,
    /// What takes part in some parse.
    live: Cached<View>,
    /// All that the engine completed.
    completed: Cached<View>,
}

impl Forest {
    pub(crate) fn new(parsed: Parsed, text: &str, limits: &Limits) -> Self {
        let (live, completed) = Default::default();
        let shared = Arc::new(Shared { parsed, text: text.into(), live, completed });
        Self { shared, limits: limits.clone() }
    }

    /// The same forest with other limits.
    #[must_use]
    pub fn limits(&self, limits: Limits) -> Self {
        Self { shared: Arc::clone(&self.shared), limits }
    }

    /// The whole input. It is empty if that was a slice of elements.
    pub fn text(&self) -> &str {
        &self.shared.text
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
        Ok(self.count_metered(&mut self.meter())?)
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
        let (forest, mut tapes) = (self.clone(), Tapes::default());
        std::iter::from_fn(move || unlimited(|meter| forest.next_tree(&mut tapes, meter)))
    }

    /// [`trees`](Self::trees), each within the limits. An error is the last item.
    pub fn try_trees(&self) -> impl Iterator<Item = Result<Tree, Error>> + use<> {
        let (forest, mut tapes) = (self.clone(), Tapes::default());
        std::iter::from_fn(move || {
            forest.next_tree(&mut tapes, &mut forest.meter()).map_err(Error::from).transpose()
        })
    }

    fn next_tree(&self, tapes: &mut Tapes, meter: &mut Meter) -> Metered<Option<Tree>> {
        let Shared { parsed, text, .. } = &*self.shared;
        Ok(tapes.next(parsed, text, meter)?.map(|tape| Tree::new(&parsed.plan, text, tape)))
    }

    fn meter(&self) -> Meter {
        Meter::new(&self.limits)
    }

    /// The tree of a tape whose terminals end at the next position.
    fn tree(&self, mut tape: Vec<Step>) -> Tree {
        let Shared { parsed, text, .. } = &*self.shared;
        trim_terminals(&parsed.plan.cfg, text, &mut tape);
        Tree::new(&parsed.plan, text, tape)
    }

    /// Read from the chart once, and then counted against the memory of every call that uses it.
    fn live(&self, meter: &mut Meter) -> Metered<&View> {
        let Shared { parsed, text, live, .. } = &*self.shared;
        let view =
            live.get_or_make(meter, |meter| Ok(View::new(parsed.graph(text, meter)?, text)))?;
        meter.hold(view.graph.bytes())?;
        Ok(view)
    }
}

/// Without limits only the 32-bit indices can run out, at over 15 GiB of tables. That is treated
/// as running out of memory is.
fn unlimited<T>(work: impl FnOnce(&mut Meter) -> Result<T, Exceeded>) -> T {
    work(&mut Meter::new(&Limits::none())).expect("the forest's tables outgrew their indices")
}

impl fmt::Debug for Forest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Parsed { plan, root, .. } = &self.shared.parsed;
        let rule = plan.cfg.name_of(spinney_grammar::cfg::Symbol::from_code(root.symbol));
        f.debug_struct("Forest").field("rule", &rule).finish_non_exhaustive()
    }
}
