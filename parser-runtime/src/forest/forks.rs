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
use crate::support::{BigUint, Meter, Metered, bytes};
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

/// The forest of one fork, in which the symbols that it took off the stack are leaves.
pub(super) struct ForkForest {
    pub reader: Reader,
    /// Those symbols may cover much input, so it numbers its positions afresh. These are the input's.
    pub positions: Vec<u32>,
    /// What it took, from the top down, and what it left, from the bottom up.
    pub taken: Vec<Vertex>,
    pub left: Vec<Vertex>,
}

impl ForkForest {
    pub fn new(plan: &Arc<Plan>, chart: &Chart, fork: &Fork, meter: &mut Meter) -> Metered<Self> {
        let taken = &chart.stacked[fork.taken.clone()];
        let mut spans = [taken, &chart.spans[fork.spans.clone()]].concat();
        // Each span starts where another ends, or where the lowest symbol starts.
        let mut positions = Vec::with_capacity(spans.len() + 1);
        positions.push(chart.stacked[fork.left.start].start);
        for span in taken.iter().rev().chain(&spans[taken.len()..]) {
            if positions.last() != Some(&span.end) {
                positions.push(span.end);
            }
        }
        positions.sort_unstable();
        positions.dedup();
        let rank = |at| positions.partition_point(|&other| other < at) as u32;
        let local = |span: Span| Span { start: rank(span.start), end: rank(span.end), ..span };
        spans.iter_mut().for_each(|span| *span = local(*span));
        let size = (positions.len(), spans.len());
        let mut reader =
            Reader::new(plan, size, &|visit| spans.iter().copied().for_each(visit), meter)?;
        let vertex = |span| reader.vertex(span).expect("what a fork leaves, it has taken or made");
        let left =
            chart.stacked[fork.left.clone()].iter().map(|&span| vertex(local(span))).collect();
        let taken = Vec::from_iter(spans[..taken.len()].iter().map(|&span| vertex(span)));
        reader.given.clone_from(&taken);
        reader.given.sort_unstable();
        Ok(Self { reader, positions, taken, left })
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
    for fork in &chart.forks {
        postorder.extend_from_slice(&chart.postorder[copied..fork.postorder]);
        copied = fork.postorder;
        let ForkForest { reader, positions, left, .. } = ForkForest::new(plan, chart, fork, meter)?;
        let (mut trees, first) = (Enumerator::new(reader, 0, true), postorder.len());
        for root in left {
            trees.restart(root);
            trees.next(&mut postorder, meter)?;
        }
        is_ambiguous |= trees.is_ambiguous;
        for step in &mut postorder[first..] {
            (step.start, step.end) = (positions[step.start as usize], positions[step.end as usize]);
        }
        trim_terminals(&plan.grammar, text, &mut postorder[first..]);
    }
    postorder.extend_from_slice(&chart.postorder[copied..]);
    meter.check(bytes(&postorder))?;
    Ok((postorder, is_ambiguous))
}

/// The number of trees of a linear chart: each fork is settled independently of the others.
pub(super) fn count(plan: &Arc<Plan>, chart: &Chart, meter: &mut Meter) -> Metered<BigUint> {
    // Factors of like size are multiplied first, or a long input would take quadratic time.
    let mut factors = vec![BigUint::from(1u8)];
    meter.check(0)?;
    for fork in &chart.forks {
        let ForkForest { reader, left, .. } = ForkForest::new(plan, chart, fork, meter)?;
        let counts = Counts::new(&graph_of(reader, &left, meter)?, meter)?;
        for root in left {
            let mut factor = counts.of(root).into_owned();
            while let Some(earlier) = factors.pop_if(|earlier| limbs(earlier) <= limbs(&factor)) {
                meter.charge(30 + limbs(&earlier) * limbs(&factor), || 0)?;
                factor *= &earlier;
            }
            factors.push(factor);
        }
    }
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
    for fork in &chart.forks {
        let ForkForest { reader, positions, left, .. } = ForkForest::new(plan, chart, fork, meter)?;
        let Graph { reader, order, .. } = graph_of(reader, &left, meter)?;
        for vertex in order.into_iter().filter(|&vertex| reader.is_terminal(vertex)) {
            trimmer.add(grammar, matching, reader.span(vertex, Some(&positions)));
        }
    }
    Ok(trimmer)
}
