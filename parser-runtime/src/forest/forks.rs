//! The first tree of a GLR run, without reading the whole forest.
//!
//! Every parse passes through each plain stack of the run. So the postorder that the plain stack wrote
//! is part of every tree, and only the forks in between need their small forests read.

use super::reader::Reader;
use super::trees::Enumerator;
use crate::chart::{Chart, Span, Step, trim_terminals};
use crate::input::Text;
use crate::plan::Plan;
use crate::support::{Meter, Metered, bytes};
use alloc::sync::Arc;
use alloc::vec::Vec;

/// The first tree of a linear chart, and whether there are others.
pub(crate) fn first_tree(
    plan: &Arc<Plan>,
    text: Text,
    chart: &Chart,
    meter: &mut Meter,
) -> Metered<(Vec<Step>, bool)> {
    let mut postorder = Vec::with_capacity(chart.postorder.len() + chart.spans.len());
    let (mut copied, mut is_ambiguous, mut positions) = (0, false, Vec::new());
    for fork in &chart.forks {
        postorder.extend_from_slice(&chart.postorder[copied..fork.postorder]);
        copied = fork.postorder;
        let taken = &chart.stacked[fork.taken.clone()];
        let spans = || taken.iter().chain(&chart.spans[fork.spans.clone()]);

        // The symbols taken may cover much input, so the fork numbers its positions afresh.
        positions.clear();
        positions.extend(spans().flat_map(|span| [span.start, span.end]));
        positions.sort_unstable();
        positions.dedup();
        let rank = |at| positions.partition_point(|&other| other < at) as u32;
        let local = |span: &Span| Span {
            symbol: span.symbol,
            start: rank(span.start),
            end: rank(span.end),
        };
        let spans: Vec<Span> = spans().map(local).collect();
        let mut reader = Reader::new(
            plan,
            (positions.len(), spans.len()),
            |visit| spans.iter().copied().for_each(visit),
            meter,
        )?;
        reader.given =
            spans[..taken.len()].iter().filter_map(|&span| reader.vertex(span)).collect();
        reader.given.sort_unstable();

        let (mut trees, first) = (Enumerator::new(reader, 0, true), postorder.len());
        for span in &chart.stacked[fork.left.clone()] {
            trees.restart(
                trees.reader.vertex(local(span)).expect("what a fork leaves, it has taken or made"),
            );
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
