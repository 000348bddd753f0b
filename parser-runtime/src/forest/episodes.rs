//! The first tree of a GLR run, without reading the whole forest.
//!
//! Every parse passes through each plain stack of the run. So the tape that the plain stack wrote
//! is part of every tree, and only the episodes in between need their small forests read.

use super::reader::Reader;
use super::trees::Enumerator;
use crate::chart::{Chart, Span};
use crate::limits::{Meter, Metered, bytes};
use crate::plan::Plan;
use crate::tape::{Step, trim_terminals};
use std::sync::Arc;

/// The first tree of a linear chart, and whether there are others.
pub(crate) fn first_tree(
    plan: &Arc<Plan>,
    text: &str,
    chart: &Chart,
    meter: &mut Meter,
) -> Metered<(Vec<Step>, bool)> {
    let mut tape = Vec::with_capacity(chart.tape.len() + chart.spans.len());
    let (mut copied, mut is_ambiguous, mut positions) = (0, false, Vec::new());
    for episode in &chart.episodes {
        tape.extend_from_slice(&chart.tape[copied..episode.tape]);
        copied = episode.tape;
        let taken = &chart.stacked[episode.taken.clone()];
        let spans = || taken.iter().chain(&chart.spans[episode.spans.clone()]);

        // The symbols taken may cover much input, so the episode numbers its positions afresh.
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

        let (mut trees, first) = (Enumerator::new(reader, 0, true), tape.len());
        for span in &chart.stacked[episode.left.clone()] {
            trees.restart(
                trees
                    .reader
                    .vertex(local(span))
                    .expect("what an episode leaves, it has taken or made"),
            );
            trees.next(&mut tape, meter)?;
        }
        is_ambiguous |= trees.is_ambiguous;
        for step in &mut tape[first..] {
            (step.start, step.end) = (positions[step.start as usize], positions[step.end as usize]);
        }
        trim_terminals(&plan.cfg, text, &mut tape[first..]);
    }
    tape.extend_from_slice(&chart.tape[copied..]);
    meter.check(bytes(&tape))?;
    Ok((tape, is_ambiguous))
}
