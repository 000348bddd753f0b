//! A graph with what is worked out about it once, when it is first needed.

use super::count::Counts;
use super::graph::Graph;
use super::reader::Vertex;
use super::trimmer::Trimmer;
use crate::error::Error;
use crate::input::{Offsets, SharedText};
use crate::support::{Cached, Meter, Metered, Once};
use alloc::format;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{Bits, Symbol};

pub(super) struct View {
    pub graph: Graph,
    text: SharedText,
    counts: Cached<Counts>,
    branching: Cached<Bits>,
    places: Once<(Trimmer, Offsets)>,
    wrapped_root: Once<Option<Vertex>>,
}

impl View {
    pub fn new(graph: Graph, text: &SharedText) -> Self {
        let (counts, branching, places, wrapped_root) = Default::default();
        Self { graph, text: text.clone(), counts, branching, places, wrapped_root }
    }

    pub fn counts(&self, meter: &mut Meter) -> Metered<&Counts> {
        let counts = self.counts.get_or_make(meter, |meter| Counts::new(&self.graph, meter))?;
        meter.hold(counts.bytes())?;
        Ok(counts)
    }

    /// Does the work that a node's infallible methods rely on, and gives the branching vertices.
    pub fn prepare_nodes(&self, meter: &mut Meter) -> Metered<&Bits> {
        let branching = self.branching.get_or_make(meter, |meter| self.graph.branching(meter))?;
        meter.hold(self.trimmer().bytes())?;
        Ok(branching)
    }

    /// It must come after [`prepare_nodes`](Self::prepare_nodes).
    pub fn branches(&self, vertex: Vertex) -> bool {
        self.branching.get().is_some_and(|branching| branching.contains(vertex as usize))
    }

    /// The named rule that trees show as the root, if the root does nothing but wrap it. It must
    /// come after [`prepare_nodes`](Self::prepare_nodes).
    pub fn wrapped_root(&self) -> Option<Vertex> {
        *self.wrapped_root.get_or_init(|| {
            let Graph { reader, root, .. } = &self.graph;
            if reader.is_named(*root) || self.branches(*root) {
                return None;
            }
            match self.only_children(*root)[..] {
                [only] if reader.is_named(only) => Some(only),
                _ => None,
            }
        })
    }

    /// The children that trees show of a vertex that does not branch.
    pub fn only_children(&self, parent: Vertex) -> Vec<Vertex> {
        let (mut pending, mut shown, mut next) = (Vec::new(), Vec::new(), Some(parent));
        while let Some(vertex) = next {
            self.graph
                .reader
                .for_each_edge(vertex, |_, children| pending.extend(children.iter().rev()));
            while let Some(child) = pending.pop_if(|child| self.shows(*child)) {
                shown.push(child);
            }
            next = pending.pop();
        }
        shown
    }

    pub fn places(&self) -> &(Trimmer, Offsets) {
        let input = self.graph.reader.plan.grammar.input;
        self.places.get_or_init(|| {
            (Trimmer::new(&self.graph, self.text.get()), Offsets::new(input, self.text.get()))
        })
    }

    pub fn trimmer(&self) -> &Trimmer {
        &self.places().0
    }

    /// What a vertex covers, in the caller's units and without skipped text at its edges.
    pub fn span(&self, vertex: Vertex) -> Range<usize> {
        let (reader, (trimmer, offsets)) = (&self.graph.reader, self.places());
        let (start, end) =
            trimmer.of_span(&reader.plan.grammar, self.text.get(), reader.span(vertex, None));
        offsets.span(start, end)
    }

    pub fn text(&self, vertex: Vertex) -> &str {
        self.text.get().as_str().get(self.span(vertex)).unwrap_or_default()
    }

    /// For a terminal, its spelling in the grammar.
    pub fn terminal(&self, vertex: Vertex) -> Option<&str> {
        let reader = &self.graph.reader;
        let symbol = reader.symbol(vertex).filter(|symbol| symbol.rule().is_none())?;
        Some(reader.plan.grammar.name_of(symbol))
    }

    /// Whether trees show the vertex: it is a named rule, or a terminal other than skipped text.
    pub fn shows(&self, vertex: Vertex) -> bool {
        let reader = &self.graph.reader;
        match reader.symbol(vertex) {
            Some(Symbol::Terminal(terminal)) => !reader.plan.grammar.pattern_of(terminal).is_gap(),
            _ => reader.is_named(vertex),
        }
    }

    /// Refuses a graph with infinitely many trees, saying what they `prevent`.
    pub fn require_finite(&self, prevent: &str) -> Result<(), Error> {
        let Some(vertex) = self.graph.cycle else { return Ok(()) };
        let cause = "derives itself, or repeats an item on nothing";
        Err(self.error(vertex, &format!("{cause}, so its infinitely many trees cannot {prevent}")))
    }

    /// An ambiguity error that says `what` of the rule of a vertex.
    pub fn error(&self, vertex: Vertex, what: &str) -> Error {
        let rule = self.graph.reader.rule(vertex).map_or("", |rule| &rule.name);
        let kind = self.graph.reader.plan.grammar.input;
        Error::ambiguous_at(kind, self.text.get(), self.span(vertex), format!("`{rule}` {what}"))
    }
}
