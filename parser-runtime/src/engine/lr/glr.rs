//! Tomita's generalised LR parsing, made correct and cubic for every grammar.
//!
//! While one head is alive it runs on a plain [`Stack`]. At a conflict it goes on with a
//! graph-structured stack, into which it draws plain entries only as deep as reductions reach,
//! and it returns to the plain stack as soon as a single path is left.

use super::frontier::{Entry, Frontier};
use super::glr_graph::{Edge, Glr, NONE, NodeId};
use super::probe::{Finding, OnAmbiguity, Prober};
use super::stack::{Halt, STEPS_AT_ONCE};
use crate::chart::{Fork, Span, StepKind, Verdict};
use crate::input::Source;
use crate::plan::Table;
use crate::support::{Meter, Metered, Off, Tracer, bytes};
use alloc::vec::Vec;
use core::cmp::Reverse;

/// An impatient run gives up when it has followed this many edges, and this many more for each
/// step forward.
const PATIENCE: (usize, usize) = (20_000, 200);

/// A probe that gives up is wasted, so a run stops probing when it is out of credit. Each
/// probe that succeeds earns one.
const PROBE_CREDIT: i64 = 200;
const FAILED_PROBE_COST: i64 = 20;

/// What is wanted of a run.
#[derive(Clone, Copy)]
pub(crate) struct Wants {
    /// If not, the chart is forgotten as it grows.
    pub chart: bool,
    /// Whether it gives up if the input proves densely ambiguous.
    pub impatient: bool,
    /// Whether it tries a probe at each conflict before it builds a graph, and of what kind.
    pub probes: Option<OnAmbiguity>,
}

/// Why a run ended.
enum End {
    Accepted,
    Rejected(u32),
    GaveUp,
    /// The plain stack has read up to its goal.
    PlainAtGoal,
    /// The graph has.
    GraphAtGoal,
}

/// Gives no verdict if it gives up.
pub(crate) fn run<T: Tracer>(
    table: &mut Table,
    source: &mut Source,
    start: u32,
    wants: Wants,
    meter: &mut Meter,
    tracer: &mut T,
) -> Metered<Option<Verdict>> {
    let mut glr = Glr::new(table, source, start, tracer);
    Ok(match glr.run(wants, meter)? {
        End::Accepted => Some(Verdict::Accepted(glr.chart)),
        End::Rejected(reached) => Some(Verdict::Rejected(reached)),
        End::GaveUp | End::PlainAtGoal | End::GraphAtGoal => None,
    })
}

/// The stacks that have just read up to `goal`, if there are any and the input is not too ambiguous.
pub(crate) fn frontier(
    table: &mut Table,
    source: &mut Source,
    (start, goal): (u32, u32),
    meter: &mut Meter,
) -> Metered<Option<Frontier>> {
    let tracer = &mut Off;
    let mut glr = Glr::new(table, source, start, tracer);
    glr.stack.goal = goal;
    Ok(match glr.run(Wants { chart: false, impatient: true, probes: None }, meter)? {
        End::PlainAtGoal => Some(Frontier::plain(glr.stack.entries)),
        End::GraphAtGoal => Some(glr.into_frontier()),
        End::Accepted | End::Rejected(_) | End::GaveUp => None,
    })
}

impl<T: Tracer> Glr<'_, '_, T> {
    fn run(&mut self, wants: Wants, meter: &mut Meter) -> Metered<End> {
        let (start, mut forgotten) = (self.at, 0);
        let pause_at = if wants.chart { usize::MAX } else { STEPS_AT_ONCE };
        let (mut prober, mut credit) = (Prober::default(), PROBE_CREDIT);
        while !self.accepted {
            if self.stack.position() == self.stack.goal {
                return Ok(End::PlainAtGoal);
            }
            if !wants.chart {
                forgotten += self.chart.postorder.len();
                self.chart.clear();
            }
            let held = self.chart.bytes() - bytes(&self.chart.postorder);
            let postorder = (&mut self.chart.postorder, pause_at);
            match self.stack.run(self.table, self.source, postorder, (meter, held), self.tracer)? {
                Halt::Accepted => break,
                Halt::Rejected => return Ok(End::Rejected(self.stack.position())),
                Halt::Paused => continue,
                Halt::Split => {}
            }
            // Most conflicts leave one derivation or a few, which a probe finds faster.
            if let Some(on_ambiguity) = wants.probes.filter(|_| credit > 0 && !T::ON) {
                let (probing, postorder) = ((&mut prober, on_ambiguity), &mut self.chart.postorder);
                let finding =
                    self.stack.probe(probing, self.table, self.source, postorder, meter)?;
                if let Finding::Settled | Finding::Accepted(_) = finding {
                    self.chart.append_forks(&prober.found.packed);
                }
                match finding {
                    Finding::Settled => {
                        credit += 1;
                        continue;
                    }
                    Finding::Accepted(_) => break,
                    Finding::Rejected(reached) => return Ok(End::Rejected(reached)),
                    Finding::GaveUp => credit -= FAILED_PROBE_COST,
                }
            }
            let mut fork = self.split();
            loop {
                self.finish_position(meter)?;
                let progress = self.levels + (forgotten + self.chart.postorder.len()) / 8;
                if wants.impatient && self.followed > PATIENCE.0 + PATIENCE.1 * progress {
                    return Ok(End::GaveUp);
                } else if self.accepted || self.rejoin(&mut fork) {
                    break;
                } else if !self.next_position() {
                    return Ok(End::Rejected(self.furthest));
                } else if self.at == self.stack.goal {
                    return Ok(End::GraphAtGoal);
                }
            }
            if self.accepted {
                while self.lower_floor() {}
                fork.taken.end = self.chart.stacked.len();
                self.chart.stacked.push(Span::new(
                    self.table.symbol_of(self.table.start),
                    start,
                    self.at,
                ));
            }
            fork.left = fork.taken.end..self.chart.stacked.len();
            fork.spans.end = self.chart.spans.len();
            self.chart.forks.push(fork);
        }
        Ok(End::Accepted)
    }

    fn into_frontier(self) -> Frontier {
        let (mut entries, mut edges) = (self.stack.entries, Vec::new());
        let plain = entries.len();
        for node in &self.nodes {
            entries.push(Entry { state: node.state, at: node.at });
            let own =
                core::iter::successors(Some(&node.edge), |edge| self.edges.get(edge.next as usize));
            edges.push(Vec::from_iter(own.filter_map(|edge| match edge.to {
                NONE => plain.checked_sub(1),
                to => Some(plain + to as usize),
            })));
        }
        Frontier {
            entries,
            edges,
            tops: self.waiting.iter().map(|&head| plain + head as usize).collect(),
        }
    }

    /// Makes the top of the plain stack the graph's only head.
    fn split(&mut self) -> Fork {
        // Empty symbols on top are undone, so that all nodes at this position are in the graph.
        self.at = self.stack.position();
        while matches!(self.stack.entries[..], [.., below, _] if below.at == self.at) {
            self.stack.entries.pop();
        }
        while self
            .chart
            .postorder
            .last()
            .is_some_and(|step| matches!(step.kind(), StepKind::Apply(_)) && step.start == self.at)
        {
            self.chart.postorder.pop();
        }
        self.nodes.clear();
        self.edges.clear();
        self.marks.clear();
        self.furthest = self.at;
        let (spans, stacked) = (self.chart.spans.len(), self.chart.stacked.len());
        if let Some(top) = self.stack.entries.pop() {
            self.floor = self.new_head(top.state, NONE, true);
            self.lower_floor();
        }
        Fork {
            postorder: self.chart.postorder.len(),
            spans: spans..spans,
            taken: stacked..stacked,
            left: 0..0,
        }
    }

    /// Goes back to the plain stack if one shift is left, with one path below it.
    fn rejoin(&mut self, fork: &mut Fork) -> bool {
        let (1, Some(&Reverse((at, state, top)))) = (self.shifts.len(), self.shifts.peek()) else {
            return false;
        };
        let mut path = core::mem::take(&mut self.path);
        let mut node = top;
        while node != self.floor && !self.nodes[node as usize].tangled {
            path.push(node);
            match self.nodes[node as usize].edge {
                Edge { to, next: NONE } => node = to,
                _ => break,
            }
        }
        let is_plain = node == self.floor;
        if is_plain {
            fork.taken.end = self.chart.stacked.len();
            let entry = |&node: &NodeId| Entry {
                state: self.nodes[node as usize].state,
                at: self.nodes[node as usize].at,
            };
            let mut below = entry(&self.floor);
            self.stack.entries.push(below);
            for entry in path.iter().rev().map(entry).chain([Entry { state, at }]) {
                self.chart.stacked.push(Span::new(
                    self.table.symbol_of(entry.state),
                    below.at,
                    entry.at,
                ));
                self.stack.entries.push(entry);
                below = entry;
            }
            self.shifts.clear();
        }
        path.drain(..).for_each(|node| self.nodes[node as usize].tangled = true);
        self.path = path;
        is_plain
    }
}
