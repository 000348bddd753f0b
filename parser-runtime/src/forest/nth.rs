//! The tree of a given number, found by counting the trees that come before it.

use super::count::{Counts, limbs};
use super::derivations::{Derivations, Part};
use super::graph::Graph;
use super::lattice::{END, Lattice, Move};
use super::packed::Forest;
use super::reader::Reader;
use crate::chart::Step;
use crate::error::Error;
use crate::support::{BigUint, Meter, Metered, bytes};
use crate::tree::Tree;
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::Random;

impl Forest {
    /// The tree that [`trees`](Self::trees) gives after `index` others, if there are that many.
    /// The index is of any unsigned type, as in `nth(7u64)`, or a [`BigUint`].
    ///
    /// [`Forest`] has an example.
    ///
    /// # Errors
    /// [`Ambiguous`](crate::ErrorKind::Ambiguous) if the count is infinite.
    pub fn nth(&self, index: impl Into<BigUint>) -> Result<Option<Tree>, Error> {
        let (meter, index) = (&mut self.meter(), index.into());
        let (graph, counts) = self.counted("be numbered", meter)?;
        if index >= *counts.of(graph.root) {
            return Ok(None);
        }
        Ok(Some(self.tree(numbered_postorder(graph, counts, index, meter)?)))
    }

    /// A tree drawn uniformly, whatever the weights. One seed gives one tree on every platform.
    ///
    /// [`Forest`] has an example.
    ///
    /// # Errors
    /// [`Ambiguous`](crate::ErrorKind::Ambiguous) if the count is infinite.
    #[inline]
    pub fn random(&self, seed: u64) -> Result<Tree, Error> {
        let meter = &mut self.meter();
        let (graph, counts) = self.counted("be drawn from uniformly", meter)?;
        let index = below(&counts.of(graph.root), &mut Random::new(seed));
        Ok(self.tree(numbered_postorder(graph, counts, index, meter)?))
    }

    #[inline]
    fn counted(&self, purpose: &str, meter: &mut Meter) -> Result<(&Graph, &Counts), Error> {
        let view = self.live(meter)?;
        view.require_finite(purpose)?;
        let counts = view.counts(meter)?;
        counts.count(view.graph.root).exact()?;
        Ok((&view.graph, counts))
    }
}

/// Draws as many bits as `bound` has until they are below it, as at least half of the draws are.
#[inline]
fn below(bound: &BigUint, random: &mut Random) -> BigUint {
    let words = bound.bits().div_ceil(32);
    loop {
        let digits: Vec<u32> = (0..words).map(|_| random.bits() as u32).collect();
        let mut drawn = BigUint::from_slice(&digits);
        drawn /= &BigUint::from(1u64 << (32 * words - bound.bits()));
        if drawn < *bound {
            return drawn;
        }
    }
}

#[inline]
fn numbered_postorder(
    graph: &Graph,
    counts: &Counts,
    index: BigUint,
    meter: &mut Meter,
) -> Metered<Vec<Step>> {
    let (reader, mut cursor, mut postorder) = (&graph.reader, Derivations::default(), Vec::new());
    let (mut pending, mut parts) = (vec![(Part::Child(graph.root), index)], Vec::new());
    while let Some((part, mut index)) = pending.pop() {
        match part {
            Part::Step(step) => postorder.push(step),
            Part::Child(vertex) if reader.is_terminal(vertex) => {
                postorder.extend(reader.read(vertex))
            }
            Part::Child(vertex) => {
                cursor.reset(reader, vertex);
                if cursor.branches && index != BigUint::ZERO {
                    let lattice = Lattice::new(reader, &mut cursor);
                    push_numbered(&lattice, reader, counts, &mut index, &mut parts, meter)?;
                } else {
                    cursor.push_parts(reader, &mut parts);
                }
            }
        }
        // What is left of the index has a digit for each child, and the last child's is the lowest.
        for part in parts.drain(..) {
            let mut digit = BigUint::ZERO;
            if let Part::Child(child) = part
                && index != BigUint::ZERO
                && let base = counts.of(child)
                && base.bits() > 1
            {
                meter.charge(60 + 8 * limbs(&index) * limbs(&base), || bytes(&pending))?;
                digit = &index % &*base;
                index /= &*base;
            }
            pending.push((part, digit));
        }
        meter.charge(20 + core::mem::take(&mut cursor.steps), || {
            cursor.bytes() + bytes(&pending) + bytes(&postorder)
        })?;
    }
    Ok(postorder)
}

/// Pushes the derivation that holds the tree of `index`, and leaves the index among its trees.
#[inline]
fn push_numbered(
    lattice: &Lattice,
    reader: &Reader,
    counts: &Counts,
    index: &mut BigUint,
    parts: &mut Vec<Part>,
    meter: &mut Meter,
) -> Metered {
    let times = |trees: &BigUint, step: &Move| {
        step.children().fold(trees.clone(), |trees, child| trees * &*counts.of(child))
    };
    let cost = |step: &Move| step.children().map(|child| limbs(&counts.of(child))).sum::<usize>();
    // For each state, the ways to go on from it.
    let (mut ways, mut held) = (vec![BigUint::from(1u8)], lattice.bytes());
    for moves in &lattice.states[END + 1..] {
        let mut sum = BigUint::ZERO;
        for step in &lattice.moves[moves.clone()] {
            meter.charge(100 + 2 * limbs(&ways[step.to]) * cost(step), || held)?;
            sum += times(&ways[step.to], step);
        }
        held += 32 + 8 * limbs(&sum);
        ways.push(sum);
    }
    // The whole split changes slower than any child's choice, so each way to go on stands for as
    // many trees as the children so far have.
    let (mut so_far, mut work) = (BigUint::from(1u8), 0);
    let choose = |state: usize| {
        let moves = lattice.states[state].clone();
        let skipped = lattice.moves[moves.start..moves.end - 1].iter().take_while(|step| {
            work += 100 + limbs(&so_far) * (limbs(&ways[step.to]) + cost(step));
            let trees = times(&ways[step.to], step) * &so_far;
            let is_past = *index >= trees;
            if is_past {
                *index -= trees;
            }
            is_past
        });
        let place = moves.start + skipped.count();
        so_far = times(&so_far, &lattice.moves[place]);
        place
    };
    lattice.push_parts(reader, choose, parts);
    meter.charge(work, || held)
}
