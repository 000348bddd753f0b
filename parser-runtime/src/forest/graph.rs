//! The vertices that take part in some parse, children before parents.

use super::reader::{Reader, Vertex};
use crate::support::{Meter, Metered, bytes};
use alloc::vec;
use alloc::vec::Vec;

pub(crate) struct Graph {
    pub reader: Reader,
    pub root: Vertex,
    /// Children come first, except where they close a cycle.
    pub order: Vec<Vertex>,
    /// If some vertex derives itself, which makes the trees infinitely many: a named node on that
    /// cycle, or else the nearest above it.
    pub cycle: Option<Vertex>,
    /// How often each vertex is a child or a root, counted up to two.
    uses: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Unseen,
    Open,
    Done,
    /// Nothing more is to be learnt, as for nearly every child in a dense forest.
    DoneAndShared,
}

impl Graph {
    /// The graph of all that `root` and the `other_roots` derive.
    pub fn new(
        mut reader: Reader,
        root: Vertex,
        other_roots: &[Vertex],
        meter: &mut Meter,
    ) -> Metered<Self> {
        let mut progress = vec![Progress::Unseen; reader.len()];
        let (mut order, mut cycle, mut uses) = (Vec::new(), None, vec![0; reader.len()]);
        let mut pending: Vec<_> =
            other_roots.iter().chain([&root]).map(|&root| (root, false)).collect();
        pending.iter().for_each(|&(root, _)| uses[root as usize] = 2);
        while let Some((vertex, leaving)) = pending.pop() {
            if leaving {
                progress[vertex as usize] = Progress::Done;
                order.push(vertex);
            } else if progress[vertex as usize] == Progress::Unseen {
                progress[vertex as usize] = Progress::Open;
                pending.push((vertex, true));
                if reader.is_given(vertex) {
                    continue;
                }
                reader.expand(vertex, meter)?;
                progress.resize(reader.len(), Progress::Unseen);
                uses.resize(reader.len(), 0);
                let mut closes_cycle = false;
                let steps = reader.for_each_edge(vertex, |_, children| {
                    for &child in children {
                        let progress = &mut progress[child as usize];
                        if *progress == Progress::DoneAndShared {
                            continue;
                        }
                        let uses = &mut uses[child as usize];
                        *uses = 2.min(*uses + 1);
                        match *progress {
                            Progress::Unseen => pending.push((child, false)),
                            Progress::Open => closes_cycle = true,
                            _ => *progress = Progress::DoneAndShared,
                        }
                    }
                });
                if closes_cycle && cycle.is_none() {
                    let named = pending.iter().rfind(|open| open.1 && reader.is_named(open.0));
                    cycle = Some(named.map_or(root, |open| open.0));
                }
                meter.charge(steps, || {
                    reader.bytes() + 2 * bytes(&progress) + bytes(&order) + bytes(&pending)
                })?;
            }
        }
        Ok(Self { reader, root, order, cycle, uses })
    }

    pub fn bytes(&self) -> usize {
        self.reader.bytes() + bytes(&self.order) + bytes(&self.uses)
    }

    pub fn is_cyclic(&self) -> bool {
        self.cycle.is_some()
    }

    pub fn contains(&self, vertex: Vertex) -> bool {
        self.uses[vertex as usize] > 0
    }

    /// Whether anything but one edge needs this vertex.
    pub fn is_shared(&self, vertex: Vertex) -> bool {
        self.uses[vertex as usize] > 1
    }
}
