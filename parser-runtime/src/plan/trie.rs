//! Each rule's alternatives merged into a prefix tree, so that a shared start is parsed once.

use crate::support::sort_by;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{CompiledGrammar, ProductionId, RuleId, Symbol};

/// A place in [`Trie::nodes`]. A rule's root has the rule's own number.
pub(crate) type NodeId = u32;

pub(crate) struct Trie {
    /// Children come after their parent, side by side, in the order of their symbols' codes.
    pub nodes: Vec<Node>,
    productions: Vec<ProductionId>,
}

pub(crate) struct Node {
    /// The symbol on the edge into this node; a root has its own rule.
    pub symbol: Symbol,
    pub rule: RuleId,
    pub children: Range<NodeId>,
    productions: Range<u32>,
    /// Whether the rule can be completed from here without reading input.
    pub nullable_rest: bool,
    /// Whether one call can reach this node at one position in several ways.
    pub converges: bool,
}

impl Node {
    #[inline]
    pub fn is_final(&self) -> bool {
        !self.productions.is_empty()
    }
}

impl Trie {
    pub fn new(grammar: &CompiledGrammar) -> Self {
        let node = |symbol, rule, converges| Node {
            symbol,
            rule,
            children: 0..0,
            productions: 0..0,
            nullable_rest: false,
            converges,
        };
        let mut nodes: Vec<Node> =
            grammar.rule_ids().map(|rule| node(Symbol::Rule(rule), rule, false)).collect();
        let mut productions = Vec::new();
        // For each node: the productions that pass through it, its depth, and whether a rule led there.
        let mut passing: Vec<(Range<usize>, usize, bool)> = Vec::new();
        for rule in grammar.rule_ids() {
            let start = productions.len();
            productions.extend(grammar.usable_productions(rule));
            let codes = |id: &ProductionId| grammar[*id].symbols.iter().map(|symbol| symbol.code());
            sort_by(&mut productions[start..], |a, b| codes(a).cmp(codes(b)));
            passing.push((start..productions.len(), 0, false));
        }
        let mut id = 0;
        while let Some((range, depth, after_rule)) = passing.get(id).cloned() {
            let next = |id: &ProductionId| grammar[*id].symbols.get(depth).copied();
            let (first_child, mut start) = (nodes.len() as NodeId, range.start);
            for group in productions[range].chunk_by(|a, b| next(a) == next(b)) {
                let range = start..start + group.len();
                start = range.end;
                match next(&group[0]) {
                    None => nodes[id].productions = range.start as u32..range.end as u32,
                    Some(symbol) => {
                        let is_rule = symbol.rule().is_some();
                        nodes.push(node(symbol, nodes[id].rule, is_rule && after_rule));
                        passing.push((range, depth + 1, is_rule || after_rule));
                    }
                }
            }
            nodes[id].children = first_child..nodes.len() as NodeId;
            id += 1;
        }
        for id in (0..nodes.len()).rev() {
            let mut children = nodes[id].children.clone().map(|child| &nodes[child as usize]);
            let nullable = children
                .any(|child| child.nullable_rest && grammar.analysis.is_nullable(child.symbol));
            nodes[id].nullable_rest = nullable || nodes[id].is_final();
        }
        Self { nodes, productions }
    }

    /// The productions that end at `node`, in order.
    pub fn productions(&self, node: &Node) -> &[ProductionId] {
        &self.productions[node.productions.start as usize..node.productions.end as usize]
    }
}

impl core::ops::Index<NodeId> for Trie {
    type Output = Node;

    #[inline]
    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node as usize]
    }
}
