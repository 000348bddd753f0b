//! The number of a node's packed alternatives.

use super::reader::{Reader, Vertex};
use super::search::Depth;
use crate::support::{BigUint, Map};
use alloc::vec;
use alloc::vec::Vec;

/// A vertex that is spliced into the node, with the unlabelled rules that must not occur below it.
type Spliced = (Vertex, Vec<Vertex>);

#[derive(Default)]
struct Tally {
    ways: BigUint,
    /// The edges that have yet to use `ways`. It is dropped after the last, or a long list would
    /// keep a long number for each item.
    uses: usize,
    is_seen: bool,
}

/// The number of ways to choose the children that `node` shows.
#[inline]
pub(super) fn count(reader: &Reader, node: Vertex) -> BigUint {
    let banned = Vec::from_iter(Depth::OneNode.bans(reader, node).then_some(node));
    let mut tallies = Map::<Spliced, Tally>::default();
    let (mut pending, mut order) = (vec![((node, banned), false)], Vec::new());
    while let Some((parent, leaving)) = pending.pop() {
        if leaving {
            order.push(parent);
        } else if !core::mem::replace(&mut tallies.entry(parent.clone()).or_default().is_seen, true)
        {
            pending.push((parent.clone(), true));
            for_each_way(reader, &parent, |children| {
                for child in children {
                    tallies.entry(child.clone()).or_default().uses += 1;
                    pending.push((child, false));
                }
            });
        }
    }
    let mut ways = BigUint::ZERO;
    for parent in order {
        ways = BigUint::ZERO;
        for_each_way(reader, &parent, |children| {
            let mut product = BigUint::from(1u8);
            for child in children {
                let tally = tallies.entry(child).or_default();
                product *= &tally.ways;
                tally.uses -= 1;
                if tally.uses == 0 {
                    tally.ways = BigUint::ZERO;
                }
            }
            ways += product;
        });
        tallies.entry(parent).or_default().ways.clone_from(&ways);
    }
    ways
}

/// Visits each allowed edge, with those of its children that are spliced in.
fn for_each_way(reader: &Reader, (parent, banned): &Spliced, mut visit: impl FnMut(Vec<Spliced>)) {
    let below = |&child: &Vertex| {
        let mut banned =
            if reader.have_same_span(child, *parent) { banned.clone() } else { Vec::new() };
        banned.extend(Depth::OneNode.bans(reader, child).then_some(child));
        banned.sort_unstable();
        (child, banned)
    };
    let is_spliced = |&&child: &&Vertex| !reader.is_terminal(child) && !reader.is_named(child);
    reader.for_each_finite_edge(*parent, |_, children| {
        if !children.iter().any(|child| banned.contains(child)) {
            visit(children.iter().filter(is_spliced).map(below).collect());
        }
    });
}
