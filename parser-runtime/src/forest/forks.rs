//! Reads the chart of an LR run without reading the whole forest.
//!
//! Every parse passes through each plain stack of the run. So the postorder that the plain stack
//! wrote is part of every tree, and only the forks in between need their small forests read.

use super::count::{Counts, limbs};
use super::graph::Graph;
use super::reader::{Reader, Vertex};
use super::trees::Enumerator;
use super::trimmer::Trimmer;
use crate::chart::{Chart, Fork, Span, Step, StepKind, trim_terminals};
use crate::input::Text;
use crate::plan::Plan;
use crate::support::{BigUint, Map, Meter, Metered, bytes};
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

/// The most memory in readers that are kept for later forks.
const MAX_KEPT_BYTES: usize = 1 << 20;

/// Where one fork lies in its forest, in which the symbols that it took off the stack are leaves.
#[derive(Default)]
pub(super) struct Placed {
    /// Those symbols may cover much input, so it numbers its positions afresh. These are the input's.
    pub positions: Vec<u32>,
    /// What it took, from the top down, and what it left, from the bottom up.
    pub taken: Vec<Vertex>,
    pub left: Vec<Vertex>,
}

/// Works on a fork, and gives its reader back.
type Visit<'a> = &'a mut dyn FnMut((&Fork, &Placed), Reader, &mut Meter) -> Metered<Reader>;

/// Visits the forks in order. A language has few kinds of ambiguity, so most forks have the same spans
/// as an earlier one, and then they get its reader, with all that it has found.
pub(super) fn for_each_fork(
    plan: &Arc<Plan>,
    chart: &Chart,
    meter: &mut Meter,
    visit: Visit,
) -> Metered {
    let (mut placed, mut spans) = (Placed::default(), Vec::new());
    let (mut kept, mut kept_bytes) = (Map::<Vec<Span>, Option<Reader>>::default(), 0);
    for fork in &chart.forks {
        renumber(chart, fork, &mut placed.positions, &mut spans);
        let (taken, left) = (&spans[..fork.taken.len()], &spans[spans.len() - fork.left.len()..]);
        let vertices = |reader: &Reader, spans: &[Span], vertices: &mut Vec<Vertex>| {
            let vertex =
                |&span| reader.vertex(span).expect("what a fork leaves, it has taken or made");
            vertices.clear();
            vertices.extend(spans.iter().map(vertex));
        };
        let mut place = kept.get_mut(&spans);
        let mut reader = match place.as_mut().and_then(|place| place.take()) {
            Some(reader) => meter.charge(10 * spans.len(), || kept_bytes).map(|()| reader)?,
            None => {
                let own = &spans[..taken.len() + fork.spans.len()];
                let size = (placed.positions.len(), own.len());
                Reader::new(plan, size, &|visit| own.iter().copied().for_each(visit), meter)?
            }
        };
        vertices(&reader, taken, &mut placed.taken);
        vertices(&reader, left, &mut placed.left);
        reader.given.clone_from(&placed.taken);
        reader.given.sort_unstable();
        let reader = visit((fork, &placed), reader, meter)?;
        let size = 2 * reader.bytes() + bytes(&spans);
        if let Some(place) = place {
            *place = Some(reader);
        } else if kept_bytes + size <= MAX_KEPT_BYTES {
            kept_bytes += size;
            kept.insert(spans.clone(), Some(reader));
        }
    }
    Ok(())
}

/// Lists what a fork took, made and left, by places in its own `positions`.
fn renumber(chart: &Chart, fork: &Fork, positions: &mut Vec<u32>, spans: &mut Vec<Span>) {
    let (taken, made) = (&chart.stacked[fork.taken.clone()], &chart.spans[fork.spans.clone()]);
    // Each span starts where another ends, or where the lowest symbol starts.
    positions.clear();
    positions.push(chart.stacked[fork.left.start].start);
    for span in taken.iter().rev().chain(made) {
        if positions.last() != Some(&span.end) {
            positions.push(span.end);
        }
    }
    positions.sort_unstable();
    positions.dedup();
    let rank = |at| positions.partition_point(|&other| other < at) as u32;
    spans.clear();
    for part in [taken, made, &chart.stacked[fork.left.clone()]] {
        spans.extend(part.iter().map(|span| Span {
            start: rank(span.start),
            end: rank(span.end),
            ..*span
        }));
    }
}

/// The graph of what a fork left, from its `reader`.
pub(super) fn graph_of(reader: Reader, left: &[Vertex], meter: &mut Meter) -> Metered<Graph> {
    Graph::new(reader, left[0], &left[1..], meter)
}

/// The first tree of a linear chart, and whether there are others.
pub(super) fn first_tree(
    plan: &Arc<Plan>,
    text: Text,
    chart: &Chart,
    meter: &mut Meter,
) -> Metered<(Vec<Step>, bool)> {
    let mut postorder = Vec::with_capacity(chart.postorder.len() + chart.spans.len());
    let (mut copied, mut is_ambiguous) = (0, false);
    for_each_fork(plan, chart, meter, &mut |(fork, Placed { positions, left, .. }),
                                            reader,
                                            meter| {
        postorder.extend_from_slice(&chart.postorder[copied..fork.postorder]);
        copied = fork.postorder;
        let (mut trees, first) = (Enumerator::new(reader, 0, true), postorder.len());
        for &root in left {
            trees.restart(root);
            trees.next(&mut postorder, meter)?;
        }
        is_ambiguous |= trees.is_ambiguous;
        for step in &mut postorder[first..] {
            (step.start, step.end) = (positions[step.start as usize], positions[step.end as usize]);
        }
        trim_terminals(&plan.grammar, text, &mut postorder[first..]);
        Ok(trees.reader)
    })?;
    postorder.extend_from_slice(&chart.postorder[copied..]);
    meter.check(bytes(&postorder))?;
    Ok((postorder, is_ambiguous))
}

/// The number of trees of a linear chart: each fork is settled independently of the others.
pub(super) fn count(plan: &Arc<Plan>, chart: &Chart, meter: &mut Meter) -> Metered<BigUint> {
    // Factors of like size are multiplied first, or a long input would take quadratic time.
    let mut factors = vec![BigUint::from(1u8)];
    meter.check(0)?;
    for_each_fork(plan, chart, meter, &mut |(_, Placed { left, .. }), reader, meter| {
        let graph = graph_of(reader, left, meter)?;
        let counts = Counts::new(&graph, meter)?;
        for &root in left {
            let mut factor = counts.of(root).into_owned();
            while let Some(earlier) = factors.pop_if(|earlier| limbs(earlier) <= limbs(&factor)) {
                meter.charge(30 + limbs(&earlier) * limbs(&factor), || 0)?;
                factor *= &earlier;
            }
            factors.push(factor);
        }
        Ok(graph.reader)
    })?;
    Ok(factors.iter().rfold(BigUint::from(1u8), |product, factor| product * factor))
}

/// Where the text of each span of a linear chart lies.
#[inline]
pub(super) fn trimmer(
    plan: &Arc<Plan>,
    text: Text,
    chart: &Chart,
    meter: &mut Meter,
) -> Metered<Trimmer> {
    let (grammar, mut trimmer) = (&*plan.grammar, Trimmer::default());
    let matching = &mut text.matching(grammar);
    for &step in chart.postorder.iter().filter(|step| matches!(step.kind(), StepKind::Read(_))) {
        let span = Span::of_step(grammar, matching, step);
        trimmer.add(grammar, matching, span);
    }
    for_each_fork(plan, chart, meter, &mut |(_, Placed { positions, left, .. }),
                                            reader,
                                            meter| {
        let Graph { reader, order, .. } = graph_of(reader, left, meter)?;
        for vertex in order.into_iter().filter(|&vertex| reader.is_terminal(vertex)) {
            trimmer.add(grammar, matching, reader.span(vertex, Some(positions)));
        }
        Ok(reader)
    })?;
    Ok(trimmer)
}
