//! A forest, or as much of it as fits, laid out flat for the formats that hold one. A tree may have
//! millions of nodes, so none of them owns memory.

use super::edges_for_one_node;
use super::names::Names;
use rustc_hash::FxHashMap;
use spinney::{Count, Error, Forest, Node, Tree};
use std::collections::VecDeque;
use std::ops::Range;

pub struct Packed {
    nodes: Vec<Entry>,
    /// The children of all alternatives, one after another.
    edges: Vec<u32>,
    /// The alternatives after a node's first.
    further: FxHashMap<u32, Vec<Range<u32>>>,
    /// How many alternatives a node has, if some are left out.
    cuts: FxHashMap<u32, Count>,
    pub root: u32,
    /// The number of the input's trees, whether or not all are here.
    pub count: Count,
    /// If single trees were chosen, each one's root and the logarithm of its weight.
    pub chosen: Option<Vec<(u32, f64)>>,
    names: Names,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Entry {
    name: u32,
    is_terminal: bool,
    span: Range<u32>,
    /// The edges of its first alternative.
    first: Range<u32>,
}

pub struct PackedNode<'a> {
    pub id: u32,
    /// Its rule or terminal, as the grammar spells it.
    pub name: &'a str,
    pub is_terminal: bool,
    pub span: Range<usize>,
    /// How many alternatives there are, if some are left out.
    pub cut_from: Option<&'a Count>,
    packed: &'a Packed,
}

impl<'a> PackedNode<'a> {
    /// Each is a list of children.
    pub fn alternatives(&self) -> impl Iterator<Item = &'a [u32]> + use<'a> {
        let Packed { nodes, edges, further, .. } = self.packed;
        let further = further.get(&self.id).into_iter().flatten();
        let all = [&nodes[self.id as usize].first].into_iter().chain(further);
        all.map(|range| &edges[range.start as usize..range.end as usize])
    }
}

impl Packed {
    fn new(count: Count) -> Self {
        let (nodes, edges, further, cuts, names) = Default::default();
        Self { nodes, edges, further, cuts, root: 0, count, chosen: None, names }
    }

    /// Every node that is here has its first alternative. The others are added from the root
    /// down, until they and the nodes that they bring have made `max_edges` edges.
    pub fn of_forest(forest: &Forest, max_edges: usize) -> Result<Self, Error> {
        let packed = Self::new(forest.try_count()?);
        // One tree is read far more cheaply by itself than through a forest's nodes.
        if packed.count == 1
            && let Some(tree) = forest.try_trees().next()
        {
            return Ok(packed.with_only(tree?));
        }
        let (places, unfilled, ambiguous) = Default::default();
        let mut packer = Packer { packed, places, unfilled, ambiguous, edges: 0 };
        packer.place(forest.root()?);
        packer.fill();
        let end = packer.edges.saturating_add(max_edges);
        while let Some((id, source)) = packer.ambiguous.pop_front() {
            packer.widen(id, &source, end, edges_for_one_node(max_edges));
        }
        Ok(packer.packed)
    }

    fn with_only(mut self, tree: Tree) -> Self {
        let (mut pending, mut next) = (VecDeque::from([tree]), 1);
        while let Some(tree) = pending.pop_front() {
            let children = tree.children();
            let first = self.add_edges(next..next + children.len() as u32);
            next += children.len() as u32;
            pending.extend(children);
            let entry = self.entry(tree.rule(), tree.terminal(), tree.span());
            self.nodes.push(Entry { first, ..entry });
        }
        self
    }

    /// The trees, of which there must be some, with what they have in common there once.
    pub fn of_trees(
        trees: impl Iterator<Item = Result<Tree, Error>>,
        count: Count,
        max_edges: usize,
    ) -> Result<Self, Error> {
        let (mut packed, mut chosen) = (Self::new(count), Vec::new());
        let (mut places, mut edges) = (FxHashMap::default(), 0);
        for tree in trees {
            let (tree, before) = (tree?, packed.edges.len());
            chosen.push((packed.add_tree(&tree, &mut places), tree.log_weight()));
            if chosen.len() > 1 {
                edges += 1 + packed.edges.len() - before;
            }
            if edges >= max_edges {
                break;
            }
        }
        Ok(Self { root: chosen[0].0, chosen: Some(chosen), ..packed })
    }

    fn add_tree(&mut self, tree: &Tree, places: &mut FxHashMap<(Entry, Box<[u32]>), u32>) -> u32 {
        // A node comes up twice: to list its children, and when they lie at the end of `done`.
        let (mut pending, mut done) = (vec![(tree.clone(), None)], Vec::new());
        while let Some((tree, first_child)) = pending.pop() {
            let Some(first_child) = first_child else {
                let children = tree.children();
                pending.push((tree, Some(done.len())));
                pending.extend(children.rev().map(|child| (child, None)));
                continue;
            };
            let entry = self.entry(tree.rule(), tree.terminal(), tree.span());
            let key = (entry, done.drain(first_child..).collect());
            done.push(*places.entry(key).or_insert_with_key(|(entry, children)| {
                let first = self.add_edges(children.iter().copied());
                self.nodes.push(Entry { first, ..entry.clone() });
                self.nodes.len() as u32 - 1
            }));
        }
        done[0]
    }

    fn add_edges(&mut self, children: impl IntoIterator<Item = u32>) -> Range<u32> {
        let start = self.edges.len() as u32;
        self.edges.extend(children);
        start..self.edges.len() as u32
    }

    fn entry(&mut self, rule: Option<&str>, terminal: Option<&str>, span: Range<usize>) -> Entry {
        let name = self.names.id(terminal.or(rule).unwrap_or_default());
        let span = span.start as u32..span.end as u32;
        Entry { name, is_terminal: terminal.is_some(), span, first: 0..0 }
    }

    pub fn nodes(&self) -> impl Iterator<Item = PackedNode<'_>> {
        self.nodes.iter().zip(0..).map(|(entry, id)| PackedNode {
            id,
            name: &self.names[entry.name],
            is_terminal: entry.is_terminal,
            span: entry.span.start as usize..entry.span.end as usize,
            cut_from: self.cuts.get(&id),
            packed: self,
        })
    }

    /// How many nodes lack some of their alternatives.
    pub fn cut_nodes(&self) -> usize {
        self.cuts.len()
    }

    /// Whether every tree of the input is here.
    pub fn is_complete(&self) -> bool {
        match &self.chosen {
            Some(chosen) => self.count == chosen.len() as u64,
            None => self.cuts.is_empty(),
        }
    }
}

struct Packer {
    packed: Packed,
    /// The packed node for each of the forest's, by its id.
    places: Vec<Option<u32>>,
    /// The rules' nodes that lack their first alternative, and those that have further ones.
    unfilled: VecDeque<(u32, Node)>,
    ambiguous: VecDeque<(u32, Node)>,
    edges: usize,
}

impl Packer {
    fn place(&mut self, source: Node) -> u32 {
        self.places.resize(self.places.len().max(source.id() + 1), None);
        *self.places[source.id()].get_or_insert_with(|| {
            let id = self.packed.nodes.len() as u32;
            let entry = self.packed.entry(source.rule(), source.terminal(), source.span());
            self.unfilled.extend((!entry.is_terminal).then_some((id, source)));
            self.packed.nodes.push(entry);
            id
        })
    }

    fn alternative(&mut self, children: Vec<Node>) -> Range<u32> {
        self.edges += children.len().max(1);
        let children = Vec::from_iter(children.into_iter().map(|child| self.place(child)));
        self.packed.add_edges(children)
    }

    fn fill(&mut self) {
        while let Some((id, source)) = self.unfilled.pop_front() {
            let first = source.alternatives().next().unwrap_or_default();
            self.packed.nodes[id as usize].first = self.alternative(first);
            self.ambiguous.extend(source.is_ambiguous().then_some((id, source)));
        }
    }

    /// Adds a node's further alternatives, while there are under `end` edges in all and under
    /// `own` of its own.
    fn widen(&mut self, id: u32, source: &Node, end: usize, mut own: usize) {
        let (mut further, mut shown) = (source.alternatives().skip(1), 1);
        while self.edges < end && own > 0 {
            let Some(children) = further.next() else { return };
            (own, shown) = (own.saturating_sub(children.len().max(1)), shown + 1);
            let edges = self.alternative(children);
            self.packed.further.entry(id).or_default().push(edges);
            self.fill();
        }
        let all = source.alternative_count();
        self.packed.cuts.extend((all != shown).then_some((id, all)));
    }
}
