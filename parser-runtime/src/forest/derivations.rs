//! The derivations of one vertex, one level deep and in the order that users see: the earlier
//! production first, then the split that gives the leftmost child the most.
//!
//! The splits of a production are the paths through a small graph of its prefixes. A list's left
//! recursion is unrolled into the same kind of graph, which makes it flat.

use super::reader::{Reader, Vertex};
use crate::chart::Step;
use crate::support::{Set, bytes};
use alloc::vec::Vec;
use core::cmp::Reverse;
use spinney_compiled::{ProductionId, RuleKind, Symbol};

/// Where every path starts.
pub(super) const ORIGIN: Vertex = Vertex::MAX;

/// A piece of a derivation, in the order of a postorder.
#[derive(Clone, Copy)]
pub(crate) enum Part {
    Child(Vertex),
    Step(Step),
}

/// One more child, or a separator and an item, leading from one prefix or list to a longer one.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub from: Vertex,
    pub to: Vertex,
    pub separator: Option<Vertex>,
    pub child: Vertex,
}

/// A cursor over the derivations of a vertex.
#[derive(Clone, Default)]
pub(crate) struct Derivations {
    pub vertex: Vertex,
    /// Whether the vertex has several derivations, counting those that are never enumerated.
    pub branches: bool,
    /// The work done since it was last taken.
    pub steps: usize,
    /// The productions still to come, the last first.
    bodies: Vec<(ProductionId, Option<Vertex>)>,
    pub(super) production: Option<ProductionId>,
    pub(super) is_list: bool,
    first_only: bool,
    goal: Vertex,
    /// Those that leave one vertex are together, the longest first.
    pub(super) links: Vec<Link>,
    pub(super) path: Vec<usize>,
    seen: Set<Vertex>,
}

impl Derivations {
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + bytes(&self.bodies) + bytes(&self.links) + bytes(&self.path)
    }

    /// A cursor whose only derivation is yet to be filled in.
    pub(super) fn blank(vertex: Vertex, is_list: bool) -> Self {
        Self { vertex, is_list, ..Self::default() }
    }

    /// Moves to the first derivation of an expanded rule's vertex.
    pub fn reset(&mut self, reader: &Reader, vertex: Vertex) {
        let Some(Symbol::Rule(rule)) = reader.symbol(vertex) else { return };
        let rule = &reader.plan.grammar[rule];
        (self.vertex, self.is_list, self.first_only) =
            (vertex, rule.kind == RuleKind::List, rule.first_only);
        self.bodies.clear();
        self.branches = false;
        if self.is_list {
            self.production = Some(ProductionId(rule.productions.start));
            self.trace_paths(reader, vertex);
        } else {
            self.bodies.extend(reader.bodies(vertex));
            self.branches = self.bodies.len() > 1;
            self.bodies.reverse();
            if rule.kind == RuleKind::Star && reader.start(vertex) == reader.end(vertex) {
                self.bodies.truncate(1);
            }
            self.next_production(reader);
        }
        self.branches &= !self.first_only;
    }

    /// Moves to the next derivation, if there is one.
    pub fn advance(&mut self, reader: &Reader) -> bool {
        if self.first_only {
            return false;
        }
        while let Some(last) = self.path.pop() {
            if self.links.get(last + 1).is_some_and(|next| next.from == self.links[last].from) {
                self.path.push(last + 1);
                self.complete_path();
                return true;
            }
        }
        self.next_production(reader)
    }

    pub(super) fn next_production(&mut self, reader: &Reader) -> bool {
        let Some((production, body)) = self.bodies.pop() else { return false };
        self.production = Some(production);
        self.links.clear();
        self.path.clear();
        if let Some(body) = body {
            self.trace_paths(reader, body);
        }
        true
    }

    /// Collects the links that lead to `goal`, and takes the first path.
    fn trace_paths(&mut self, reader: &Reader, goal: Vertex) {
        self.goal = goal;
        self.links.clear();
        self.path.clear();
        self.link_into(reader, goal);
        let (mut next, mut is_chain) = (0, true);
        while let Some(&Link { from, .. }) = self.links.get(next) {
            is_chain &= self.links.len() == next + 1;
            next += 1;
            if from != ORIGIN && (is_chain || self.seen.insert(from)) {
                self.link_into(reader, from);
            }
        }
        if is_chain {
            self.links.reverse();
            self.path.extend(0..self.links.len());
            return;
        }
        self.branches = true;
        self.steps += 30 * self.links.len();
        self.seen = Set::default();
        let reach = |link: &Link| {
            (link.separator.map(|separator| reader.end(separator)), reader.end(link.child))
        };
        self.links.sort_unstable_by_key(|link| (link.from, Reverse(reach(link))));
        self.complete_path();
    }

    fn complete_path(&mut self) {
        loop {
            let at = self.path.last().map_or(ORIGIN, |&last| self.links[last].to);
            if at == self.goal {
                return;
            }
            self.path.push(self.links.partition_point(|link| link.from < at));
        }
    }

    fn link_into(&mut self, reader: &Reader, to: Vertex) {
        self.steps += reader.cost(to);
        let link = |from, child| Link { from, to, separator: None, child };
        if reader.symbol(to).is_none() {
            self.links.extend(reader.splits(to).map(|(left, right)| link(left, right)));
        } else if !self.is_list || reader.is_given(to) {
            self.links.push(link(ORIGIN, to));
        } else {
            for body in reader.bodies(to).filter_map(|(_, body)| body) {
                if reader.symbol(body).is_some() {
                    self.links.push(link(ORIGIN, body));
                } else {
                    self.link_last_items(reader, body, to);
                }
            }
        }
    }

    /// No item repeats on nothing: each after the first reads input, with its separator, and
    /// without separators an empty item can only stand alone.
    fn link_last_items(&mut self, reader: &Reader, body: Vertex, to: Vertex) {
        self.steps += reader.cost(body);
        for (left, child) in reader.splits(body) {
            let mut add = |from, separator: Option<Vertex>| {
                let at = reader.end(from);
                if at < reader.end(to) && (separator.is_some() || at > reader.start(to)) {
                    self.links.push(Link { from, to, separator, child });
                } else {
                    self.branches = true;
                }
            };
            if reader.symbol(left).is_some() {
                add(left, None);
            } else {
                reader.splits(left).for_each(|(list, separator)| add(list, Some(separator)));
                self.steps += reader.cost(left);
            }
        }
    }

    /// The current derivation's production. For a list it is that of the first item.
    pub fn production(&self) -> Option<ProductionId> {
        self.production
    }

    /// The current derivation's children.
    pub fn children(&self) -> impl Iterator<Item = Vertex> + '_ {
        self.path.iter().flat_map(|&link| {
            self.links[link].separator.into_iter().chain([self.links[link].child])
        })
    }

    /// Pushes the current derivation, last part first.
    pub fn push_parts(&self, reader: &Reader, parts: &mut Vec<Part>) {
        let Some(production) = self.production else { return };
        let apply = |production, to| {
            Part::Step(Step::apply(production, reader.start(self.vertex), reader.end(to)))
        };
        if !self.is_list {
            parts.push(apply(production, self.vertex));
        }
        for link in self.path.iter().rev().map(|&link| self.links[link]) {
            if self.is_list && link.child != link.to {
                parts.push(apply(
                    ProductionId(production.0 + u32::from(link.from != ORIGIN)),
                    link.to,
                ));
            }
            parts.push(Part::Child(link.child));
            parts.extend(link.separator.map(Part::Child));
        }
    }
}
