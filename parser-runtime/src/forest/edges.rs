//! The forest as a hypergraph: the view for everything that works on all trees at once.

use super::derivations::Derivations;
use super::reader::{Reader, Vertex};
use crate::chart::Step;
use alloc::vec::Vec;
use spinney_compiled::{ProductionId, RuleKind, Symbol};

impl Reader {
    /// Visits each way to make a vertex from others, with its production if the vertex is a
    /// rule's, and gives the steps spent. A terminal has no edge. A rule must be expanded.
    #[inline]
    pub fn for_each_edge(
        &self,
        vertex: Vertex,
        mut visit: impl FnMut(Option<ProductionId>, &[Vertex]),
    ) -> usize {
        match self.symbol(vertex) {
            None => self.splits(vertex).for_each(|(left, right)| visit(None, &[left, right])),
            Some(Symbol::Terminal(_)) => {}
            Some(Symbol::Rule(rule)) if self.plan.grammar[rule].first_only => {
                let (production, children, steps) = self.first_edge(vertex);
                visit(production, &children);
                return steps;
            }
            Some(Symbol::Rule(_)) => self
                .bodies(vertex)
                .for_each(|(production, body)| visit(Some(production), body.as_slice())),
        }
        self.cost(vertex)
    }

    /// The first derivation of a vertex, and the steps spent.
    #[inline(never)]
    fn first_edge(&self, vertex: Vertex) -> (Option<ProductionId>, Vec<Vertex>, usize) {
        let mut first = Derivations::default();
        first.reset(self, vertex);
        (first.production(), first.children().collect(), 100 + first.steps)
    }

    #[inline]
    pub fn is_terminal(&self, vertex: Vertex) -> bool {
        matches!(self.symbol(vertex), Some(Symbol::Terminal(_)))
    }

    /// For a terminal, the step that reads it up to the next position.
    pub fn read(&self, vertex: Vertex) -> Option<Step> {
        let Symbol::Terminal(terminal) = self.symbol(vertex)? else { return None };
        Some(Step::read(terminal, self.start(vertex), self.end(vertex)))
    }

    /// Whether trees show this vertex as a node with a rule's name.
    pub fn is_named(&self, vertex: Vertex) -> bool {
        matches!(self.symbol(vertex), Some(Symbol::Rule(rule)) if self.plan.grammar[rule].kind == RuleKind::Named)
    }
}
