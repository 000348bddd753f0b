//! The stacks of a probe, as a graph in which each edge holds its own derivation.

use super::frontier::Entry;
use super::order::Derivation;
use crate::chart::{Span, Step, StepKind};
use crate::plan::{Chain, Table};
use crate::support::bytes;
use alloc::vec::Vec;
use spinney_compiled::{ReductId, Symbol};

pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub entry: Entry,
    /// Its latest edge.
    pub edge: u32,
    /// How far it lay below the top of the base.
    pub depth: u32,
    /// Whether there are several paths below it.
    pub is_tangled: bool,
}

/// A symbol on a stack: one step, and a chain of unit reductions on top of it.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub from: u32,
    pub to: u32,
    /// The previous edge from the same node.
    pub next: u32,
    /// None for a symbol of the base.
    pub step: Option<Step>,
    pub chain: Chain,
    /// Where the edges of a reduct's symbols start in `children`.
    pub children: u32,
    pub is_ambiguous: bool,
    /// Another derivation of the same, if they are kept. No node leads to it.
    pub other: u32,
}

#[derive(Default)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    pub children: Vec<u32>,
}

impl Graph {
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.edges.clear();
        self.children.clear();
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.nodes) + bytes(&self.edges) + bytes(&self.children)
    }

    #[inline(always)]
    pub fn node(&self, id: u32) -> &Node {
        &self.nodes[id as usize]
    }

    #[inline(always)]
    pub fn edge(&self, id: u32) -> &Edge {
        &self.edges[id as usize]
    }

    /// Adds an edge, whose children are the next to be pushed.
    #[inline(always)]
    pub fn link(&mut self, (from, to): (u32, u32), step: Option<Step>, chain: Chain) {
        let next = core::mem::replace(&mut self.nodes[from as usize].edge, self.edges.len() as u32);
        let children = self.children.len() as u32;
        self.edges.push(Edge {
            from,
            to,
            next,
            step,
            chain,
            children,
            is_ambiguous: false,
            other: NONE,
        });
    }

    /// The edges of the symbols of an edge's step.
    #[inline]
    pub fn children_of(&self, table: &Table, edge: &Edge) -> &[u32] {
        let len = match edge.step.map(Step::kind) {
            Some(StepKind::Apply(id)) => table.reductions[id.index()].len,
            _ => 0,
        };
        &self.children[edge.children as usize..][..len as usize]
    }

    /// An edge, and the other derivations that it has kept.
    pub fn derivations(&self, id: u32) -> impl Iterator<Item = &Edge> {
        core::iter::successors(Some(self.edge(id)), |edge| self.edges.get(edge.other as usize))
    }

    pub fn span(&self, edge: &Edge, symbol: Symbol) -> Span {
        Span::new(symbol, self.node(edge.to).entry.at, self.node(edge.from).entry.at)
    }

    /// How the rule on top of an edge was derived, unless that was before the probe.
    pub fn derivation<'t>(&self, table: &'t Table, edge: Edge) -> Option<Derivation<'t, Edge>> {
        let end_of = |node: u32| match *self.node(node) {
            Node { entry: Entry { at: NONE, .. }, depth, .. } => -i64::from(depth),
            node => node.entry.at.into(),
        };
        let (id, children): (ReductId, Vec<Edge>) = match table.units(edge.chain).last() {
            Some(unit) => (unit.reduct, [edge.without_top(1)].into()),
            None => {
                let StepKind::Apply(id) = edge.step?.kind() else { return None };
                (id.0, self.children_of(table, &edge).iter().map(|&it| *self.edge(it)).collect())
            }
        };
        let nodes = [edge.to].into_iter().chain(children.iter().map(|child| child.from));
        let (reduct, first) = (table.reduct(id), children.first().copied());
        Some(Derivation { reduct, ends: nodes.map(end_of).collect(), first })
    }
}

impl Edge {
    /// How many unit reductions on top it has in common with `other`.
    pub fn shared_top(&self, table: &Table, other: &Self) -> u32 {
        let [own, others] = [self, other].map(|edge| table.units(edge.chain).iter().rev());
        own.zip(others).take_while(|(a, b)| a == b).count() as u32
    }

    pub fn without_top(mut self, units: u32) -> Self {
        self.chain.len -= units;
        self
    }

    /// The symbol of its step, and those of its chain.
    pub fn symbols(&self, table: &Table) -> impl Iterator<Item = Symbol> {
        let first = self.step.map(|step| match step.kind() {
            StepKind::Read(terminal) => Symbol::Terminal(terminal),
            StepKind::Apply(id) => Symbol::Rule(table.rule_of(id.0)),
        });
        let units = table.units(self.chain).iter();
        first.into_iter().chain(units.map(|unit| Symbol::Rule(table.rule_of(unit.reduct))))
    }
}
