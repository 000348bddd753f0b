//! The vertices that take part in some parse, children before parents.

use super::reader::{Reader, Vertex};
use crate::input::{Text, match_end};
use crate::support::{Map, Meter, Metered, bytes};
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::Symbol;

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

/// Where the text of a vertex lies, without the skipped text at its edges.
pub(crate) struct Trimmer {
    /// From a position after skipped text to the end of the terminal before it.
    ends: Map<u32, u32>,
    /// From a position before a gap to the one after it.
    starts: Map<u32, u32>,
}

impl Trimmer {
    pub fn new(graph: &Graph, text: Text) -> Self {
        let (reader, grammar) = (&graph.reader, &graph.reader.plan.grammar);
        let mut trimmer = Self { ends: Map::default(), starts: Map::default() };
        let matching = &mut text.matching(grammar);
        for &vertex in graph.order.iter().filter(|_| grammar.input.is_scanned()) {
            let Some(Symbol::Terminal(terminal)) = reader.symbol(vertex) else { continue };
            let (start, next) = (reader.start(vertex), reader.end(vertex));
            let end = if grammar.pattern_of(terminal).is_blank() {
                trimmer.starts.insert(start, next);
                start
            } else {
                match_end(grammar, matching, terminal, (start, next))
            };
            // Where readings end differently before one position, the span covers them all.
            trimmer.ends.entry(next).and_modify(|known| *known = end.max(*known)).or_insert(end);
        }
        trimmer
    }

    pub fn bytes(&self) -> usize {
        16 * (self.ends.len() + self.starts.len())
    }

    pub fn span(&self, reader: &Reader, vertex: Vertex) -> (u32, u32) {
        let (mut start, next) = (reader.start(vertex), reader.end(vertex));
        while let Some(&later) = self.starts.get(&start).filter(|&&later| later <= next) {
            start = later;
        }
        let mut end = next;
        // Only a gap can lie between the end of a terminal and the start of more skipped text.
        while let Some(&earlier) =
            self.ends.get(&end).filter(|&&earlier| earlier < end && end > start)
        {
            let was_gap = self.starts.get(&earlier) == Some(&end);
            end = earlier;
            if !was_gap {
                break;
            }
        }
        (start, end.max(start))
    }
}
