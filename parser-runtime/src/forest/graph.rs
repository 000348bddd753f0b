//! The vertices that take part in some parse, children before parents.

use super::reader::{Reader, Vertex};
use crate::limits::{Meter, Metered, bytes};
use rustc_hash::FxHashMap;
use spinney_grammar::cfg::{InputKind, Symbol};

pub(crate) struct Graph {
    pub reader: Reader,
    pub root: Vertex,
    /// Children come first, except where they close a cycle. The root is last.
    pub order: Vec<Vertex>,
    /// Whether some vertex derives itself, which makes the trees infinitely many.
    pub is_cyclic: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Unseen,
    Open,
    Done,
}

impl Graph {
    pub fn new(mut reader: Reader, root: Vertex, meter: &mut Meter) -> Metered<Self> {
        let mut progress = vec![Progress::Unseen; reader.len()];
        let (mut order, mut is_cyclic) = (Vec::new(), false);
        let mut pending = vec![(root, false)];
        while let Some((vertex, leaving)) = pending.pop() {
            if leaving {
                progress[vertex as usize] = Progress::Done;
                order.push(vertex);
            } else if progress[vertex as usize] == Progress::Unseen {
                progress[vertex as usize] = Progress::Open;
                pending.push((vertex, true));
                reader.expand(vertex, meter)?;
                progress.resize(reader.len(), Progress::Unseen);
                let steps = reader.for_each_edge(vertex, |_, children| {
                    for &child in children {
                        match progress[child as usize] {
                            Progress::Unseen => pending.push((child, false)),
                            Progress::Open => is_cyclic = true,
                            Progress::Done => {}
                        }
                    }
                });
                meter.charge(steps, || {
                    reader.bytes() + bytes(&progress) + bytes(&order) + bytes(&pending)
                })?;
            }
        }
        Ok(Self { reader, root, order, is_cyclic })
    }

    pub fn bytes(&self) -> usize {
        self.reader.bytes() + bytes(&self.order)
    }
}

/// Where the text of a vertex lies, without the skipped text at its edges.
pub(crate) struct Trimmer {
    /// From a position after skipped text to the end of the terminal before it.
    ends: FxHashMap<u32, u32>,
    /// From a position before a gap to the one after it.
    starts: FxHashMap<u32, u32>,
}

impl Trimmer {
    pub fn new(graph: &Graph, text: &str) -> Self {
        let (reader, cfg) = (&graph.reader, &graph.reader.plan.cfg);
        let mut trimmer = Self { ends: FxHashMap::default(), starts: FxHashMap::default() };
        for &vertex in graph.order.iter().filter(|_| cfg.input == InputKind::Text) {
            let Some(Symbol::Terminal(terminal)) = reader.symbol(vertex) else { continue };
            let (start, next) = (reader.start(vertex), reader.end(vertex));
            let end = if cfg.pattern_of(terminal).is_gap() {
                trimmer.starts.insert(start, next);
                start
            } else {
                let matched = cfg[terminal]
                    .skip
                    .and_then(|_| cfg.find(cfg[terminal].pattern, text, start as usize, &mut 0));
                matched.map_or(next, |end| end as u32)
            };
            // Where readings end differently before one position, the span covers them all.
            trimmer.ends.entry(next).and_modify(|known| *known = end.max(*known)).or_insert(end);
        }
        trimmer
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
