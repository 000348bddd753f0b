//! Sums over all trees in a semiring.

use super::factor::Factor;
use super::forks::{ForkForest, graph_of};
use super::graph::Graph;
use super::packed::{Forest, Shared};
use super::reader::{Reader, Vertex};
use crate::chart::{Chart, Span, Step, StepKind};
use crate::error::Error;
use crate::support::{Meter, Metered, bytes};
use alloc::vec::Vec;
use spinney_compiled::{CompiledGrammar, ProductionId, RuleId, RuleKind, Symbol};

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
        leaf: impl FnMut(Factor<'_>) -> T,
        sum: impl FnMut(T, T) -> T,
        product: impl FnMut(&T, &T) -> T,
    ) -> Result<T, Error> {
        let meter = &mut self.meter();
        let (forest, chart) = (&*self.shared, &self.shared.parsed(meter)?.chart);
        let mut fold = Fold { forest, grammar: &forest.plan.grammar, one, leaf, sum, product };
        let total = if chart.linear {
            fold.linear(chart, meter)?
        } else {
            let view = self.live(meter)?;
            view.require_finite("be folded")?;
            let mut values = blank_values(&view.graph, meter)?;
            fold.graph(&view.graph, None, &mut values, meter)?;
            values[view.graph.root as usize].take()
        };
        Ok(total.unwrap_or(fold.one))
    }
}

/// A semiring at work. Skipped text has no value, and counts as one.
struct Fold<'a, T, L, S, P> {
    forest: &'a Shared,
    grammar: &'a CompiledGrammar,
    one: T,
    leaf: L,
    sum: S,
    product: P,
}

impl<T, L, S, P> Fold<'_, T, L, S, P>
where
    L: FnMut(Factor<'_>) -> T,
    S: FnMut(T, T) -> T,
    P: FnMut(&T, &T) -> T,
{
    /// Folds the postorder on a stack, and only the forks as graphs.
    fn linear(&mut self, chart: &Chart, meter: &mut Meter) -> Metered<Option<T>> {
        let (mut stack, mut done) = (Vec::new(), 0);
        for fork in &chart.forks {
            self.steps(&chart.postorder[done..fork.postorder], &mut stack, meter)?;
            done = fork.postorder;
            let ForkForest { reader, positions, taken, left } =
                ForkForest::new(&self.forest.plan, chart, fork, meter)?;
            let graph = graph_of(reader, &left, meter)?;
            let mut values = blank_values(&graph, meter)?;
            for vertex in taken {
                values[vertex as usize] = stack.pop().flatten();
            }
            self.graph(&graph, Some(&positions), &mut values, meter)?;
            for (place, &vertex) in left.iter().enumerate() {
                // An empty symbol may stand twice in a row.
                let is_empty = graph.reader.start(vertex) == graph.reader.end(vertex);
                let value = &mut values[vertex as usize];
                stack.push(match value {
                    Some(value) if is_empty && place + 1 < left.len() => {
                        Some((self.product)(&self.one, value))
                    }
                    _ => value.take(),
                });
            }
        }
        self.steps(&chart.postorder[done..], &mut stack, meter)?;
        Ok(stack.pop().flatten())
    }

    fn steps(&mut self, steps: &[Step], stack: &mut Vec<Option<T>>, meter: &mut Meter) -> Metered {
        let grammar = self.grammar;
        for steps in steps.chunks(1024) {
            for &step in steps {
                let value = match step.kind() {
                    StepKind::Read(terminal) => {
                        self.terminal(Span::new(Symbol::Terminal(terminal), step.start, step.end))
                    }
                    StepKind::Apply(id) => {
                        let (rule, first) =
                            (grammar[id].rule, stack.len() - grammar[id].symbols.len());
                        let own = self
                            .alternative(id, Span::new(Symbol::Rule(rule), step.start, step.end));
                        // Products are grouped as in a graph, so that floats round alike on every engine.
                        let value = if grammar[rule].first_only {
                            stack[first..]
                                .iter()
                                .fold(own, |left, right| self.times(left.as_ref(), right.as_ref()))
                        } else if let [leftmost, rest @ ..] = &mut stack[first..] {
                            let body = rest.iter().fold(leftmost.take(), |left, right| {
                                self.times(left.as_ref(), right.as_ref())
                            });
                            if own.is_some() {
                                self.times(own.as_ref(), body.as_ref())
                            } else {
                                body
                            }
                        } else {
                            own
                        };
                        stack.truncate(first);
                        value
                    }
                };
                stack.push(value);
            }
            meter.charge(5 * steps.len(), || bytes(stack))?;
        }
        Ok(())
    }

    fn graph(
        &mut self,
        graph: &Graph,
        positions: Option<&[u32]>,
        values: &mut [Option<T>],
        meter: &mut Meter,
    ) -> Metered {
        let reader = &graph.reader;
        for &vertex in graph.order.iter().filter(|&&vertex| !reader.is_given(vertex)) {
            let (mut total, mut steps) = (None, reader.cost(vertex));
            match reader.symbol(vertex) {
                // Nearly all the edges of a dense forest are these.
                None => {
                    let of = |child: Vertex| values[child as usize].as_ref().unwrap_or(&self.one);
                    let terms = reader
                        .splits(vertex)
                        .map(|(left, right)| (self.product)(of(left), of(right)));
                    total = terms.reduce(&mut self.sum);
                }
                Some(Symbol::Terminal(_)) => total = self.terminal(reader.span(vertex, positions)),
                Some(Symbol::Rule(_)) => {
                    steps = reader.for_each_edge(vertex, |production, children| {
                        let own = production
                            .and_then(|id| self.alternative(id, reader.span(vertex, positions)));
                        let term = children.iter().fold(own, |left, &child| {
                            self.times(left.as_ref(), values[child as usize].as_ref())
                        });
                        let term = term.unwrap_or_else(|| (self.product)(&self.one, &self.one));
                        total = Some(match total.take() {
                            Some(earlier) => (self.sum)(earlier, term),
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
            meter.charge(steps, || reader.len().saturating_mul(size_of::<Option<T>>()))?;
        }
        Ok(())
    }

    #[inline]
    fn terminal(&mut self, span: Span) -> Option<T> {
        let shows = !self.grammar.pattern_of(Symbol::from_code(span.symbol).terminal()?).is_gap();
        shows.then(|| (self.leaf)(Factor { forest: self.forest, span, weight: 1.0 }))
    }

    #[inline]
    fn alternative(&mut self, id: ProductionId, span: Span) -> Option<T> {
        let factor = Factor { forest: self.forest, span, weight: self.grammar[id].weight };
        is_alternative(self.grammar, id).then(|| (self.leaf)(factor))
    }

    #[inline]
    fn times(&mut self, left: Option<&T>, right: Option<&T>) -> Option<T> {
        Some((self.product)(left.unwrap_or(&self.one), right.unwrap_or(&self.one)))
    }
}

fn blank_values<T>(graph: &Graph, meter: &mut Meter) -> Metered<Vec<Option<T>>> {
    meter.check(graph.reader.len().saturating_mul(size_of::<Option<T>>()))?;
    Ok(core::iter::repeat_with(|| None).take(graph.reader.len()).collect())
}

fn for_each_child(reader: &Reader, vertex: Vertex, mut visit: impl FnMut(Vertex)) {
    reader.for_each_edge(vertex, |_, children| children.iter().copied().for_each(&mut visit));
}

/// Whether the grammar's author wrote the production as an alternative of a rule. A rule with
/// precedence only chooses a run of operators, and the alternatives are that run's.
#[inline]
fn is_alternative(grammar: &CompiledGrammar, production: ProductionId) -> bool {
    let kind = |rule: RuleId| grammar[rule].kind;
    match (kind(grammar[production].rule), &grammar[production].symbols[..]) {
        (_, &[Symbol::Rule(only)]) if kind(only) == RuleKind::Operators => false,
        (kind, _) => matches!(kind, RuleKind::Named | RuleKind::Unlabelled | RuleKind::Operators),
    }
}
