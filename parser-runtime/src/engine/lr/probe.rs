//! Settles a conflict by running ahead on states alone, until one stack is left (after McPeak and
//! Necula's Elkhound). What that stack did is then a flat list of steps, like any other stretch.
//!
//! The stacks share a graph, so nested conflicts stay linear. Unlike [`glr`](super::glr), each
//! edge holds its own derivation, so no chart is needed; the price is that every path is followed,
//! and so a probe gives up where the input is densely ambiguous. The automaton must have no loops.

use super::frontier::Entry;
use super::order::Order;
use super::probe_graph::{Edge, Graph, NONE, Node};
use super::survivor::{Survivor, Taken};
use crate::chart::Step;
use crate::input::{Glance, Source};
use crate::plan::{Cell, Chain, Move, Table, Taking};
use crate::support::{Exceeded, Meter, Metered, Off};
use alloc::vec::Vec;
use spinney_compiled::{Action, ProductionId, ReductId, StateId, Symbol, TerminalId};

/// What following one edge costs, in steps.
const EDGE_STEPS: usize = 8;

/// A probe gives up when it has followed this many edges, and this many more for each position.
const PATIENCE: (usize, usize) = (5_000, 500);

/// Further derivations of a span cost a probe more than they cost an engine, which for a short input
/// has little else to do. So it gives up after a few, and one more for so many positions of the input.
const DERIVATIONS: (usize, usize) = (5, 32);

/// The stack at a conflict.
#[derive(Clone, Copy)]
pub(crate) enum Base<'a> {
    Entries(&'a [Entry]),
    /// Only the top's position is known.
    States(&'a [StateId], u32),
}

/// What a probe does where a rule derives one span in two ways.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum OnAmbiguity {
    GiveUp,
    /// It gives up only if that span is in the tree.
    GiveUpIfLive,
    TakeFirst,
    /// It keeps both, and makes a fork of that node.
    Pack,
}

/// How a probe ended.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Finding {
    /// One stack is left, after a shift.
    Settled,
    /// One stack is left, and it accepts by this reduct.
    Accepted(ReductId),
    /// None is left, and this is the furthest position.
    Rejected(u32),
    GaveUp,
}

/// A reduction at the current position, which has followed the first `followed` edges.
#[derive(Clone, Copy)]
struct Pending {
    head: u32,
    reduct: ReductId,
    followed: u32,
}

/// The room that probes work in.
#[derive(Default)]
pub(crate) struct Prober {
    pub found: Survivor,
    graph: Graph,
    /// For each state, the round in which it last had a head, and that head.
    heads: Vec<(usize, u32)>,
    round: usize,
    /// The heads that have yet to act.
    waiting: Vec<(u32, Cell)>,
    reductions: Vec<Pending>,
    /// What each shift puts on top, and on which node.
    shifts: Vec<(Taken, u32)>,
    path: Vec<u32>,
    actions: Vec<(Move, u32)>,
}

struct Probe<'a, 's> {
    room: &'a mut Prober,
    table: &'a mut Table,
    source: &'a mut Source<'s>,
    meter: &'a mut Meter,
    base: Base<'a>,
    on_ambiguity: OnAmbiguity,
    /// The lowest node that was drawn from the base.
    floor: u32,
    at: u32,
    glance: Glance,
    /// Whether a head has gained an edge since the reductions last ran.
    has_merged: bool,
    /// Whether a symbol of the base that it drew may be empty.
    drew_nullable: bool,
    accepted: Option<(u32, ReductId)>,
    followed: usize,
    patience: usize,
    derivations: usize,
}

/// A probe stops with a limit that it exceeded, or else gives up.
type Stopped<T = ()> = Result<T, Option<Exceeded>>;

impl Prober {
    /// Runs ahead from `base`, and leaves what it found in `found`.
    pub fn probe(
        &mut self,
        table: &mut Table,
        source: &mut Source,
        (base, on_ambiguity): (Base, OnAmbiguity),
        meter: &mut Meter,
    ) -> Metered<Finding> {
        self.graph.clear();
        self.waiting.clear();
        self.shifts.clear();
        let mut probe = Probe {
            room: self,
            table,
            source,
            meter,
            base,
            on_ambiguity,
            floor: 0,
            at: 0,
            glance: Glance::default(),
            has_merged: false,
            drew_nullable: false,
            accepted: None,
            followed: 0,
            patience: PATIENCE.0,
            derivations: 0,
        };
        probe.run().or_else(|stop| stop.map_or(Ok(Finding::GaveUp), Err))
    }

    fn bytes(&self) -> usize {
        self.graph.bytes() + self.found.bytes()
    }
}

impl Probe<'_, '_> {
    fn run(&mut self) -> Stopped<Finding> {
        let top = self.base_entry(0).ok_or(None)?;
        self.move_to(top.at);
        let cell = self.table.cell(self.source.plan, top.state, self.glance.key);
        self.head(top.state, cell);
        self.lower_floor();
        let mut first = 0;
        loop {
            self.finish_position()?;
            let Prober { graph, shifts, .. } = &mut *self.room;
            for id in first..graph.nodes.len() {
                let edge = graph.edges.get(graph.nodes[id].edge as usize);
                graph.nodes[id].is_tangled =
                    edge.is_some_and(|edge| edge.next != NONE || graph.node(edge.to).is_tangled);
            }
            if let Some((head, reduct)) = self.accepted {
                return self.finish(head, None).map(|()| Finding::Accepted(reduct));
            } else if let [(shift, below)] = shifts[..]
                && !graph.node(below).is_tangled
            {
                return self.finish(below, Some(shift)).map(|()| Finding::Settled);
            }
            let Some(at) = shifts.iter().map(|shift| shift.0.top.at).min() else {
                return Ok(Finding::Rejected(self.at));
            };
            first = graph.nodes.len();
            self.patience += PATIENCE.1;
            self.move_to(at);
            self.take_shifts()?;
        }
    }

    fn finish(&mut self, top: u32, shift: Option<Taken>) -> Stopped {
        let Prober { found, graph, .. } = &mut *self.room;
        let (passes, mut left) = (self.on_ambiguity == OnAmbiguity::TakeFirst, self.patience);
        let outcome = found.write((graph, self.table), (top, shift), (passes, &mut left));
        self.meter.spend(EDGE_STEPS * (self.patience - left) + found.taken.len());
        outcome.ok_or(None)
    }

    #[inline]
    fn move_to(&mut self, at: u32) {
        (self.at, self.glance) = (at, self.source.glance(at));
        self.room.round += 1;
    }

    fn base_entry(&self, depth: u32) -> Option<Entry> {
        match self.base {
            Base::Entries(entries) => entries.iter().nth_back(depth as usize).copied(),
            Base::States(states, at) => {
                let state = *states.iter().nth_back(depth as usize)?;
                Some(Entry { state, at: if depth == 0 { at } else { NONE } })
            }
        }
    }

    /// Draws the next entry of the base into the graph, if there is one.
    fn lower_floor(&mut self) {
        let Node { entry: above, depth, .. } = *self.room.graph.node(self.floor);
        let Some(entry) = self.base_entry(depth + 1) else { return };
        self.drew_nullable |=
            self.source.grammar.analysis.is_nullable(self.table.symbol_of(above.state));
        let graph = &mut self.room.graph;
        let below = graph.nodes.len() as u32;
        graph.nodes.push(Node { entry, edge: NONE, depth: depth + 1, is_tangled: false });
        graph.link((self.floor, below), None, Chain::default());
        self.floor = below;
    }

    /// The node of `state` at the current position, where it does what `cell` says.
    #[inline(always)]
    fn head(&mut self, state: StateId, cell: Cell) -> u32 {
        let room = &mut *self.room;
        if room.heads.len() <= state as usize {
            room.heads.resize(state as usize + 1, (0, 0));
        }
        let known = &mut room.heads[state as usize];
        if known.0 != room.round {
            *known = (room.round, room.graph.nodes.len() as u32);
            room.waiting.push((known.1, cell));
            let entry = Entry { state, at: self.at };
            room.graph.nodes.push(Node { entry, edge: NONE, depth: 0, is_tangled: false });
        }
        known.1
    }

    fn take_shifts(&mut self) -> Stopped {
        self.followed += self.room.shifts.len();
        self.room.path.clear();
        let mut kept = 0;
        for place in 0..self.room.shifts.len() {
            let shift @ (Taken { step, top }, below) = self.room.shifts[place];
            if top.at == self.at {
                self.put(below, self.table.symbol_of(top.state), step)?;
            } else {
                (self.room.shifts[kept], kept) = (shift, kept + 1);
            }
        }
        self.room.shifts.truncate(kept);
        self.has_merged = false;
        Ok(())
    }

    /// Takes every action at the current position.
    fn finish_position(&mut self) -> Stopped {
        let before = self.followed;
        self.room.reductions.clear();
        loop {
            if let Some((head, cell)) = self.room.waiting.pop() {
                self.act(head, cell)?;
            } else if core::mem::take(&mut self.has_merged) {
                (0..self.room.reductions.len()).try_for_each(|place| self.reduce(place))?;
            } else {
                let steps = EDGE_STEPS * (1 + self.followed - before) + self.source.take_work();
                return Ok(self.meter.charge(steps, || self.room.bytes() + self.source.held())?);
            }
        }
    }

    #[inline(always)]
    fn act(&mut self, head: u32, cell: Cell) -> Stopped {
        let moves = match cell {
            Cell::Reduce(reduct, _) => return self.begin(head, reduct),
            Cell::Shift(terminal, target) => {
                self.shift(head, terminal, self.glance.end, target);
                return Ok(());
            }
            Cell::Moves(first, last) => (self.room.graph.node(head).entry.state, first..last),
        };
        self.room.actions.clear();
        let place = (self.at, self.glance);
        self.table.live_actions(moves, self.source, place, &mut self.room.actions, &mut Off);
        while let Some((Move { terminal, action, .. }, end)) = self.room.actions.pop() {
            match action {
                Action::Shift(target) => self.shift(head, terminal, end, target),
                Action::Reduce(reduct) if self.table.reductions[reduct as usize].rule.is_none() => {
                    self.accepted = Some((head, reduct))
                }
                Action::Reduce(reduct) => self.begin(head, reduct)?,
            }
        }
        Ok(())
    }

    #[inline]
    fn shift(&mut self, head: u32, terminal: TerminalId, end: u32, state: StateId) {
        let at = self.source.after_glance(terminal, self.at, Glance { end, ..self.glance });
        let taken = Taken { step: Step::read(terminal, self.at, end), top: Entry { state, at } };
        self.room.shifts.push((taken, head));
    }

    #[inline]
    fn begin(&mut self, head: u32, reduct: ReductId) -> Stopped {
        self.room.path.clear();
        let len = self.table.reductions[reduct as usize].len;
        if len == 0 {
            return self.complete(head, reduct);
        }
        let Prober { graph, path, reductions, .. } = &mut *self.room;
        // Mostly there is one path, and it is drawn already.
        let mut node = head;
        while path.len() < len as usize
            && let id = graph.node(node).edge
            && let Some(&Edge { to, next: NONE, .. }) = graph.edges.get(id as usize)
        {
            path.push(id);
            node = to;
        }
        if path.len() == len as usize {
            reductions.push(Pending { head, reduct, followed: graph.edges.len() as u32 });
            self.followed += path.len();
            return self.complete(node, reduct);
        }
        reductions.push(Pending { head, reduct, followed: 0 });
        self.reduce(self.room.reductions.len() - 1)
    }

    /// Completes a reduction along each path that it has not yet followed.
    fn reduce(&mut self, place: usize) -> Stopped {
        let limit = self.room.graph.edges.len() as u32;
        let Pending { head, reduct, followed } = self.room.reductions[place];
        self.room.reductions[place].followed = limit;
        let len = self.table.reductions[reduct as usize].len as usize;
        self.room.path.clear();
        let mut id = self.room.graph.node(head).edge;
        loop {
            let Some(&Edge { to, next, step, .. }) = self.room.graph.edges.get(id as usize) else {
                let Some(above) = self.room.path.pop() else { return Ok(()) };
                id = self.room.graph.edge(above).next;
                continue;
            };
            self.followed += 1;
            if self.followed > self.patience {
                return Err(None);
            }
            self.room.path.push(id);
            // Only the nodes of this position gain edges. Those of the base are drawn late, but are old.
            let Prober { graph, path, .. } = &*self.room;
            let is_new = followed == 0
                || path.iter().any(|&id| id >= followed && graph.edge(id).step.is_some());
            let is_worthwhile =
                (id < limit || step.is_none()) && (is_new || graph.node(to).entry.at == self.at);
            if is_worthwhile && path.len() < len {
                if to == self.floor {
                    self.lower_floor();
                }
                id = self.room.graph.node(to).edge;
                continue;
            } else if is_worthwhile && is_new {
                self.complete(to, reduct)?;
            }
            self.room.path.pop();
            id = next;
        }
    }

    /// Puts the rule of `reduct` on `below`. Its symbols are `path`, the last first.
    #[inline(always)]
    fn complete(&mut self, below: u32, reduct: ReductId) -> Stopped {
        let (rule, start) = (self.table.rule_of(reduct), self.room.graph.node(below).entry.at);
        if self.table.reductions[reduct as usize].is_conditional {
            // Without the positions of the base, the text that was skipped in it is unknown too.
            if start == NONE {
                return Err(None);
            } else if !self.source.allows(rule, start, self.at) {
                return Ok(());
            }
        }
        self.put(below, Symbol::Rule(rule), Step::apply(ProductionId(reduct), start, self.at))
    }

    /// Puts the `symbol` that `step` makes of `path` on `below`, with the unit reductions that follow.
    #[inline]
    fn put(&mut self, below: u32, symbol: Symbol, step: Step) -> Stopped {
        let state = self.room.graph.node(below).entry.state;
        let leap =
            self.table.leap(self.source.plan, (state, symbol), self.glance.key, Taking::Units);
        if matches!(leap.cell, Cell::Moves(first, last) if first == last) {
            return Ok(());
        }
        let head = self.head(leap.state, leap.cell);
        let Prober { graph, path, .. } = &mut *self.room;
        let mut id = graph.node(head).edge;
        self.has_merged |= id != NONE;
        while let Some(edge) = graph.edges.get(id as usize) {
            if edge.to == below {
                return self.choose(id, step, leap.chain);
            }
            (id, self.followed) = (edge.next, self.followed + 1);
        }
        graph.link((head, below), Some(step), leap.chain);
        path.iter().rev().for_each(|&child| graph.children.push(child));
        Ok(())
    }

    /// Settles between an edge's derivation and that of `step`, `path` and `chain`.
    #[inline(never)]
    fn choose(&mut self, id: u32, step: Step, chain: Chain) -> Stopped {
        let (Prober { graph, path, .. }, table) = (&mut *self.room, &*self.table);
        let is_placed = matches!(self.base, Base::Entries(_)) || !self.drew_nullable;
        let old = *graph.edge(id);
        let allowed = match self.on_ambiguity {
            OnAmbiguity::GiveUp => 0,
            _ => DERIVATIONS.0 + self.source.len as usize / DERIVATIONS.1,
        };
        self.derivations += 1;
        if self.derivations > allowed || !is_placed || old.step.is_none() {
            return Err(None);
        }
        let new = Edge { step: Some(step), chain, children: graph.children.len() as u32, ..old };
        graph.children.extend(path.iter().rev());
        if self.on_ambiguity == OnAmbiguity::Pack {
            graph.edges[id as usize].other = graph.edges.len() as u32;
            graph.edges.push(new);
            return Ok(());
        }
        let (mut order, shared) = (Order::new(self.source.grammar), old.shared_top(table, &new));
        let [old_key, new_key] = [old, new]
            .map(|edge| order.key(edge.without_top(shared), &|edge| graph.derivation(table, edge)));
        self.followed += order.steps;
        let (new_is_first, is_ambiguous) =
            order.compare(new_key.ok_or(None)?, old_key.ok_or(None)?).ok_or(None)?;
        let first = if new_is_first { new } else { old };
        graph.edges[id as usize] = Edge { is_ambiguous: old.is_ambiguous || is_ambiguous, ..first };
        Ok(())
    }
}
