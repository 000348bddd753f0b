//! A graph-structured LR stack whose nodes never change once a step is done, so that parsing can go
//! on from any earlier place, and in several ways.

use super::shortcuts::{Run, Shortcuts};
use crate::plan::{NO_STATE, Plan, Table, Taking, key_of};
use crate::support::{Map, Set, bytes};
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{Action, Random, ReductId, RuleId, StateId, Symbol, TerminalId};

pub(super) type NodeId = u32;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub state: StateId,
    /// Where what follows it starts.
    pub at: u32,
    /// The first node below it, which is an older one.
    pub below: NodeId,
    /// The others, as a list in [`Stacks::links`].
    more: u32,
    /// Its list in [`Stacks::shortcuts`].
    notes: u32,
    /// Of all the stacks that end here, by their states.
    hash: u64,
}

/// The tops of the stacks after one terminal. They are neighbours in [`Stacks::nodes`].
#[derive(Clone, Copy, Default)]
pub(super) struct Tops(NodeId, NodeId);

impl Tops {
    pub const FIRST: Self = Self(0, 1);

    #[inline]
    pub fn nodes(self) -> Range<NodeId> {
        self.0..self.1
    }
}

/// Whether a rule with a guard or a condition may be reduced, from this node and its position.
pub(super) type Allows<'a> = &'a mut dyn FnMut(RuleId, NodeId, u32) -> bool;

pub(super) struct Stacks<'a> {
    plan: &'a Plan,
    pub table: &'a mut Table,
    pub nodes: Vec<Node>,
    links: Vec<(NodeId, u32)>,
    shortcuts: Shortcuts,
    /// If so, a lone stack might reduce for ever.
    may_loop: bool,
    /// The actions taken, until the caller takes them.
    pub work: usize,
}

impl<'a> Stacks<'a> {
    #[inline]
    pub fn new(plan: &'a Plan, table: &'a mut Table, at: u32) -> Self {
        let grammar = &*plan.grammar;
        let nodes =
            vec![Node { state: table.start, at, below: NONE, more: NONE, notes: NONE, hash: 1 }];
        let may_loop = !grammar.analysis.cyclic.is_empty()
            || !grammar.analysis.hidden_left_recursive.is_empty();
        Self {
            plan,
            table,
            nodes,
            links: Vec::new(),
            shortcuts: Shortcuts::default(),
            may_loop,
            work: 0,
        }
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        bytes(&self.nodes) + bytes(&self.links) + self.shortcuts.bytes()
    }

    /// What [`forget`](Self::forget) goes back to.
    #[inline]
    pub fn size(&self) -> (usize, usize) {
        (self.nodes.len(), self.links.len())
    }

    #[inline]
    pub fn forget(&mut self, (nodes, links): (usize, usize)) {
        self.nodes.truncate(nodes);
        self.links.truncate(links);
    }

    #[inline]
    pub fn node(&self, id: NodeId) -> Node {
        self.nodes[id as usize]
    }

    #[inline]
    pub fn below(&self, id: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        let Node { below, more, .. } = self.node(id);
        let first = (below != NONE).then_some((below, more));
        core::iter::successors(first, |link| self.links.get(link.1 as usize).copied())
            .map(|link| link.0)
    }

    /// Equal for tops that stand for the same stacks of states.
    #[inline]
    pub fn hash(&self, tops: Tops) -> u64 {
        tops.nodes().fold(0, |hash, id| hash.wrapping_add(self.node(id).hash))
    }

    /// The nodes that lie `depth` below one of `nodes`.
    #[inline]
    pub fn descend(&mut self, mut nodes: Vec<NodeId>, depth: usize) -> Vec<NodeId> {
        for _ in 0..depth {
            let (mut seen, mut lower) = (Set::default(), Vec::new());
            for below in nodes.iter().flat_map(|&id| self.below(id)) {
                lower.extend((nodes.len() == 1 || seen.insert(below)).then_some(below));
            }
            self.work += 1 + nodes.len() + lower.len();
            nodes = lower;
        }
        nodes
    }

    #[inline]
    fn link_hash(&self, state: StateId, below: NodeId) -> u64 {
        Random::new(self.node(below).hash ^ u64::from(state) << 32).bits()
    }

    #[inline]
    fn push(&mut self, state: StateId, below: NodeId, at: u32) -> NodeId {
        let hash = self.link_hash(state, below);
        self.nodes.push(Node { state, at, below, more: NONE, notes: NONE, hash });
        self.nodes.len() as NodeId - 1
    }

    /// Puts `state` on `below`, in the node of `level` for that state.
    #[inline]
    fn join(
        &mut self,
        level: &mut Map<StateId, NodeId>,
        (state, below): (StateId, NodeId),
        at: u32,
    ) -> NodeId {
        let Some(&id) = level.get(&state) else {
            let id = self.push(state, below, at);
            level.insert(state, id);
            return id;
        };
        let hash = self.link_hash(state, below);
        let node = &mut self.nodes[id as usize];
        self.links.push((below, node.more));
        (node.more, node.hash) = (self.links.len() as u32 - 1, node.hash.wrapping_add(hash));
        id
    }

    #[inline]
    fn level_of(&mut self, edges: &[(StateId, NodeId)], at: u32) -> Tops {
        let (first, mut level, mut seen) =
            (self.nodes.len() as NodeId, Map::default(), Set::default());
        for &edge in edges.iter().filter(|&&edge| seen.insert(edge)) {
            self.join(&mut level, edge, at);
        }
        self.work += edges.len();
        Tops(first, self.nodes.len() as NodeId)
    }

    /// Each top's state with each node below it.
    #[inline]
    fn edges(&self, tops: Tops) -> Vec<(StateId, NodeId)> {
        tops.nodes()
            .flat_map(|id| self.below(id).map(move |below| (self.node(id).state, below)))
            .collect()
    }

    #[inline]
    pub fn merge(&mut self, one: Tops, other: Tops, at: u32) -> Tops {
        self.level_of(&[self.edges(one), self.edges(other)].concat(), at)
    }

    /// Says where what follows `tops` starts. They must be new.
    #[inline]
    pub fn place(&mut self, tops: Tops, at: u32) {
        tops.nodes().for_each(|id| self.nodes[id as usize].at = at);
    }

    /// Reduces at `at` and shifts `terminal`. The end of the input gives no tops if it is accepted.
    #[inline]
    pub fn step(
        &mut self,
        tops: Tops,
        terminal: TerminalId,
        at: u32,
        allows: Allows,
    ) -> Option<Tops> {
        let top = self.node(tops.0);
        if tops.1 > tops.0 + 1 || top.more != NONE || self.may_loop {
            return self.step_all(tops, terminal, at, allows);
        }
        // The top gets a node only when something is put on it.
        let (mut below, mut node, mut run) = (top.below, Some(tops.0), Run::default());
        let (mut symbol, key) =
            (self.table.symbol_of(top.state), key_of(&self.plan.grammar, terminal));
        loop {
            self.work += 1;
            let under = self.nodes.get(below as usize).map_or(NO_STATE, |node| node.state);
            let leap = self.table.leap(self.plan, (under, symbol), key, Taking::Level(&[]));
            let (action, is_alone) =
                (self.table.action(leap.cell, 0)?, self.table.action(leap.cell, 1).is_none());
            node.take_if(|_| leap.chain.len > 0);
            let (rule, len) = match action {
                Action::Reduce(id) => self.reduction(id),
                Action::Shift(_) => (None, 0),
            };
            let only_link =
                |id: NodeId, _| Some(self.node(id)).filter(|it| it.more == NONE).map(|it| it.below);
            let origin = match (1..len).try_fold(below, only_link) {
                Some(origin) if is_alone && len > 0 => origin,
                plain => {
                    let top = node.unwrap_or_else(|| self.push(leap.state, below, at));
                    if plain.is_none() || !is_alone {
                        return self.step_all(Tops(top, top + 1), terminal, at, allows);
                    }
                    top
                }
            };
            if let Action::Shift(target) = action {
                let id = self.push(target, origin, at);
                return Some(Tops(id, id + 1));
            }
            let Some(rule) = rule else { return Some(Tops::default()) };
            self.may_reduce(rule, origin, allows).then_some(())?;
            if len == 0 || self.plan.grammar.is_conditional(rule) {
                run = Run::default();
            }
            let notes = &mut self.nodes[origin as usize].notes;
            (symbol, below) =
                self.shortcuts.follow(&mut run, (Symbol::Rule(rule), origin), terminal, notes);
            node = None;
        }
    }

    /// Whether a lone top has no action on `terminal`.
    #[inline]
    pub fn refuses(&mut self, tops: Tops, terminal: TerminalId) -> bool {
        let (state, key) = (self.node(tops.0).state, key_of(&self.plan.grammar, terminal));
        tops.1 == tops.0 + 1 && {
            let cell = self.table.cell(self.plan, state, key);
            self.table.action(cell, 0).is_none()
        }
    }

    #[inline]
    fn reduction(&self, id: ReductId) -> (Option<RuleId>, usize) {
        let reduction = self.table.reductions[id as usize];
        (reduction.rule, reduction.len as usize)
    }

    #[inline]
    fn may_reduce(&self, rule: RuleId, origin: NodeId, allows: Allows) -> bool {
        !self.plan.grammar.is_conditional(rule) || allows(rule, origin, self.node(origin).at)
    }

    #[inline(never)]
    fn step_all(
        &mut self,
        tops: Tops,
        terminal: TerminalId,
        at: u32,
        allows: Allows,
    ) -> Option<Tops> {
        let (mut level, mut shifts, mut accepts) = (Map::default(), Vec::new(), false);
        let mut edges = self.edges(tops);
        let mut seen = Set::from_iter(edges.iter().copied());
        let mut owners = Vec::from_iter(edges.iter().map(|&edge| self.join(&mut level, edge, at)));
        if tops.0 == 0 {
            edges.push((self.table.start, NONE));
            owners.push(0);
        }
        // A new link below a node that bears an empty rule opens paths for the reductions above it.
        let (mut bearers, mut must_repeat, mut next) = (Vec::new(), false, 0);
        while next < edges.len() || core::mem::take(&mut must_repeat) {
            next %= edges.len();
            let ((state, below), owner) = (edges[next], owners[next]);
            next += 1;
            let cell = self.table.cell(self.plan, state, key_of(&self.plan.grammar, terminal));
            for place in 0.. {
                let Some(action) = self.table.action(cell, place) else { break };
                self.work += 4;
                let id = match action {
                    Action::Reduce(id) => id,
                    Action::Shift(target) => {
                        shifts.push((target, owner));
                        continue;
                    }
                };
                let (rule, len) = self.reduction(id);
                accepts |= rule.is_none();
                let Some(rule) = rule else { continue };
                bearers.extend((len == 0 && !bearers.contains(&owner)).then_some(owner));
                for origin in
                    if len == 0 { vec![owner] } else { self.descend(vec![below], len - 1) }
                {
                    self.work += 2;
                    let state = self.table.goto(self.node(origin).state, rule);
                    if self.may_reduce(rule, origin, allows) && seen.insert((state, origin)) {
                        let owner = self.join(&mut level, (state, origin), at);
                        must_repeat |= bearers.contains(&owner);
                        edges.push((state, origin));
                        owners.push(owner);
                    }
                }
            }
        }
        (accepts || !shifts.is_empty()).then(|| self.level_of(&shifts, at))
    }
}
