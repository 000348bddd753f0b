//! The memo table, as Frost, Hafiz and Callaghan (2008) print it in their first section.

use super::edges_for_one_node;
use crate::report::how_many;
use spinney::{Count, Node};
use std::io::{self, Write};

/// Room for an ordinary input's first alternatives, which `max_edges` is not meant to cut.
const FIRST_EDGES_PER_BYTE: usize = 16;

pub struct Table {
    /// By rule, then by span.
    entries: Vec<Entry>,
    /// The byte at which each position lies, but for the last. The paper counts terminals from 1.
    boundaries: Vec<usize>,
}

struct Entry {
    node: Node,
    alternatives: Vec<Vec<Node>>,
    is_cut: bool,
    /// How many alternatives there are, if some but not all are left out.
    count: Option<Count>,
}

impl Table {
    pub fn new(nodes: Vec<Node>, text: &str, max_edges: usize) -> Self {
        let mut for_first = max_edges.saturating_add(FIRST_EDGES_PER_BYTE * (text.len() + 64));
        let mut for_further = max_edges;
        let entry = |node: Node| {
            let mut all = node.alternatives();
            let mut alternatives = Vec::from_iter(next_within(&mut all, &mut for_first));
            if node.is_ambiguous() && !alternatives.is_empty() {
                let share = for_further.min(edges_for_one_node(max_edges));
                let mut left = share;
                alternatives.extend(std::iter::from_fn(|| next_within(&mut all, &mut left)));
                for_further -= share - left;
            }
            // Counting takes as long as a first alternative does, so it is skipped along with that.
            let is_cut = alternatives.is_empty() || node.is_ambiguous() && all.next().is_some();
            let count = (is_cut && !alternatives.is_empty()).then(|| node.alternative_count());
            Entry { node, alternatives, is_cut, count }
        };
        let entries: Vec<_> = nodes.into_iter().map(entry).collect();
        Self { boundaries: boundaries(&entries), entries }
    }

    /// How many entries lack some of their alternatives.
    pub fn cut_nodes(&self) -> usize {
        self.entries.iter().filter(|entry| entry.is_cut).count()
    }

    fn positions(&self, node: &Node) -> (usize, usize) {
        let position = |byte| 1 + self.boundaries.partition_point(|&boundary| boundary < byte);
        (position(node.span().start), position(node.span().end))
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let names = self.entries.iter().filter_map(|entry| entry.node.rule());
        let name_width = names.map(|name| name.chars().count()).max().unwrap_or(0).min(24);
        let width = (self.boundaries.len() + 1).to_string().len();
        let level = "[".len() + width + "->".len();
        for of_rule in self.entries.chunk_by(|a, b| a.node.rule() == b.node.rule()) {
            let name = format!("{:name_width$} ", of_rule[0].node.rule().unwrap_or_default());
            let margin = name.chars().count();
            out.write_all(name.as_bytes())?;
            let same_start =
                |a: &Entry, b: &Entry| self.positions(&a.node).0 == self.positions(&b.node).0;
            column(of_rule.chunk_by(same_start), margin, out, |at_start, out| {
                write!(out, "{:<width$}->", self.positions(&at_start[0].node).0)?;
                column(at_start, margin + level, out, |entry, out| {
                    write!(out, "{:<width$}->", self.positions(&entry.node).1)?;
                    let shown = entry.alternatives.iter().map(|children| self.branch(children));
                    let cut = entry.is_cut.then(|| match &entry.count {
                        Some(count) => format!("… {} in all", how_many(count)),
                        None => "…".to_owned(),
                    });
                    column(shown.chain(cut), margin + 2 * level, out, |text, out| {
                        out.write_all(text.as_bytes())
                    })
                })
            })?;
            writeln!(out)?;
        }
        Ok(())
    }

    fn branch(&self, children: &[Node]) -> String {
        let child = |child: &Node| match (child.rule(), self.positions(child)) {
            (Some(rule), (start, end)) => format!("SubNode {rule} ({start},{end})"),
            (None, _) => format!("Leaf {:?}", child.text()),
        };
        match children {
            [only] => child(only),
            _ => format!("Branch [{}]", children.iter().map(child).collect::<Vec<_>>().join(", ")),
        }
    }
}

fn next_within(all: &mut impl Iterator<Item = Vec<Node>>, edges: &mut usize) -> Option<Vec<Node>> {
    let children = (*edges > 0).then(|| all.next())??;
    *edges = edges.saturating_sub(children.len().max(1));
    Some(children)
}

/// Where a terminal starts, and where one ends inside another that overlaps it.
fn boundaries(entries: &[Entry]) -> Vec<usize> {
    let children = entries.iter().flat_map(|entry| entry.alternatives.iter().flatten());
    let leaves = children.filter(|child| child.rule().is_none()).map(Node::span);
    let mut edges: Vec<(usize, isize)> =
        leaves.flat_map(|it| [(it.start, 1), (it.end, -1)]).collect();
    edges.sort_unstable();
    let mut open = 0;
    let inside = edges.chunk_by(|a, b| a.0 == b.0).filter(|at| {
        open += at.iter().map(|edge| edge.1).sum::<isize>();
        open > 0
    });
    inside.map(|at| at[0].0).collect()
}

/// A bracketed list, one item a line, with the commas under the opening bracket.
fn column<T>(
    items: impl IntoIterator<Item = T>,
    margin: usize,
    out: &mut dyn Write,
    write_item: impl Fn(T, &mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(b"[")?;
    for (place, item) in items.into_iter().enumerate() {
        if place > 0 {
            write!(out, "\n{},", " ".repeat(margin))?;
        }
        write_item(item, out)?;
    }
    out.write_all(b"]")
}
