//! The memo table, as Frost, Hafiz and Callaghan (2008) print it in their first section.

use super::edges_for_one_node;
use super::names::Names;
use crate::report::how_many;
use rustc_hash::FxHashMap;
use spinney::{Count, Node, Tree};
use std::io::{self, BufWriter, Write};
use std::ops::Range;

/// Room for an ordinary input's first alternatives, which `max_edges` is not meant to cut.
const FIRST_EDGES_PER_BYTE: usize = 16;

/// A table may have millions of entries, so none of them owns memory.
pub struct Table<'a> {
    text: &'a str,
    /// By rule, then by span.
    entries: Vec<Entry>,
    /// The places in `children` of every alternative.
    alternatives: Vec<Range<u32>>,
    children: Vec<Part>,
    names: Names,
    /// The entries that lack alternatives; if they show some, with how many there are.
    cuts: FxHashMap<u32, Option<Count>>,
    /// For each byte, its position. The paper counts terminals from 1.
    positions: Vec<u32>,
}

/// A rule's name, unless it is a terminal, and its span.
#[derive(PartialEq)]
struct Part(Option<u32>, Range<u32>);

struct Entry {
    id: u32,
    part: Part,
    alternatives: Range<u32>,
}

impl<'a> Table<'a> {
    fn new(text: &'a str) -> Self {
        let (entries, alternatives, children, names, cuts, positions) = Default::default();
        Self { text, entries, alternatives, children, names, cuts, positions }
    }

    pub fn of_nodes(nodes: Vec<Node>, text: &'a str, max_edges: usize) -> Self {
        let mut for_first = max_edges.saturating_add(FIRST_EDGES_PER_BYTE * (text.len() + 64));
        let (mut table, mut for_further) = (Self::new(text), max_edges);
        for (id, node) in (0..).zip(nodes) {
            let (mut all, first) = (node.alternatives(), table.alternatives.len() as u32);
            let has_first = table.add_within(&mut all, &mut for_first);
            if node.is_ambiguous() && has_first {
                let share = for_further.min(edges_for_one_node(max_edges));
                let mut left = share;
                while table.add_within(&mut all, &mut left) {}
                for_further -= share - left;
            }
            // Counting takes as long as a first alternative does, so it is skipped along with that.
            if !has_first || node.is_ambiguous() && all.next().is_some() {
                table.cuts.insert(id, has_first.then(|| node.alternative_count()));
            }
            let part = table.part(node.rule(), node.span());
            let alternatives = first..table.alternatives.len() as u32;
            table.entries.push(Entry { id, part, alternatives });
        }
        Self { positions: positions_of(&table.children, text.len()), ..table }
    }

    /// The table of an engine that completes nothing but `tree`, which is far cheaper to read by itself.
    pub fn of_tree(tree: Tree, text: &'a str) -> Self {
        let (mut table, mut pending) = (Self::new(text), vec![tree]);
        while let Some(tree) = pending.pop() {
            let (id, first) = (table.entries.len() as u32, table.children.len() as u32);
            for child in tree.children() {
                let part = table.part(child.rule(), child.span());
                pending.extend(part.0.map(|_| child));
                table.children.push(part);
            }
            table.alternatives.push(first..table.children.len() as u32);
            let part = table.part(tree.rule(), tree.span());
            table.entries.push(Entry { id, part, alternatives: id..id + 1 });
        }
        let Self { entries, names, .. } = &mut table;
        entries.sort_unstable_by_key(|Entry { part: Part(name, span), .. }| {
            (name.map(|name| &names[name]), span.start, span.end)
        });
        // An empty node may stand in a tree twice.
        entries.dedup_by(|a, b| a.part == b.part && a.part.1.is_empty());
        Self { positions: positions_of(&table.children, text.len()), ..table }
    }

    fn part(&mut self, rule: Option<&str>, span: Range<usize>) -> Part {
        Part(rule.map(|rule| self.names.id(rule)), span.start as u32..span.end as u32)
    }

    /// Adds the next of `all` if there is one and `edges` are left, and says whether it did.
    fn add_within(&mut self, all: &mut impl Iterator<Item = Vec<Node>>, edges: &mut usize) -> bool {
        let Some(children) = (*edges > 0).then(|| all.next()).flatten() else { return false };
        *edges = edges.saturating_sub(children.len().max(1));
        let first = self.children.len() as u32;
        for child in &children {
            let part = self.part(child.rule(), child.span());
            self.children.push(part);
        }
        self.alternatives.push(first..self.children.len() as u32);
        true
    }

    /// How many entries lack some of their alternatives.
    pub fn cut_nodes(&self) -> usize {
        self.cuts.len()
    }

    fn positions(&self, Part(_, span): &Part) -> (u32, u32) {
        (self.positions[span.start as usize], self.positions[span.end as usize])
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        // Most writes are a few bytes, for which a call to the console is slow.
        let mut buffer = BufWriter::new(out);
        let out = &mut buffer;
        let name = |entry: &Entry| entry.part.0.map_or("", |name| &self.names[name]);
        let of_rules = || self.entries.chunk_by(|a, b| a.part.0 == b.part.0);
        let name_width =
            of_rules().map(|all| name(&all[0]).chars().count()).max().unwrap_or(0).min(24);
        let width = self.positions[self.text.len()].to_string().len();
        let level = "[".len() + width + "->".len();
        for of_rule in of_rules() {
            let name = format!("{:name_width$} ", name(&of_rule[0]));
            let margin = name.chars().count();
            out.write_all(name.as_bytes())?;
            let same_start =
                |a: &Entry, b: &Entry| self.positions(&a.part).0 == self.positions(&b.part).0;
            column(of_rule.chunk_by(same_start), margin, out, |at_start, out| {
                write!(out, "{:<width$}->", self.positions(&at_start[0].part).0)?;
                column(at_start, margin + level, out, |entry, out| {
                    write!(out, "{:<width$}->", self.positions(&entry.part).1)?;
                    let cut = self.cuts.get(&entry.id);
                    let lines = entry.alternatives.clone().map(Ok).chain(cut.map(Err));
                    column(lines, margin + 2 * level, out, |line, out| match line {
                        Ok(alternative) => self.write_branch(alternative, out),
                        Err(Some(count)) => write!(out, "… {} in all", how_many(count)),
                        Err(None) => write!(out, "…"),
                    })
                })
            })?;
            writeln!(out)?;
        }
        buffer.into_inner().map(drop).map_err(|error| error.into_error())
    }

    fn write_branch(&self, alternative: u32, out: &mut dyn Write) -> io::Result<()> {
        let Range { start, end } = self.alternatives[alternative as usize];
        let (open, close) = if end - start == 1 { ("", "") } else { ("Branch [", "]") };
        out.write_all(open.as_bytes())?;
        for (place, child) in self.children[start as usize..end as usize].iter().enumerate() {
            out.write_all(if place == 0 { b"" } else { b", " })?;
            match (child, self.positions(child)) {
                (&Part(Some(rule), _), (start, end)) => {
                    write!(out, "SubNode {} ({start},{end})", &self.names[rule])
                }
                (Part(None, span), _) => {
                    write!(out, "Leaf {:?}", &self.text[span.start as usize..span.end as usize])
                }
            }?;
        }
        out.write_all(close.as_bytes())
    }
}

/// A position lies where a terminal starts, and where one ends inside another that overlaps it.
fn positions_of(children: &[Part], len: usize) -> Vec<u32> {
    let mut edges = vec![None; len + 1];
    for Part(_, span) in children.iter().filter(|child| child.0.is_none()) {
        *edges[span.start as usize].get_or_insert(0) += 1;
        *edges[span.end as usize].get_or_insert(0) -= 1;
    }
    let (mut open, mut position) = (0, 1);
    let next = |edge: Option<i32>| {
        open += edge.unwrap_or(0);
        let own = position;
        position += u32::from(edge.is_some() && open > 0);
        own
    };
    edges.into_iter().map(next).collect()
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
            write!(out, "\n{:margin$},", "")?;
        }
        write_item(item, out)?;
    }
    out.write_all(b"]")
}
