//! What the stack that survives a probe has done, as a flat list of steps.

use super::frontier::Entry;
use super::probe_graph::{Graph, NONE};
use crate::chart::{Chart, Fork, Span, Step, StepKind};
use crate::plan::Table;
use crate::support::bytes;
use alloc::vec::Vec;
use core::cmp::Reverse;
use spinney_compiled::ProductionId;

/// A step, and what it put on top.
#[derive(Clone, Copy)]
pub(crate) struct Taken {
    pub step: Step,
    pub top: Entry,
}

/// An edge that waits to be taken apart. The greatest is next: the leftmost, and of those an empty
/// one, or else the one that may hold the others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Piece {
    start: Reverse<u32>,
    is_empty: bool,
    end: u32,
    /// Whether it is no symbol of the base.
    is_new: bool,
    symbol: u32,
}

/// All its lists have the last first.
#[derive(Default)]
pub(crate) struct Survivor {
    pub taken: Vec<Taken>,
    /// How many entries of the base it has taken off, and which it has put on.
    pub popped: usize,
    pub pushed: Vec<Entry>,
    /// A fork for each ambiguous node, if their derivations were kept.
    pub packed: Chart,
    pending: Vec<u32>,
    pieces: Vec<(Piece, u32)>,
}

impl Survivor {
    pub(super) fn bytes(&self) -> usize {
        bytes(&self.taken) + self.packed.bytes()
    }

    /// Writes the only path below `top`, with `shift` on it. It fails at an ambiguity that it must
    /// not `pass`, and when its `patience` runs out.
    pub(super) fn write(
        &mut self,
        (graph, table): (&Graph, &Table),
        (top, shift): (u32, Option<Taken>),
        (passes, patience): (bool, &mut usize),
    ) -> Option<()> {
        self.taken.clear();
        self.pushed.clear();
        self.pending.clear();
        self.packed.clear();
        self.taken.extend(shift);
        self.pushed.extend(shift.map(|shift| shift.top));
        let mut node = graph.node(top);
        while let Some(edge) = graph.edges.get(node.edge as usize).filter(|it| it.step.is_some()) {
            self.pushed.push(node.entry);
            self.pending.push(node.edge);
            node = graph.node(edge.to);
        }
        self.popped = node.depth as usize;
        // Parents first and right to left is postorder backwards.
        self.pending.reverse();
        while let Some(id) = self.pending.pop() {
            let edge = graph.edge(id);
            let Some(step) = edge.step else { continue };
            if edge.is_ambiguous && !passes {
                return None;
            }
            let (mut top, mut units) = (graph.node(edge.from).entry, table.units(edge.chain));
            let mut shared = 0;
            if edge.other != NONE {
                shared = graph.derivations(id).map(|it| it.shared_top(table, edge)).min()?;
                units = &units[units.len() - shared as usize..];
            }
            self.taken.extend(units.iter().rev().map(|unit| {
                let step = Step::apply(ProductionId(unit.reduct), step.start, top.at);
                Taken {
                    step,
                    top: Entry { state: core::mem::replace(&mut top.state, unit.state), ..top },
                }
            }));
            if edge.other == NONE {
                self.taken.push(Taken { step, top });
                graph.children_of(table, edge).iter().for_each(|&child| self.pending.push(child));
            } else {
                self.write_fork((graph, table), (id, shared), patience)?;
            }
        }
        Some(())
    }

    /// Makes a fork of an ambiguous edge, below its `shared` top. A subtree that overlaps no other
    /// is in all derivations, so it stays out of the fork and is written as steps.
    fn write_fork(
        &mut self,
        (graph, table): (&Graph, &Table),
        (id, shared): (u32, u32),
        patience: &mut usize,
    ) -> Option<()> {
        let (spans, stacked) = (self.packed.spans.len(), self.packed.stacked.len());
        self.pieces.clear();
        let mut terminals_end = self.take_apart((graph, table), (id, shared), patience)?;
        let whole = *self.packed.spans.last()?;
        while let Some((piece, id)) = self.pieces.pop() {
            while self.pieces.pop_if(|other| other.0 == piece).is_some() {}
            let Piece { start: Reverse(start), is_empty, end, is_new, symbol } = piece;
            let next = self.pieces.last().map_or(end, |next| next.0.start.0);
            if !is_empty && terminals_end <= start && end <= next {
                self.packed.stacked.push(Span { symbol, start, end });
                self.pending.push(id);
            } else if is_new {
                terminals_end =
                    terminals_end.max(self.take_apart((graph, table), (id, 0), patience)?);
            } else {
                return None;
            }
        }
        let end = self.packed.stacked.len();
        self.packed.stacked[stacked..].reverse();
        self.packed.stacked.push(whole);
        self.packed.forks.push(Fork {
            postorder: self.taken.len(),
            spans: spans..self.packed.spans.len(),
            taken: stacked..end,
            left: end..end + 1,
        });
        Some(())
    }

    /// Adds the spans of an edge's derivations to the fork, and their children to the pieces. Gives
    /// the edge's end if one of them is a terminal, which nothing else can stand for; else 0.
    fn take_apart(
        &mut self,
        (graph, table): (&Graph, &Table),
        (id, shared): (u32, u32),
        patience: &mut usize,
    ) -> Option<u32> {
        let mut terminal_end = 0;
        for edge in graph.derivations(id).map(|edge| edge.without_top(shared)) {
            if let StepKind::Read(_) = edge.step?.kind() {
                terminal_end = graph.node(edge.from).entry.at;
            }
            self.packed.spans.extend(edge.symbols(table).map(|symbol| graph.span(&edge, symbol)));
            for &id in graph.children_of(table, &edge) {
                let child = graph.edge(id);
                let symbol = table.symbol_of(graph.node(child.from).entry.state);
                let Span { symbol, start, end } = graph.span(child, symbol);
                let (is_empty, is_new) = (start == end, child.step.is_some());
                let piece = Piece { start: Reverse(start), is_empty, end, is_new, symbol };
                let place = self.pieces.partition_point(|other| other.0 < piece);
                *patience = patience.checked_sub(1 + (self.pieces.len() - place) / 16)?;
                self.pieces.insert(place, (piece, id));
            }
        }
        Some(terminal_end)
    }
}
