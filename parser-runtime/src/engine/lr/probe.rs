//! Settles a conflict by running ahead on states alone, until one stack is left (after McPeak and
//! Necula's Elkhound). What that stack did is then a flat list of steps, like any other stretch.
//!
//! The stacks share a graph, so nested conflicts stay linear. Unlike [`glr`](super::glr), each
//! edge holds its own derivation, so no chart is needed; the price is that every path is followed,
//! and so a probe gives up where the input is densely ambiguous. The automaton must have no loops.

use super::frontier::Entry;
use super::moves::key_at;
use super::order::{Derivation, Order};
use crate::chart::{Step, StepKind};
use crate::input::Source;
use crate::plan::{Cell, Move, Table};
use crate::support::{Exceeded, Meter, Metered, Off, bytes};
use alloc::vec::Vec;
use spinney_compiled::{Action, ProductionId, ReductId, StateId, TerminalId};

const NONE: u32 = u32::MAX;

/// What following one edge costs, in steps.
const EDGE_STEPS: usize = 8;

/// A probe gives up when it has followed this many edges, and this many more for each position.
const PATIENCE: (usize, usize) = (5_000, 500);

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

/// A step of the stack that was left, and what it put on top.
#[derive(Clone, Copy)]
pub(crate) struct Taken {
    pub step: Step,
    pub top: Entry,
}

#[derive(Clone, Copy)]
struct Node {
    entry: Entry,
    /// Its latest edge.
    edge: u32,
    /// How far it lay below the top of the base.
    depth: u32,
    /// Whether there are several paths below it.
    is_tangled: bool,
}

#[derive(Clone, Copy)]
struct Edge {
    from: u32,
    to: u32,
    /// The previous edge from the same node.
    next: u32,
    /// None for a symbol of the base.
    step: Option<Step>,
    /// Where the edges of a reduct's symbols start in `children`.
    children: u32,
    is_ambiguous: bool,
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
    /// What the last probe found, in postorder.
    pub taken: Vec<Taken>,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    children: Vec<u32>,
    /// For each state, the round in which it last had a head, and that head.
    heads: Vec<(usize, u32)>,
    round: usize,
    waiting: Vec<u32>,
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
    /// Whether a head has gained an edge since the reductions last ran.
    has_merged: bool,
    /// Whether a symbol of the base that it drew may be empty.
    drew_nullable: bool,
    accepted: Option<(u32, ReductId)>,
    followed: usize,
    patience: usize,
}

/// A probe stops with a limit that it exceeded, or else gives up.
type Stopped<T = ()> = Result<T, Option<Exceeded>>;

impl Prober {
    /// Runs ahead from `base`, and leaves what it found in `taken`.
    pub fn probe(
        &mut self,
        table: &mut Table,
        source: &mut Source,
        (base, on_ambiguity): (Base, OnAmbiguity),
        meter: &mut Meter,
    ) -> Metered<Finding> {
        self.taken.clear();
        self.nodes.clear();
        self.edges.clear();
        self.children.clear();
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
            has_merged: false,
            drew_nullable: false,
            accepted: None,
            followed: 0,
            patience: PATIENCE.0,
        };
        probe.run().or_else(|stop| stop.map_or(Ok(Finding::GaveUp), Err))
    }

    fn bytes(&self) -> usize {
        bytes(&self.nodes) + bytes(&self.edges) + bytes(&self.children) + bytes(&self.taken)
    }
}

impl Probe<'_, '_> {
    fn run(&mut self) -> Stopped<Finding> {
        let top = self.base_entry(0).ok_or(None)?;
        (self.at, self.room.round) = (top.at, self.room.round + 1);
        self.head(top.state);
        self.lower_floor();
        let mut first = 0;
        loop {
            self.finish_position()?;
            let room = &mut *self.room;
            for id in first..room.nodes.len() {
                let edge = room.edges.get(room.nodes[id].edge as usize);
                room.nodes[id].is_tangled = edge.is_some_and(|edge| {
                    edge.next != NONE || room.nodes[edge.to as usize].is_tangled
                });
            }
            if let Some((head, reduct)) = self.accepted {
                return self.write_steps(head).map(|()| Finding::Accepted(reduct));
            } else if let [(shift, below)] = room.shifts[..]
                && !room.nodes[below as usize].is_tangled
            {
                self.write_steps(below)?;
                self.room.taken.push(shift);
                return Ok(Finding::Settled);
            }
            let Some(at) = room.shifts.iter().map(|shift| shift.0.top.at).min() else {
                return Ok(Finding::Rejected(self.at));
            };
            (first, self.at, room.round) = (room.nodes.len(), at, room.round + 1);
            self.patience += PATIENCE.1;
            self.take_shifts();
        }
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
        let Node { entry: above, depth, .. } = self.room.nodes[self.floor as usize];
        let Some(entry) = self.base_entry(depth + 1) else { return };
        self.drew_nullable |=
            self.source.grammar.analysis.is_nullable(self.table.symbol_of(above.state));
        let below = self.room.nodes.len() as u32;
        self.room.nodes.push(Node { entry, edge: NONE, depth: depth + 1, is_tangled: false });
        self.link(self.floor, below, None);
        self.floor = below;
    }

    /// The node of `state` at the current position.
    #[inline]
    fn head(&mut self, state: StateId) -> u32 {
        let room = &mut *self.room;
        if room.heads.len() <= state as usize {
            room.heads.resize(state as usize + 1, (0, 0));
        }
        let known = &mut room.heads[state as usize];
        if known.0 != room.round {
            *known = (room.round, room.nodes.len() as u32);
            room.waiting.push(known.1);
            room.nodes.push(Node {
                entry: Entry { state, at: self.at },
                edge: NONE,
                depth: 0,
                is_tangled: false,
            });
        }
        known.1
    }

    /// Adds an edge, whose children are the next to be pushed.
    #[inline]
    fn link(&mut self, from: u32, to: u32, step: Option<Step>) {
        let room = &mut *self.room;
        let next = core::mem::replace(&mut room.nodes[from as usize].edge, room.edges.len() as u32);
        room.edges.push(Edge {
            from,
            to,
            next,
            step,
            children: room.children.len() as u32,
            is_ambiguous: false,
        });
    }

    fn take_shifts(&mut self) {
        let mut shifts = core::mem::take(&mut self.room.shifts);
        self.followed += shifts.len();
        shifts.retain(|&(Taken { step, top }, below)| {
            if top.at == self.at {
                let head = self.head(top.state);
                self.link(head, below, Some(step));
            }
            top.at != self.at
        });
        self.room.shifts = shifts;
    }

    /// Takes every action at the current position.
    fn finish_position(&mut self) -> Stopped {
        let (key, before) = (key_at(self.source, self.at), self.followed);
        self.room.reductions.clear();
        loop {
            if let Some(head) = self.room.waiting.pop() {
                self.act(head, key)?;
            } else if core::mem::take(&mut self.has_merged) {
                (0..self.room.reductions.len()).try_for_each(|place| self.reduce(place))?;
            } else {
                let steps = EDGE_STEPS * (1 + self.followed - before) + self.source.take_work();
                return Ok(self.meter.charge(steps, || self.room.bytes() + self.source.held())?);
            }
        }
    }

    fn act(&mut self, head: u32, key: usize) -> Stopped {
        let state = self.room.nodes[head as usize].entry.state;
        let moves = match self.table.cell(self.source.plan, state, key) {
            Cell::Reduce(reduct) => return self.begin(head, reduct),
            Cell::Shift(target) => {
                self.shift(
                    head,
                    self.table.terminal_of(target),
                    self.source.token_end(self.at),
                    target,
                );
                return Ok(());
            }
            Cell::Moves(moves) => moves,
        };
        self.room.actions.clear();
        self.table.live_actions(
            (state, moves),
            self.source,
            self.at,
            &mut self.room.actions,
            &mut Off,
        );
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
        let top = Entry { state, at: self.source.after(terminal, self.at, end) };
        self.room.shifts.push((Taken { step: Step::read(terminal, self.at, end), top }, head));
    }

    #[inline]
    fn begin(&mut self, head: u32, reduct: ReductId) -> Stopped {
        self.room.path.clear();
        if self.table.reductions[reduct as usize].len == 0 {
            return self.complete(head, reduct);
        }
        self.room.reductions.push(Pending { head, reduct, followed: 0 });
        self.reduce(self.room.reductions.len() - 1)
    }

    /// Completes a reduction along each path that it has not yet followed.
    fn reduce(&mut self, place: usize) -> Stopped {
        let limit = self.room.edges.len() as u32;
        let Pending { head, reduct, followed } = self.room.reductions[place];
        self.room.reductions[place].followed = limit;
        let len = self.table.reductions[reduct as usize].len as usize;
        self.room.path.clear();
        let mut id = self.room.nodes[head as usize].edge;
        loop {
            let Some(&Edge { to, next, step, .. }) = self.room.edges.get(id as usize) else {
                let Some(above) = self.room.path.pop() else { return Ok(()) };
                id = self.room.edges[above as usize].next;
                continue;
            };
            self.followed += 1;
            if self.followed > self.patience {
                return Err(None);
            }
            self.room.path.push(id);
            // Only the nodes of this position gain edges. Those of the base are drawn late, but are old.
            let room = &*self.room;
            let is_new = followed == 0
                || room
                    .path
                    .iter()
                    .any(|&id| id >= followed && room.edges[id as usize].step.is_some());
            let is_worthwhile = (id < limit || step.is_none())
                && (is_new || room.nodes[to as usize].entry.at == self.at);
            if is_worthwhile && room.path.len() < len {
                if to == self.floor {
                    self.lower_floor();
                }
                id = self.room.nodes[to as usize].edge;
                continue;
            } else if is_worthwhile && is_new {
                self.complete(to, reduct)?;
            }
            self.room.path.pop();
            id = next;
        }
    }

    /// Puts the rule of `reduct` on `below`. Its symbols are `path`, the last first.
    #[inline]
    fn complete(&mut self, below: u32, reduct: ReductId) -> Stopped {
        let (rule, _) = self.table.sole_reduction(reduct);
        let Entry { state, at: start } = self.room.nodes[below as usize].entry;
        if self.table.reductions[reduct as usize].is_conditional {
            // Without the positions of the base, the text that was skipped in it is unknown too.
            if start == NONE {
                return Err(None);
            } else if !self.source.allows(rule, start, self.at) {
                return Ok(());
            }
        }
        let state = self.table.goto(state, rule);
        let (head, step) = (self.head(state), Step::apply(ProductionId(reduct), start, self.at));
        let mut id = self.room.nodes[head as usize].edge;
        self.has_merged |= id != NONE;
        while let Some(edge) = self.room.edges.get(id as usize) {
            if edge.to == below {
                return self.choose(id, step);
            }
            (id, self.followed) = (edge.next, self.followed + 1);
        }
        self.link(head, below, Some(step));
        self.room.children.extend(self.room.path.iter().rev());
        Ok(())
    }

    /// Keeps the earlier of an edge's derivation and that of `step` and `path`.
    #[cold]
    fn choose(&mut self, id: u32, step: Step) -> Stopped {
        let is_placed = matches!(self.base, Base::Entries(_)) || !self.drew_nullable;
        if self.on_ambiguity == OnAmbiguity::GiveUp || !is_placed {
            return Err(None);
        }
        let room = &mut *self.room;
        let old = room.edges[id as usize];
        let new = Edge { step: Some(step), children: room.children.len() as u32, ..old };
        room.children.extend(room.path.iter().rev());
        let mut order = Order::new(self.source.grammar);
        let [old_key, new_key] =
            [old, new].map(|edge| order.key(edge, &|edge| self.derivation(edge)));
        self.followed += order.steps;
        let (new_is_first, is_ambiguous) =
            order.compare(new_key.ok_or(None)?, old_key.ok_or(None)?).ok_or(None)?;
        let first = if new_is_first { new } else { old };
        self.room.edges[id as usize] =
            Edge { is_ambiguous: old.is_ambiguous || is_ambiguous, ..first };
        Ok(())
    }

    /// How the rule of an edge was derived, unless that was before the probe.
    fn derivation(&self, edge: Edge) -> Option<Derivation<'_, Edge>> {
        let StepKind::Apply(id) = edge.step?.kind() else { return None };
        let (room, reduct) = (&*self.room, &self.table.reducts()[id.index()]);
        let end_of = |node: u32| match room.nodes[node as usize] {
            Node { entry: Entry { at: NONE, .. }, depth, .. } => -i64::from(depth),
            node => node.entry.at.into(),
        };
        let children = room.children[edge.children as usize..][..reduct.symbols.len()]
            .iter()
            .map(|&child| room.edges[child as usize]);
        let ends = [edge.to]
            .into_iter()
            .chain(children.clone().map(|child| child.from))
            .map(end_of)
            .collect();
        Some(Derivation { reduct, ends, first: children.clone().next() })
    }

    /// Writes the steps of the only path below `top`.
    fn write_steps(&mut self, top: u32) -> Stopped {
        let Prober { taken, nodes, edges, children, path: pending, .. } = &mut *self.room;
        pending.clear();
        let mut node = top;
        while let Some(edge) = edges.get(nodes[node as usize].edge as usize)
            && edge.step.is_some()
        {
            pending.push(nodes[node as usize].edge);
            node = edge.to;
        }
        // Parents first and right to left is postorder backwards.
        pending.reverse();
        while let Some(id) = pending.pop() {
            let edge = &edges[id as usize];
            let Some(step) = edge.step else { continue };
            if edge.is_ambiguous && self.on_ambiguity != OnAmbiguity::TakeFirst {
                return Err(None);
            }
            taken.push(Taken { step, top: nodes[edge.from as usize].entry });
            if let StepKind::Apply(reduct) = step.kind() {
                let len = self.table.reductions[reduct.index()].len as usize;
                pending.extend(&children[edge.children as usize..][..len]);
            }
        }
        taken.reverse();
        Ok(())
    }
}
