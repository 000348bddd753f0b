//! The network's sets of nodes as the states of a DFA, made as inputs reach them. Each move also
//! says in how many ways each item leads to each other, for counting.

use super::network::{Network, Node, NodeId, Stopped};
use crate::support::{Map, Set};
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{RuleId, TerminalId};

/// Bounds the memory of the states, in units of about sixteen bytes.
const MAX_SIZE: usize = 3_000_000;

pub(super) type StateId = u32;

/// The state without items.
pub(super) const DEAD: StateId = 0;

/// A node, and how far its terminal is read: 0 if not at all.
type Item = (NodeId, u32);

/// What happens in a state before a byte: flags, below the state that the byte leads to.
#[derive(Clone, Copy)]
pub(super) struct Cell(u32);

impl Cell {
    const KNOWN: u32 = 1;
    /// The rule may end here; and it may return, since the byte may follow a call.
    pub const ACCEPTS: u32 = 2;
    pub const RETURNS: u32 = 4;
    /// A call may begin with the byte.
    pub const CALLS: u32 = 8;
    /// The items do not simply move on, each in one way.
    pub const MIXES: u32 = 16;
    const DIES: u32 = 32;
    /// After the byte the rule ends, and cannot go on.
    pub const LAST: u32 = 64;
    const FLAG_BITS: u32 = 8;

    #[inline]
    pub fn has(self, flags: u32) -> bool {
        self.0 & flags != 0
    }

    #[inline]
    pub fn target(self) -> StateId {
        self.0 >> Self::FLAG_BITS
    }
}

/// So many ways lead from one item of a state to one of another.
#[derive(Clone, Copy)]
pub(super) struct Ways {
    pub from: u32,
    pub to: u32,
    pub count: u64,
}

#[derive(Clone)]
pub(super) struct Call {
    pub rule: RuleId,
    pub start: StateId,
    /// The state that it returns to, and the places in [`States::ways`] that lead there.
    pub back: StateId,
    pub ways: Range<usize>,
}

/// What a state's items reach without reading.
#[derive(Default)]
pub(super) struct Closure {
    reads: Vec<(u32, Item, u64)>,
    pub calls: Vec<Call>,
    /// Places in [`States::ways`], which all lead to the item 0.
    pub accepts: Range<usize>,
}

pub(super) struct States {
    pub network: Network,
    kernels: Vec<Vec<Item>>,
    closures: Vec<Option<Closure>>,
    ids: Map<Vec<Item>, StateId>,
    /// For each rule, its first state if that is made.
    starts: Vec<StateId>,
    cells: Vec<u32>,
    pub ways: Vec<Ways>,
    /// By the place of a cell that mixes, its places in `ways`.
    mixes: Map<usize, Range<usize>>,
    size: usize,
}

impl States {
    pub fn new(network: Network) -> Self {
        let (closures, ids, mixes, ways) = Default::default();
        let starts = vec![DEAD; network.grammar.rules.len()];
        let mut states = Self {
            network,
            kernels: Vec::new(),
            closures,
            ids,
            starts,
            cells: Vec::new(),
            ways,
            mixes,
            size: 0,
        };
        states.state(Vec::new());
        states
    }

    /// Whether it has room for more.
    pub fn is_sound(&self) -> bool {
        self.size <= MAX_SIZE
    }

    #[inline]
    pub fn start(&mut self, rule: RuleId) -> Stopped<StateId> {
        if self.starts[rule.index()] == DEAD {
            let node = self.network.start(rule)?;
            self.starts[rule.index()] = self.state(vec![(node, 0)]);
        }
        Ok(self.starts[rule.index()])
    }

    pub fn items(&self, state: StateId) -> usize {
        self.kernels[state as usize].len()
    }

    /// Whether a terminal has just ended.
    pub fn is_between_terminals(&self, state: StateId) -> bool {
        self.kernels[state as usize].iter().any(|item| item.1 == 0)
    }

    /// Adds the terminals that may begin in `state`.
    pub fn add_terminals(&mut self, state: StateId, terminals: &mut Vec<TerminalId>) -> Stopped {
        for (_, (node, progress), _) in self.closure(state)?.reads.clone() {
            if let (Node::Read(terminal, _), 0) = (&self.network.nodes[node as usize], progress) {
                terminals.push(*terminal);
            }
        }
        Ok(())
    }

    #[inline]
    pub fn cell(&mut self, state: StateId, byte: u8) -> Stopped<Cell> {
        match self.cells[place(state, byte)] {
            0 => self.fill(state, byte),
            known => Ok(Cell(known)),
        }
    }

    /// The ways of a cell that mixes.
    pub fn mix(&self, state: StateId, byte: u8) -> &[Ways] {
        &self.ways[self.mixes[&place(state, byte)].clone()]
    }

    /// Moves on from `at` up to a cell that is unknown, has one of `flags` or leads nowhere.
    #[inline]
    pub fn run(&self, state: &mut StateId, bytes: &[u8], mut at: usize, flags: u32) -> usize {
        let mask = flags | Cell::KNOWN | Cell::DIES;
        while let Some(&byte) = bytes.get(at)
            && let cell = self.cells[place(*state, byte)]
            && cell & mask == Cell::KNOWN
        {
            (*state, at) = (Cell(cell).target(), at + 1);
            // Within a run of one state, a step need not wait for the one before it.
            let looping = (*state << Cell::FLAG_BITS | Cell::KNOWN, !0 << Cell::FLAG_BITS | mask);
            while bytes
                .get(at)
                .is_some_and(|&byte| self.cells[place(*state, byte)] & looping.1 == looping.0)
            {
                at += 1;
            }
        }
        at
    }

    fn state(&mut self, kernel: Vec<Item>) -> StateId {
        *self.ids.entry(kernel).or_insert_with_key(|kernel| {
            self.size += 80 + kernel.len();
            self.kernels.push(kernel.clone());
            self.closures.push(None);
            self.cells.resize(self.cells.len() + 256, 0);
            self.kernels.len() as StateId - 1
        })
    }

    /// The state of the items that are `reached`, and the ways to them.
    fn gather(&mut self, mut reached: Vec<(Item, u32, u64)>) -> Stopped<(StateId, Range<usize>)> {
        reached.sort_unstable();
        let (mut kernel, first) = (Vec::new(), self.ways.len());
        for same in reached.chunk_by(|a, b| a.0 == b.0) {
            self.ways.extend(same.iter().map(|&(_, from, count)| Ways {
                from,
                to: kernel.len() as u32,
                count,
            }));
            kernel.push(same[0].0);
        }
        self.size += reached.len();
        self.is_sound().then(|| (self.state(kernel), first..self.ways.len())).ok_or(None)
    }

    #[cold]
    fn fill(&mut self, state: StateId, byte: u8) -> Stopped<Cell> {
        self.closure(state)?;
        let (network, closure) =
            (&self.network, self.closures[state as usize].as_ref().ok_or(None)?);
        let flag = |is_set, flag| if is_set { flag } else { 0 };
        let accepts = !closure.accepts.is_empty();
        let mut flags = Cell::KNOWN
            | flag(accepts, Cell::ACCEPTS)
            | flag(accepts && network.after_calls.contains(byte), Cell::RETURNS)
            | flag(
                closure
                    .calls
                    .iter()
                    .any(|call| network.first_bytes[call.rule.index()].contains(byte)),
                Cell::CALLS,
            );
        let moved = |&(from, item, count): &(u32, Item, u64)| {
            Some((after(network, item, byte)?, from, count))
        };
        let (target, ways) = self.gather(closure.reads.iter().filter_map(moved).collect())?;
        let is_direct =
            |(item, way): (u32, &Ways)| (way.from, way.to, way.count) == (item, item, 1);
        if ways.len() == self.items(state) && (0..).zip(&self.ways[ways.clone()]).all(is_direct)
            || target == DEAD
        {
            self.ways.truncate(ways.start);
        } else {
            flags |= Cell::MIXES;
            self.mixes.insert(place(state, byte), ways);
        }
        let Closure { reads, calls, .. } = self.closure(target)?;
        flags |= flag(target != DEAD && reads.is_empty() && calls.is_empty(), Cell::LAST);
        let cell = target << Cell::FLAG_BITS | flags | flag(target == DEAD, Cell::DIES);
        self.cells[place(state, byte)] = cell;
        Ok(Cell(cell))
    }

    #[inline]
    pub fn closure(&mut self, state: StateId) -> Stopped<&Closure> {
        if self.closures[state as usize].is_none() {
            self.closures[state as usize] = Some(self.close(state)?);
        }
        self.closures[state as usize].as_ref().ok_or(None)
    }

    #[cold]
    fn close(&mut self, state: StateId) -> Stopped<Closure> {
        let (mut closure, mut calls, first) = (Closure::default(), Vec::new(), self.ways.len());
        for (from, (node, progress)) in (0..).zip(self.kernels[state as usize].clone()) {
            for (node, count) in self.paths_from(node)? {
                match self.network.nodes[node as usize] {
                    Node::Accept => self.ways.push(Ways { from, to: 0, count }),
                    Node::Read(..) => closure.reads.push((from, (node, progress), count)),
                    Node::Call(rule, next) => calls.push((rule, ((next, 0), from, count))),
                    Node::Either(_) => {}
                }
            }
        }
        closure.accepts = first..self.ways.len();
        while let Some(&(rule, _)) = calls.first() {
            let (back, ways) = self
                .gather(calls.extract_if(.., |call| call.0 == rule).map(|call| call.1).collect())?;
            closure.calls.push(Call { rule, start: self.start(rule)?, back, ways });
        }
        Ok(closure)
    }

    /// The nodes that `start` reaches without reading, each with its number of paths. They form no cycle.
    fn paths_from(&mut self, start: NodeId) -> Stopped<Vec<(NodeId, u64)>> {
        let options = |node: NodeId| match &self.network.nodes[node as usize] {
            Node::Either(options) => &options[..],
            _ => &[],
        };
        let (mut order, mut pending, mut seen) = (Vec::new(), vec![(start, false)], Set::default());
        while let Some((node, is_leaving)) = pending.pop() {
            if is_leaving {
                order.push(node);
            } else if seen.insert(node) {
                pending.push((node, true));
                pending.extend(options(node).iter().map(|&option| (option, false)));
            }
        }
        self.size += 2 * order.len();
        self.is_sound().then_some(()).ok_or(None)?;
        let mut counts = Map::from_iter([(start, 1u64)]);
        for &node in order.iter().rev() {
            let count = counts[&node];
            for &option in options(node) {
                let total = counts.entry(option).or_default();
                *total = total.checked_add(count).ok_or(None)?;
            }
        }
        Ok(order.into_iter().map(|node| (node, counts[&node])).collect())
    }
}

#[inline]
fn place(state: StateId, byte: u8) -> usize {
    (state as usize) << 8 | usize::from(byte)
}

/// Where an item that is reading a terminal stands after `byte`.
fn after(network: &Network, (node, progress): Item, byte: u8) -> Option<Item> {
    let Node::Read(terminal, next) = network.nodes[node as usize] else { return None };
    let pattern = network.grammar.pattern_of(terminal);
    let (progress, is_complete) = if let Some(literal) = pattern.literal() {
        (literal[progress as usize] == byte)
            .then_some((progress + 1, progress as usize + 1 == literal.len()))?
    } else {
        let dfa = pattern.dfa()?;
        let state = dfa.next(if progress == 0 { dfa.start } else { progress as u16 }, byte);
        (state != spinney_compiled::DEAD).then(|| (state.into(), dfa.accepts(state)))?
    };
    Some(if is_complete { (next, 0) } else { (node, progress) })
}
