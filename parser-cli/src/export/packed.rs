//! A forest, or as much of it as fits, laid out flat for the formats that hold one.

use super::edges_for_one_node;
use rustc_hash::FxHashMap;
use spinney::{Count, Error, Forest, Node, Tree};
use std::ops::Range;

pub struct Packed {
    pub nodes: Vec<PackedNode>,
    pub root: usize,
    /// The number of the input's trees, whether or not all are here.
    pub count: Count,
    /// If single trees were chosen, each one's root and the logarithm of its weight.
    pub chosen: Option<Vec<(usize, f64)>>,
    names: Vec<String>,
    name_ids: FxHashMap<String, usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PackedNode {
    name: usize,
    pub is_terminal: bool,
    pub span: Range<usize>,
    /// Each is a list of children.
    pub alternatives: Vec<Vec<usize>>,
    /// How many alternatives there are, if some are left out.
    pub cut_from: Option<Box<Count>>,
}

impl Packed {
    fn new(count: Count) -> Self {
        let (nodes, names, name_ids) = Default::default();
        Self { nodes, root: 0, count, chosen: None, names, name_ids }
    }

    /// Every node that is here has its first alternative. The others are added from the root
    /// down, until they and the nodes that they bring have made `max_edges` edges.
    pub fn of_forest(forest: &Forest, max_edges: usize) -> Result<Self, Error> {
        let mut packer = Packer {
            packed: Self::new(forest.try_count()?),
            sources: Vec::new(),
            places: FxHashMap::default(),
            filled: 0,
            edges: 0,
        };
        packer.place(forest.root()?);
        packer.fill();
        let end = packer.edges.saturating_add(max_edges);
        let mut next = 0;
        while let Some(source) = packer.sources.get(next).cloned() {
            if source.is_ambiguous() {
                packer.widen(next, &source, end, edges_for_one_node(max_edges));
            }
            next += 1;
        }
        Ok(packer.packed)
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
            let (tree, before) = (tree?, packed.nodes.len());
            chosen.push((packed.add_tree(&tree, &mut places), tree.log_weight()));
            if chosen.len() > 1 {
                let children = packed.nodes[before..].iter().flat_map(|node| &node.alternatives);
                edges += 1 + children.map(Vec::len).sum::<usize>();
            }
            if edges >= max_edges {
                break;
            }
        }
        Ok(Self { root: chosen[0].0, chosen: Some(chosen), ..packed })
    }

    fn add_tree(&mut self, tree: &Tree, places: &mut FxHashMap<PackedNode, usize>) -> usize {
        // A node comes up twice: to list its children, and when they lie at the end of `done`.
        let (mut pending, mut done) = (vec![(tree.clone(), None)], Vec::new());
        while let Some((tree, first_child)) = pending.pop() {
            let Some(first_child) = first_child else {
                let children = tree.children();
                pending.push((tree, Some(done.len())));
                pending.extend(children.rev().map(|child| (child, None)));
                continue;
            };
            let mut node = self.node(tree.rule(), tree.terminal(), tree.span());
            if !node.is_terminal {
                node.alternatives.push(done.drain(first_child..).collect());
            }
            done.push(*places.entry(node).or_insert_with_key(|node| {
                self.nodes.push(node.clone());
                self.nodes.len() - 1
            }));
        }
        done[0]
    }

    fn node(
        &mut self,
        rule: Option<&str>,
        terminal: Option<&str>,
        span: Range<usize>,
    ) -> PackedNode {
        let text = terminal.or(rule).unwrap_or_default();
        let name = self.name_ids.get(text).copied().unwrap_or_else(|| {
            self.name_ids.insert(text.to_owned(), self.names.len());
            self.names.push(text.to_owned());
            self.names.len() - 1
        });
        let is_terminal = terminal.is_some();
        PackedNode { name, is_terminal, span, alternatives: Vec::new(), cut_from: None }
    }

    /// The node's rule or terminal, as the grammar spells it.
    pub fn name(&self, node: &PackedNode) -> &str {
        &self.names[node.name]
    }

    /// How many nodes lack some of their alternatives.
    pub fn cut_nodes(&self) -> usize {
        self.nodes.iter().filter(|node| node.cut_from.is_some()).count()
    }

    /// Whether every tree of the input is here.
    pub fn is_complete(&self) -> bool {
        match &self.chosen {
            Some(chosen) => self.count == chosen.len() as u64,
            None => self.cut_nodes() == 0,
        }
    }
}

struct Packer {
    packed: Packed,
    /// What each packed node was made from.
    sources: Vec<Node>,
    places: FxHashMap<usize, usize>,
    /// The nodes before this one have their first alternative.
    filled: usize,
    edges: usize,
}

impl Packer {
    fn place(&mut self, source: Node) -> usize {
        *self.places.entry(source.id()).or_insert_with(|| {
            let node = self.packed.node(source.rule(), source.terminal(), source.span());
            self.packed.nodes.push(node);
            self.sources.push(source);
            self.sources.len() - 1
        })
    }

    fn add_alternative(&mut self, node: usize, children: Vec<Node>) {
        self.edges += children.len().max(1);
        let children = children.into_iter().map(|child| self.place(child)).collect();
        self.packed.nodes[node].alternatives.push(children);
    }

    fn fill(&mut self) {
        while let Some(source) = self.sources.get(self.filled) {
            if source.terminal().is_none()
                && let Some(first) = source.alternatives().next()
            {
                self.packed.nodes[self.filled].alternatives.reserve_exact(1);
                self.add_alternative(self.filled, first);
            }
            self.filled += 1;
        }
    }

    /// Adds a node's further alternatives, while there are under `end` edges in all and under
    /// `own` of its own.
    fn widen(&mut self, node: usize, source: &Node, end: usize, mut own: usize) {
        let mut further = source.alternatives().skip(1);
        while self.edges < end && own > 0 {
            let Some(children) = further.next() else { return };
            own = own.saturating_sub(children.len().max(1));
            self.add_alternative(node, children);
            self.fill();
        }
        let (node, all) = (&mut self.packed.nodes[node], source.alternative_count());
        node.cut_from = (all != node.alternatives.len() as u64).then(|| all.into());
    }
}
