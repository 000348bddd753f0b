//! An accepted input's chart, and the trees and errors that need no [`Forest`](crate::Forest).

use super::forks;
use super::graph::Graph;
use super::reader::{Reader, Vertex};
use super::trees::Enumerator;
use super::trimmer::Trimmer;
use crate::chart::{Chart, Span, Step, trim_terminals};
use crate::error::Error;
use crate::input::{Offsets, Text};
use crate::plan::Plan;
use crate::support::{Meter, Metered, bytes};
use crate::tree::Tree;
use alloc::sync::Arc;
use alloc::vec::Vec;

/// An accepted input's chart.
pub(crate) struct Parsed {
    pub plan: Arc<Plan>,
    pub chart: Chart,
    pub root: Span,
}

impl Parsed {
    fn reader(&self, text: Text, meter: &mut Meter) -> Metered<Reader> {
        let size = (self.root.end as usize + 1, self.chart.span_count());
        Reader::new(
            &self.plan,
            size,
            &|visit| self.chart.for_each_span(&self.plan.grammar, text, visit),
            meter,
        )
    }

    pub(super) fn rooted_reader(&self, text: Text, meter: &mut Meter) -> Metered<(Reader, Vertex)> {
        let reader = self.reader(text, meter)?;
        let root =
            reader.vertex(self.root).expect("an accepted input's chart has the whole input's span");
        Ok((reader, root))
    }

    pub(super) fn graph(&self, text: Text, meter: &mut Meter) -> Metered<Graph> {
        let (reader, root) = self.rooted_reader(text, meter)?;
        Graph::new(reader, root, &[], meter)
    }

    /// The first tree, and whether there are others.
    pub fn first_tree(&mut self, text: Text, meter: &mut Meter) -> Metered<(Vec<Step>, bool)> {
        if self.chart.is_plain() {
            return Ok((core::mem::take(&mut self.chart.postorder), false));
        } else if self.chart.linear {
            return forks::first_tree(&self.plan, text, &self.chart, meter);
        }
        let (reader, root) = self.rooted_reader(text, meter)?;
        let (mut trees, mut postorder) = (Enumerator::new(reader, root, true), Vec::new());
        trees.next(&mut postorder, meter)?;
        trim_terminals(&self.plan.grammar, text, &mut postorder);
        Ok((postorder, trees.is_ambiguous))
    }

    /// The error for an input with several trees.
    pub fn ambiguity(&self, text: Text, meter: &mut Meter) -> Metered<Error> {
        let graph = self.graph(text, meter)?;
        let trimmer = Trimmer::new(&graph, text);
        let nodes = graph.ambiguous_nodes(&graph.branching(meter)?, &trimmer);
        let node = nodes.first().copied().unwrap_or(graph.root);
        let (start, end) = trimmer.of_vertex(&graph.reader, node);
        let rule = graph.reader.symbol(node).map_or("", |symbol| self.plan.grammar.name_of(symbol));
        let shared = text.to_shared();
        let readings = graph.into_two_readings(node, meter)?.map(|mut postorder| {
            trim_terminals(&self.plan.grammar, text, &mut postorder);
            Tree::new(&self.plan, &shared, postorder)
        });
        let span = Offsets::new(self.plan.grammar.input, text).span(start, end);
        Ok(Error::ambiguous(self.plan.grammar.input, text, span, rule, &readings))
    }
}

/// The postorders of an input's trees, in order.
#[derive(Default)]
pub(crate) struct Postorders {
    trees: Option<Enumerator>,
    finished: bool,
}

impl Postorders {
    pub fn is_finished(&self) -> bool {
        self.finished
    }

    /// After an error there are no more.
    pub fn next(
        &mut self,
        parsed: &Parsed,
        text: Text,
        meter: &mut Meter,
    ) -> Metered<Option<Vec<Step>>> {
        if core::mem::replace(&mut self.finished, true) {
            return Ok(None);
        } else if parsed.chart.is_plain() {
            meter.check(bytes(&parsed.chart.postorder))?;
            return Ok(Some(parsed.chart.postorder.clone()));
        }
        let trees = match &mut self.trees {
            Some(trees) => trees,
            None => {
                let (reader, root) = parsed.rooted_reader(text, meter)?;
                self.trees.insert(Enumerator::new(reader, root, false))
            }
        };
        let mut postorder = Vec::new();
        self.finished = !trees.next(&mut postorder, meter)?;
        trim_terminals(&parsed.plan.grammar, text, &mut postorder);
        Ok((!self.finished).then_some(postorder))
    }
}
