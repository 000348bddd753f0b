//! What keeps the enumerated trees finitely many: no item repeats on nothing, and no node contains
//! itself.

use super::reader::{Reader, Vertex};
use spinney_compiled::{ProductionId, Rule, RuleKind};

impl Reader {
    /// [`for_each_edge`](Self::for_each_edge) without the edges on which an item repeats on nothing.
    #[inline]
    pub fn for_each_finite_edge(
        &self,
        vertex: Vertex,
        mut visit: impl FnMut(Option<ProductionId>, &[Vertex]),
    ) -> usize {
        match self.rule(vertex).filter(|rule| !rule.first_only).map(|rule| rule.kind) {
            Some(RuleKind::List) => {
                let mut steps = 0;
                for body in self.bodies(vertex).filter_map(|(_, body)| body) {
                    steps += self.for_each_last_item(body, |children| visit(None, children));
                }
                steps
            }
            Some(RuleKind::Star) if self.is_empty_span(vertex) => {
                visit(None, &[]);
                self.cost(vertex)
            }
            _ => self.for_each_edge(vertex, visit),
        }
    }

    /// Visits the ways to make a list from the right-hand side `body`, and gives the steps spent.
    fn for_each_last_item(&self, body: Vertex, mut visit: impl FnMut(&[Vertex])) -> usize {
        let mut steps = self.cost(body);
        if self.symbol(body).is_some() {
            visit(&[body]);
            return steps;
        }
        for (left, item) in self.splits(body) {
            let has_separator = self.symbol(left).is_none();
            if !self.is_empty_span(item) {
                if has_separator || !self.is_empty_span(left) {
                    visit(&[left, item]);
                }
            } else if has_separator {
                steps += self.cost(left);
                self.splits(left)
                    .filter(|&(_, separator)| !self.is_empty_span(separator))
                    .for_each(|(list, separator)| visit(&[list, separator, item]));
            }
        }
        steps
    }

    /// The rule of a rule's vertex.
    #[inline]
    pub fn rule(&self, vertex: Vertex) -> Option<&Rule> {
        Some(&self.plan.grammar[self.symbol(vertex)?.rule()?])
    }

    /// Whether the vertex is of a rule that can derive itself.
    #[inline]
    pub fn may_recur(&self, vertex: Vertex) -> bool {
        let rule = self.symbol(vertex).and_then(|symbol| symbol.rule());
        rule.is_some_and(|rule| self.plan.grammar.analysis.cyclic.contains(rule.index()))
    }

    /// Only vertices with one span can be on a cycle together.
    #[inline]
    pub fn have_same_span(&self, a: Vertex, b: Vertex) -> bool {
        self.end(a) == self.end(b) && self.start(a) == self.start(b)
    }

    #[inline]
    fn is_empty_span(&self, vertex: Vertex) -> bool {
        self.start(vertex) == self.end(vertex)
    }
}
