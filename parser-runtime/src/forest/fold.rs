//! Sums over all trees in a semiring.

use super::packed::Forest;
use super::reader::{Reader, Vertex};
use super::view::View;
use crate::error::Error;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;
use spinney_compiled::{CompiledGrammar, ProductionId, RuleId, RuleKind, Symbol};

/// A terminal, or one use of a rule's alternative, as [`Forest::fold`] meets it.
#[derive(Clone, Copy)]
pub struct Factor<'a> {
    view: &'a View,
    vertex: Vertex,
    weight: f64,
}

impl<'a> Factor<'a> {
    /// The rule's name. A terminal has none, nor has a combinator without a label.
    pub fn rule(&self) -> Option<&'a str> {
        let rule = self.view.graph.reader.rule(self.vertex)?;
        (rule.kind != RuleKind::Unlabelled).then_some(&rule.name)
    }

    /// For a terminal, its spelling in the grammar, such as `"+"` or `number`.
    pub fn terminal(&self) -> Option<&'a str> {
        self.view.terminal(self.vertex)
    }

    /// What it covers, in bytes or elements, without skipped text at its edges.
    pub fn span(&self) -> Range<usize> {
        self.view.span(self.vertex)
    }

    /// The text that it covers. It is empty if the input was a slice of elements.
    pub fn text(&self) -> &'a str {
        self.view.text(self.vertex)
    }

    /// The alternative's weight. It is 1 where none is given, and for a terminal.
    pub fn weight(&self) -> f64 {
        self.weight
    }
}

impl fmt::Debug for Factor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.rule().or(self.terminal()).unwrap_or_default();
        write!(f, "{name} {:?} [{}]", self.span(), self.weight)
    }
}

/// Only the children of a vertex this cheap are worth a second look, to drop their values early.
const MAX_STEPS_TO_TIDY: usize = 200;

impl Forest {
    /// The `sum`, over all trees, of the `product` of each tree's factors.
    ///
    /// A tree has a [`Factor`] for each terminal and each use of an alternative, and `leaf` gives
    /// its value. They are multiplied as the tree prints: a node, then its children from the left.
    /// `one` is the product of no factors, which is what an absent `x?` has.
    ///
    /// A node that several trees share is computed once. That gives the right result if the
    /// operations form a semiring: both are associative, `sum` commutes, and `product`, which need
    /// not commute, distributes over it.
    ///
    /// ```
    /// # use spinney_runtime::Grammar;
    /// let grammar = Grammar::from_cfg("S -> S S [0.5] | 'a' [0.5]")?;
    /// let forest = grammar.parser().forest("a a a")?;
    /// let count = forest.fold(1, |_| 1, |a, b| a + b, |a, b| a * b)?;
    /// let probability = forest.fold(1.0, |factor| factor.weight(), |a, b| a + b, |a, b| a * b)?;
    /// assert_eq!((count, probability), (2, 0.0625));
    /// # Ok::<(), Box<dyn core::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Ambiguous`](crate::ErrorKind::Ambiguous), naming the rule, if the count is infinite.
    pub fn fold<T>(
        &self,
        one: T,
        mut leaf: impl FnMut(Factor<'_>) -> T,
        mut sum: impl FnMut(T, T) -> T,
        mut product: impl FnMut(&T, &T) -> T,
    ) -> Result<T, Error> {
        let meter = &mut self.meter();
        let view = self.live(meter)?;
        view.require_finite("be folded")?;
        let (graph, reader, grammar) =
            (&view.graph, &view.graph.reader, &*view.graph.reader.plan.grammar);
        meter.hold(reader.len().saturating_mul(size_of::<Option<T>>()))?;
        // Skipped text has no value, and counts as one.
        let mut values: Vec<Option<T>> =
            core::iter::repeat_with(|| None).take(reader.len()).collect();
        for &vertex in &graph.order {
            let of = |child: Vertex| values[child as usize].as_ref().unwrap_or(&one);
            let (mut total, mut steps) = (None, reader.cost(vertex));
            match reader.symbol(vertex) {
                // Nearly all the edges of a dense forest are these.
                None => {
                    let terms =
                        reader.splits(vertex).map(|(left, right)| product(of(left), of(right)));
                    total = terms.reduce(&mut sum);
                }
                Some(Symbol::Terminal(_)) => {
                    total = view.shows(vertex).then(|| leaf(Factor { view, vertex, weight: 1.0 }));
                }
                Some(Symbol::Rule(_)) => {
                    steps = reader.for_each_edge(vertex, |production, children| {
                        let own = production.filter(|&id| is_alternative(grammar, id));
                        let own =
                            own.map(|id| leaf(Factor { view, vertex, weight: grammar[id].weight }));
                        let term = children.iter().fold(own, |left, &child| {
                            Some(product(left.as_ref().unwrap_or(&one), of(child)))
                        });
                        let term = term.unwrap_or_else(|| product(&one, &one));
                        total = Some(match total.take() {
                            Some(earlier) => sum(earlier, term),
                            None => term,
                        });
                    });
                }
            }
            values[vertex as usize] = total;
            if core::mem::needs_drop::<T>() && steps <= MAX_STEPS_TO_TIDY {
                for_each_child(reader, vertex, |child| {
                    values[child as usize].take_if(|_| !graph.is_shared(child));
                });
            }
            meter.charge(steps, || 0)?;
        }
        Ok(values[graph.root as usize].take().unwrap_or(one))
    }
}

fn for_each_child(reader: &Reader, vertex: Vertex, mut visit: impl FnMut(Vertex)) {
    reader.for_each_edge(vertex, |_, children| children.iter().copied().for_each(&mut visit));
}

/// Whether the grammar's author wrote the production as an alternative of a rule. A rule with
/// precedence only chooses a run of operators, and the alternatives are that run's.
fn is_alternative(grammar: &CompiledGrammar, production: ProductionId) -> bool {
    let kind = |rule: RuleId| grammar[rule].kind;
    match (kind(grammar[production].rule), &grammar[production].symbols[..]) {
        (_, &[Symbol::Rule(only)]) if kind(only) == RuleKind::Operators => false,
        (kind, _) => matches!(kind, RuleKind::Named | RuleKind::Unlabelled | RuleKind::Operators),
    }
}
