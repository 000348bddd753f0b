//! The stacks of an LR engine just after they have read up to one position.

use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::StateId;

/// A state, and the position at which it was entered.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub state: StateId,
    pub at: u32,
}

/// A plain stack, perhaps with a graph on top of it. Nodes are places in `entries`.
pub(crate) struct Frontier {
    pub entries: Vec<Entry>,
    /// For each of the last entries, which are the graph's, the nodes below it.
    pub(super) edges: Vec<Vec<usize>>,
    pub tops: Vec<usize>,
}

impl Frontier {
    pub(super) fn plain(entries: Vec<Entry>) -> Self {
        Self { tops: vec![entries.len() - 1], entries, edges: Vec::new() }
    }

    pub fn below(&self, node: usize) -> impl Iterator<Item = usize> {
        let graph = node.checked_sub(self.entries.len() - self.edges.len());
        let edges = graph.map_or(&[][..], |place| &self.edges[place]);
        edges.iter().copied().chain(node.checked_sub(1).filter(|_| graph.is_none()))
    }
}
