//! The graph-structured stack of [`glr`](super::glr), and its actions at one position.
//!
//! A reduction goes down the graph one edge at a time and *marks* each node with its rule and the
//! number of edges still to go. No mark is made twice at one position, so long rules stay cubic.
//! When a node gains an edge, its marks go down that edge too, which is all that empty rules,
//! hidden left recursion and cycles need.

use super::stack::Stack;
use crate::chart::{Chart, Span};
use crate::input::{Glance, Source};
use crate::plan::{Cell, Move, Reduction, Table};
use crate::support::{EventKind, Meter, Metered, Tracer, bytes};
use alloc::collections::binary_heap::{BinaryHeap, PeekMut};
use alloc::vec::Vec;
use core::cmp::Reverse;
use spinney_compiled::{Action, RuleId, StateId, Symbol, TerminalId};

pub(super) const NONE: u32 = u32::MAX;
const MARK_STEPS: usize = 8;

pub(super) type NodeId = u32;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub state: StateId,
    pub at: u32,
    /// Its first edge, which links to the others.
    pub edge: Edge,
    /// Its latest mark, if `marked_at` is the current position.
    marks: u32,
    marked_at: u32,
    /// Known to have several paths below it.
    pub tangled: bool,
    has_acted: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub to: NodeId,
    pub next: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    rule: RuleId,
    to_go: u32,
    next: u32,
}

pub(super) struct Glr<'a, 's, T> {
    pub table: &'a mut Table,
    pub source: &'a mut Source<'s>,
    pub tracer: &'a mut T,
    pub stack: Stack,
    pub chart: Chart,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    pub marks: Vec<Mark>,
    /// The lowest node; what is below it is still on the plain stack.
    pub floor: NodeId,
    /// For each state, the node last made for it. It may be stale.
    node_of: Vec<NodeId>,
    pub at: u32,
    glance: Glance,
    /// The heads that have yet to take their actions.
    pub waiting: Vec<NodeId>,
    pub path: Vec<NodeId>,
    /// The marks that are yet to be followed.
    reductions: Vec<(NodeId, RuleId, u32)>,
    /// The position and state that each shift leads to, and the node that it came from.
    pub shifts: BinaryHeap<Reverse<(u32, StateId, NodeId)>>,
    actions: Vec<(Move, u32)>,
    pub accepted: bool,
    pub furthest: u32,
    pub followed: usize,
    pub levels: usize,
}

impl<'a, 's, T: Tracer> Glr<'a, 's, T> {
    pub fn new(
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

    pub fn bytes(&self) -> usize {
        let graph =
            bytes(&self.nodes) + bytes(&self.edges) + bytes(&self.marks) + bytes(&self.reductions);
        graph
            + 12 * self.shifts.len()
            + bytes(&self.stack.entries)
            + self.chart.bytes()
            + self.source.held()
    }

    /// Draws the next entry of the plain stack into the graph, if there is one.
    pub fn lower_floor(&mut self) -> bool {
        let Some(below) = self.stack.entries.pop() else { return false };
        let (above, node) = (self.floor, self.new_node(below.state, below.at, NONE, true));
        let Node { state, at, .. } = self.nodes[above as usize];
        self.chart.stacked.push(Span::new(self.table.symbol_of(state), below.at, at));
        self.nodes[above as usize].edge.to = node;
        self.floor = node;
        true
    }

    /// Takes the shifts that lead to the nearest position, if there are any.
    pub fn next_position(&mut self) -> bool {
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
    pub fn finish_position(&mut self, meter: &mut Meter) -> Metered {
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
    pub fn new_head(&mut self, state: StateId, below: NodeId, waits: bool) -> NodeId {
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
