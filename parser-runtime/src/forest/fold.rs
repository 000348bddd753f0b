//! Sums over all trees in a semiring.

use super::columns::{Cell, Columns};
use super::factor::Factor;
use super::forks::{Placed, for_each_fork, graph_of};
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
        let (forest, parsed) = (&*self.shared, self.shared.parsed(meter)?);
        let chart = &parsed.chart;
        let mut fold = Fold { forest, grammar: &forest.plan.grammar, one, leaf, sum, product };
        let total = if chart.linear {
            fold.linear(chart, meter)?
        } else if core::mem::needs_drop::<T>() || !forest.plan.grammar.analysis.cyclic.is_empty() {
            let view = self.live(meter)?;
            view.require_finite("be folded")?;
            let mut values = Vec::new();
            fold.in_order(&view.graph, None, &mut values, meter)?;
            values[view.graph.root as usize].take()
        } else {
            let (mut reader, root) = parsed.rooted_reader(forest.text.get(), meter)?;
            let mut values = Vec::new();
            fold.on_demand(&mut reader, (&[root], None), &mut values, meter)?;
            values[root as usize].take()
        };
        Ok(total.unwrap_or(fold.one))
    }
}

/// A semiring at work. Skipped text counts as one, and on the stack has no value.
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
        let (mut stack, mut values, mut done) = (Vec::new(), Vec::new(), 0);
        for_each_fork(
            &self.forest.plan,
            chart,
            meter,
            &mut |(fork, placed), mut reader, meter| {
                self.steps(&chart.postorder[done..fork.postorder], &mut stack, meter)?;
                done = fork.postorder;
                let Placed { positions, taken, left } = placed;
                values.clear();
                values.resize_with(reader.len(), || None);
                for &vertex in taken {
                    values[vertex as usize] =
                        stack.pop().flatten().or_else(|| self.times(None, None));
                }
                if core::mem::needs_drop::<T>() {
                    let graph = graph_of(reader, left, meter)?;
                    self.in_order(&graph, Some(positions), &mut values, meter)?;
                    reader = graph.reader;
                } else {
                    self.on_demand(&mut reader, (left, Some(positions)), &mut values, meter)?;
                }
                for (place, &vertex) in left.iter().enumerate() {
                    // An empty symbol may stand twice in a row.
                    let is_empty = reader.start(vertex) == reader.end(vertex);
                    let value = &mut values[vertex as usize];
                    stack.push(match value {
                        Some(value) if is_empty && place + 1 < left.len() => {
                            Some((self.product)(&self.one, value))
                        }
                        _ => value.take(),
                    });
                }
                Ok(reader)
            },
        )?;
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

    /// Folds a graph children first, and drops each value after its only use.
    fn in_order(
        &mut self,
        graph: &Graph,
        positions: Option<&[u32]>,
        values: &mut Vec<Option<T>>,
        meter: &mut Meter,
    ) -> Metered {
        let reader = &graph.reader;
        let held = reader.len().saturating_mul(size_of::<Option<T>>());
        meter.check(held)?;
        values.resize_with(reader.len(), || None);
        for &vertex in graph.order.iter().filter(|&&vertex| !reader.is_given(vertex)) {
            let (value, steps) = match reader.symbol(vertex) {
                None => {
                    (self.splits(reader, (vertex, 0), None, (values, None)).0, reader.cost(vertex))
                }
                Some(_) => self.symbol(reader, vertex, positions, values),
            };
            values[vertex as usize] = value;
            if core::mem::needs_drop::<T>() && steps <= MAX_STEPS_TO_TIDY {
                for_each_child(reader, vertex, |child| {
                    values[child as usize].take_if(|_| !graph.is_shared(child));
                });
            }
            meter.charge(steps, || held)?;
        }
        Ok(())
    }

    /// Folds an acyclic forest as it is found, which reads each split once instead of twice.
    fn on_demand(
        &mut self,
        reader: &mut Reader,
        (roots, positions): (&[Vertex], Option<&[u32]>),
        values: &mut Vec<Option<T>>,
        meter: &mut Meter,
    ) -> Metered {
        // Each vertex that waits; for a prefix, with the split that it waits at and the sum so far.
        let mut waiting = Vec::from_iter(roots.iter().map(|&root| (root, 0, None)));
        values.reserve(reader.room().saturating_sub(values.len()));
        values.resize_with(reader.len(), || None);
        let mut columns = Columns::new();
        while let Some((vertex, from, total)) = waiting.pop() {
            let mut steps = 10;
            if values[vertex as usize].is_some() {
                continue;
            } else if reader.symbol(vertex).is_none() {
                match self.splits(
                    reader,
                    (vertex, from),
                    total,
                    (values, columns.of(reader, vertex)),
                ) {
                    (total, Some((left, missing))) => {
                        waiting.extend([(vertex, left, total), (missing, 0, None)])
                    }
                    (total, None) => {
                        (values[vertex as usize], steps) = (total, reader.cost(vertex))
                    }
                }
            } else {
                let height = waiting.len() + 1;
                if from == 0 {
                    reader.expand(vertex, meter)?;
                    values.resize_with(reader.len(), || None);
                    waiting.push((vertex, 1, None));
                    for_each_child(reader, vertex, |child| {
                        if values[child as usize].is_none() {
                            waiting.push((child, 0, None))
                        }
                    });
                }
                if waiting.len() <= height {
                    waiting.truncate(height - 1);
                    (values[vertex as usize], steps) =
                        self.symbol(reader, vertex, positions, values);
                }
            }
            meter.charge(steps, || {
                reader.bytes() + bytes(values) + bytes(&waiting) + columns.bytes
            })?;
        }
        Ok(())
    }

    /// Adds the splits of a prefix from one on to `total`. It stops at a split with a part that has no
    /// value yet, and gives that too. Nearly all the edges of a dense forest are these.
    #[inline(always)]
    fn splits(
        &mut self,
        reader: &Reader,
        (prefix, from): (Vertex, Vertex),
        mut total: Option<T>,
        (values, column): (&[Option<T>], Option<&mut [Cell<T>]>),
    ) -> (Option<T>, Option<(Vertex, Vertex)>) {
        let (lefts, column) = (reader.lefts(prefix), column.unwrap_or_default());
        let (symbol, end) = (reader.last_symbol(prefix), reader.end(prefix));
        let mut left = lefts.start.max(from);
        while left < lefts.end {
            let start = reader.end(left);
            let right = reader.vertex(Span { symbol, start, end });
            let mut seen = Cell::Absent;
            if let Some(right) = right {
                let (first, second) = match (&values[left as usize], &values[right as usize]) {
                    (Some(first), Some(second)) => (first, second),
                    (None, _) => return (total, Some((left, left))),
                    (_, None) => return (total, Some((left, right))),
                };
                let term = (self.product)(first, second);
                total = self.plus(total, term);
                if !column.is_empty() {
                    seen = Cell::Value((self.product)(&self.one, second));
                }
            }
            left += 1;
            if let Some(cell) = column.get_mut((end - start) as usize) {
                *cell = seen;
                let Some(mut sum) = total else { continue };
                let rest = left as usize..lefts.end as usize;
                for (&start, first) in reader.ends_of(rest.clone()).iter().zip(&values[rest]) {
                    match (first, &column[(end - start) as usize]) {
                        (Some(first), Cell::Value(second)) => {
                            let term = (self.product)(first, second);
                            sum = (self.sum)(sum, term);
                        }
                        (_, Cell::Absent) => {}
                        _ => break,
                    }
                    left += 1;
                }
                total = Some(sum);
            }
        }
        (total, None)
    }

    /// The value of a symbol whose children have theirs, and the steps spent.
    fn symbol(
        &mut self,
        reader: &Reader,
        vertex: Vertex,
        positions: Option<&[u32]>,
        values: &[Option<T>],
    ) -> (Option<T>, usize) {
        let span = reader.span(vertex, positions);
        let mut total = self.terminal(span);
        let steps = reader.for_each_edge(vertex, |production, children| {
            let own = production.and_then(|id| self.alternative(id, span));
            let term = children.iter().fold(own, |left, &child| {
                self.times(left.as_ref(), values[child as usize].as_ref())
            });
            let term = term.unwrap_or_else(|| (self.product)(&self.one, &self.one));
            total = self.plus(total.take(), term);
        });
        (total.or_else(|| self.times(None, None)), steps)
    }

    #[inline]
    fn plus(&mut self, total: Option<T>, term: T) -> Option<T> {
        Some(match total {
            Some(earlier) => (self.sum)(earlier, term),
            None => term,
        })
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
