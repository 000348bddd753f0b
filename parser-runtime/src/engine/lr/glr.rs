//! Tomita's generalised LR parsing, made correct and cubic for every grammar.
//!
//! While one head is alive it runs on a plain [`Stack`]. At a conflict it goes on with a
//! graph-structured stack, into which it draws plain entries only as deep as reductions reach,
//! and it returns to the plain stack as soon as a single path is left.
//!
//! A reduction goes down the graph one edge at a time and *marks* each node with its rule and the
//! number of edges still to go. No mark is made twice at one position, so long rules stay cubic.
//! When a node gains an edge, its marks go down that edge too, which is all that empty rules,
//! hidden left recursion and cycles need.

use super::frontier::{Entry, Frontier};
use super::probe::{Finding, OnAmbiguity, Prober};
use super::stack::{Halt, STEPS_AT_ONCE, Stack};
use crate::chart::{Chart, Fork, Span, StepKind, Verdict};
use crate::input::{Glance, Source};
use crate::plan::{Cell, Move, Reduction, Table};
use crate::support::{EventKind, Meter, Metered, Off, Tracer, bytes};
use alloc::collections::binary_heap::{BinaryHeap, PeekMut};
use alloc::vec::Vec;
use core::cmp::Reverse;
use spinney_compiled::{Action, RuleId, StateId, Symbol, TerminalId};

const NONE: u32 = u32::MAX;
const MARK_STEPS: usize = 8;

/// An impatient run gives up when it has followed this many edges, and this many more for each
/// step forward.
const PATIENCE: (usize, usize) = (20_000, 200);

/// A probe that gives up is wasted, so a run stops probing when it is out of credit. Each
/// probe that succeeds earns one.
const PROBE_CREDIT: i64 = 200;
const FAILED_PROBE_COST: i64 = 20;

type NodeId = u32;

#[derive(Clone, Copy)]
struct Node {
    state: StateId,
    at: u32,
    /// Its first edge, which links to the others.
    edge: Edge,
    /// Its latest mark, if `marked_at` is the current position.
    marks: u32,
    marked_at: u32,
    /// Known to have several paths below it.
    tangled: bool,
    has_acted: bool,
}

#[derive(Clone, Copy)]
struct Edge {
    to: NodeId,
    next: u32,
}

#[derive(Clone, Copy)]
struct Mark {
    rule: RuleId,
    to_go: u32,
    next: u32,
}

struct Glr<'a, 's, T> {
    table: &'a mut Table,
    source: &'a mut Source<'s>,
    tracer: &'a mut T,
    stack: Stack,
    chart: Chart,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    marks: Vec<Mark>,
    /// The lowest node; what is below it is still on the plain stack.
    floor: NodeId,
    /// For each state, the node last made for it. It may be stale.
    node_of: Vec<NodeId>,
    at: u32,
    glance: Glance,
    /// The heads that have yet to take their actions.
    waiting: Vec<NodeId>,
    path: Vec<NodeId>,
    /// The marks that are yet to be followed.
    reductions: Vec<(NodeId, RuleId, u32)>,
    /// The position and state that each shift leads to, and the node that it came from.
    shifts: BinaryHeap<Reverse<(u32, StateId, NodeId)>>,
    actions: Vec<(Move, u32)>,
    accepted: bool,
    furthest: u32,
    followed: usize,
    levels: usize,
}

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

impl<'a, 's, T: Tracer> Glr<'a, 's, T> {
    fn new(
        table: &'a mut Table,
        source: &'a mut Source<'s>,
        start: u32,
        tracer: &'a mut T,
    ) -> Self {
        let linear = table.reductions.iter().all(|reduction| !reduction.may_loop);
        Glr {
            stack: Stack::new(table, start),
            table,
            source,
            tracer,
            chart: Chart { linear, ..Chart::default() },
            nodes: Vec::new(),
            edges: Vec::new(),
            marks: Vec::new(),
            floor: 0,
            node_of: Vec::new(),
            at: start,
            glance: Glance::default(),
            waiting: Vec::new(),
            path: Vec::new(),
            reductions: Vec::new(),
            shifts: BinaryHeap::new(),
            actions: Vec::new(),
            accepted: false,
            furthest: start,
            followed: 0,
            levels: 0,
        }
    }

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

    fn bytes(&self) -> usize {
        let graph =
            bytes(&self.nodes) + bytes(&self.edges) + bytes(&self.marks) + bytes(&self.reductions);
        graph
            + 12 * self.shifts.len()
            + bytes(&self.stack.entries)
            + self.chart.bytes()
            + self.source.held()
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

    /// Draws the next entry of the plain stack into the graph, if there is one.
    fn lower_floor(&mut self) -> bool {
        let Some(below) = self.stack.entries.pop() else { return false };
        let (above, node) = (self.floor, self.new_node(below.state, below.at, NONE, true));
        let Node { state, at, .. } = self.nodes[above as usize];
        self.chart.stacked.push(Span::new(self.table.symbol_of(state), below.at, at));
        self.nodes[above as usize].edge.to = node;
        self.floor = node;
        true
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

    /// Takes the shifts that lead to the nearest position, if there are any.
    fn next_position(&mut self) -> bool {
        let Some(&Reverse((at, ..))) = self.shifts.peek() else { return false };
        self.at = at;
        self.marks.clear();
        // Mostly they all lead to one position, and need no sorting.
        let is_last = at == self.furthest;
        let mut shifts = core::mem::take(&mut self.shifts);
        let mut take = |Reverse((_, state, from))| match self.head_of(state) {
            Some(head) => self.merge(head, from),
            None => drop(self.new_head(state, from, true)),
        };
        if is_last {
            shifts.drain().for_each(&mut take);
        }
        while let Some(shift) = shifts.peek_mut().filter(|shift| shift.0.0 == at) {
            take(PeekMut::pop(shift));
        }
        self.shifts = shifts;
        true
    }

    /// Takes every action at the current position.
    fn finish_position(&mut self, meter: &mut Meter) -> Metered {
        self.levels += 1;
        self.glance = self.source.glance(self.at);
        loop {
            let followed = self.followed;
            if let Some(head) = self.waiting.pop() {
                self.act(head);
            } else if let Some((node, rule, to_go)) = self.reductions.pop() {
                match to_go {
                    0 => self.complete(node, rule, true),
                    _ => self.follow(node, rule, to_go),
                }
            } else {
                return meter.charge(self.source.take_work(), || self.bytes());
            }
            meter.charge(MARK_STEPS * (1 + self.followed - followed), || self.bytes())?;
        }
    }

    /// Takes the actions of a new head.
    #[inline]
    fn act(&mut self, head: NodeId) {
        self.nodes[head as usize].has_acted = true;
        let (state, at) = (self.nodes[head as usize].state, self.at);
        let moves = match self.table.cell(self.source.plan, state, self.glance.key) {
            // This needs no mark, since `merge` can look the reduction up again.
            Cell::Reduce(id, len) => return self.follow(head, self.table.rule_of(id), len),
            Cell::Shift(terminal, target) => {
                return self.shift(head, terminal, self.glance.end, target);
            }
            Cell::Moves(first, last) => (state, first..last),
        };
        self.table.live_actions(
            moves,
            self.source,
            (at, self.glance),
            &mut self.actions,
            self.tracer,
        );
        while let Some((Move { terminal, action, .. }, end)) = self.actions.pop() {
            match action {
                Action::Shift(target) => self.shift(head, terminal, end, target),
                Action::Reduce(id) => match self.table.reductions[id as usize] {
                    Reduction { rule: Some(rule), len, .. } => self.mark_for_later(head, rule, len),
                    Reduction { rule: None, .. } => self.accepted = true,
                },
            }
        }
    }

    #[inline(always)]
    fn shift(&mut self, head: NodeId, terminal: TerminalId, end: u32, target: StateId) {
        let (symbol, next) =
            (Symbol::Terminal(terminal), self.source.after(terminal, self.at, end));
        self.tracer.event(EventKind::Shift, symbol, self.at, next);
        self.chart.spans.push(Span::new(symbol, self.at, next));
        self.furthest = self.furthest.max(next);
        self.shifts.push(Reverse((next, target, head)));
    }

    /// Marks a node, and says whether the mark is new.
    #[inline(always)]
    fn mark(&mut self, id: NodeId, rule: RuleId, to_go: u32) -> bool {
        self.followed += 1;
        let node = &mut self.nodes[id as usize];
        if node.marked_at != self.at {
            (node.marked_at, node.marks) = (self.at, NONE);
        }
        let mut link = node.marks;
        while let Some(mark) = self.marks.get(link as usize) {
            if (mark.rule, mark.to_go) == (rule, to_go) {
                return false;
            }
            link = mark.next;
        }
        self.marks.push(Mark { rule, to_go, next: node.marks });
        node.marks = self.marks.len() as u32 - 1;
        true
    }

    /// Follows a new mark down each node's first edge at once, and down the others later.
    #[inline(always)]
    fn follow(&mut self, mut id: NodeId, rule: RuleId, mut to_go: u32) {
        while to_go > 0 {
            if id == self.floor {
                self.lower_floor();
            }
            let Edge { to, next: mut link } = self.nodes[id as usize].edge;
            to_go -= 1;
            while let Some(&Edge { to, next }) = self.edges.get(link as usize) {
                self.mark_for_later(to, rule, to_go);
                link = next;
            }
            id = to;
            // An earlier node with one edge can gain no other, so what passes it meets a mark below.
            let node = &self.nodes[id as usize];
            let is_passage = node.edge.next == NONE && node.at != self.at;
            if to_go > 0 && !is_passage && !self.mark(id, rule, to_go) {
                return;
            }
        }
        self.complete(id, rule, false);
    }

    /// Puts `rule` on top of `below`, unless it is there. A head's first edge shows that by itself;
    /// for the others, `below` gets a mark with nothing to go.
    #[inline(always)]
    fn complete(&mut self, below: NodeId, mut rule: RuleId, mut is_marked: bool) {
        let Node { state, at: start, .. } = self.nodes[below as usize];
        loop {
            self.followed += 1;
            let target = self.table.goto(state, rule);
            let head = self.head_of(target);
            if head.is_some_and(|head| {
                self.nodes[head as usize].edge.to == below
                    || !is_marked && !self.mark(below, rule, 0)
            }) || !self.source.allows(rule, start, self.at)
            {
                return;
            }
            self.tracer.event(EventKind::Complete, Symbol::Rule(rule), start, self.at);
            self.chart.spans.push(Span::new(Symbol::Rule(rule), start, self.at));
            if let Some(head) = head {
                return self.merge(head, below);
            }
            // Most reductions of a programming language are in chains of unit rules.
            let unit = self.sole_reduction(target).filter(|&(_, len)| len == 1);
            self.new_head(target, below, unit.is_none());
            let Some((next, _)) = unit else { return };
            (rule, is_marked) = (next, false);
        }
    }

    #[inline(always)]
    fn sole_reduction(&mut self, state: StateId) -> Option<(RuleId, u32)> {
        let Cell::Reduce(id, len) = self.table.cell(self.source.plan, state, self.glance.key)
        else {
            return None;
        };
        Some((self.table.rule_of(id), len))
    }

    #[inline]
    fn mark_for_later(&mut self, id: NodeId, rule: RuleId, to_go: u32) {
        if self.mark(id, rule, to_go) {
            self.reductions.push((id, rule, to_go));
        }
    }

    /// The node of `state` at the current position.
    #[inline(always)]
    fn head_of(&self, state: StateId) -> Option<NodeId> {
        let known = *self.node_of.get(state as usize)?;
        let node = self.nodes.get(known as usize)?;
        ((node.state, node.at) == (state, self.at)).then_some(known)
    }

    fn merge(&mut self, head: NodeId, below: NodeId) {
        let node = &mut self.nodes[head as usize];
        self.tracer.event(EventKind::Merge, self.table.symbol_of(node.state), self.at, self.at);
        let next = core::mem::replace(&mut node.edge.next, self.edges.len() as u32);
        self.edges.push(Edge { to: below, next });
        let (state, mut link) =
            (node.state, if node.marked_at == self.at { node.marks } else { NONE });
        if node.has_acted
            && let Some((rule, len @ 1..)) = self.sole_reduction(state)
        {
            self.mark_for_later(below, rule, len - 1);
        }
        while let Some(&Mark { rule, to_go, next }) = self.marks.get(link as usize) {
            if to_go > 0 {
                self.mark_for_later(below, rule, to_go - 1);
            }
            link = next;
        }
    }

    #[inline]
    fn new_node(&mut self, state: StateId, at: u32, below: NodeId, has_acted: bool) -> NodeId {
        let edge = Edge { to: below, next: NONE };
        self.nodes.push(Node {
            state,
            at,
            edge,
            marks: NONE,
            marked_at: NONE,
            tangled: false,
            has_acted,
        });
        self.nodes.len() as NodeId - 1
    }

    #[inline(always)]
    fn new_head(&mut self, state: StateId, below: NodeId, waits: bool) -> NodeId {
        let head = self.new_node(state, self.at, below, !waits);
        if waits {
            self.waiting.push(head);
        }
        if self.node_of.len() <= state as usize {
            self.node_of.resize(state as usize + 1, NONE);
        }
        self.node_of[state as usize] = head;
        head
    }
}
