//! Finds the nodes that have several readings, and two readings of one.

use super::derivations::{Derivations, Part};
use super::graph::Graph;
use super::reader::Vertex;
use super::trees::Enumerator;
use super::trimmer::Trimmer;
use crate::chart::Step;
use crate::support::{Map, Meter, Metered, bytes, sort_by_key};
use alloc::collections::VecDeque;
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::{Bits, ProductionId, Symbol};

impl Graph {
    /// The vertices whose own children can be chosen in several ways.
    pub fn branching(&self, meter: &mut Meter) -> Metered<Bits> {
        let reader = &self.reader;
        let mut branching = Bits::new(reader.len());
        loop {
            let mut grew = false;
            for &vertex in &self.order {
                if branching.contains(vertex as usize) {
                    continue;
                }
                let mut ways = 0;
                let steps = reader.for_each_edge(vertex, |_, children| {
                    let inherits = |&child: &Vertex| {
                        branching.contains(child as usize) && !reader.is_named(child)
                    };
                    ways += if ways == 0 && children.iter().any(inherits) { 2 } else { 1 };
                });
                grew |= ways > 1 && branching.insert(vertex as usize);
                meter.charge(steps, || 0)?;
            }
            if !(grew && self.is_cyclic()) {
                return Ok(branching);
            }
        }
    }

    /// The named nodes, and the root, that are `branching`. The smallest comes first, then the
    /// leftmost, then the innermost.
    pub fn ambiguous_nodes(&self, branching: &Bits, trimmer: &Trimmer) -> Vec<Vertex> {
        let reader = &self.reader;
        let shows = |&vertex: &Vertex| {
            branching.contains(vertex as usize) && (reader.is_named(vertex) || vertex == self.root)
        };
        let mut nodes: Vec<Vertex> = self.order.iter().copied().filter(shows).collect();
        sort_by_key(&mut nodes, |&vertex| {
            let (start, end) = trimmer.of_vertex(reader, vertex);
            (end - start, start)
        });
        nodes
    }

    /// Two readings of the first of the [`ambiguous_nodes`](Self::ambiguous_nodes).
    pub fn into_two_readings(mut self, node: Vertex, meter: &mut Meter) -> Metered<[Vec<Step>; 2]> {
        let mut postorders = [Vec::new(), Vec::new()];
        if self.is_cyclic() && node != self.root {
            // A cycle matters only if it lies below the node.
            self = Self::new(self.reader, node, &[], meter)?;
        }
        if !self.is_cyclic() {
            let mut trees = Enumerator::new(self.reader, node, false);
            for postorder in &mut postorders {
                trees.next(postorder, meter)?;
            }
            return Ok(postorders);
        }
        // Enumeration never goes round a cycle, so here the fork is taken by hand.
        let (grounded, route) = (self.grounded_edges(meter)?, self.route_to_fork(node));
        for (side, postorder) in postorders.iter_mut().enumerate() {
            let mut route = route.iter().peekable();
            let choose = |vertex| match route.next_if_eq(&&vertex) {
                Some(_) if route.peek().is_none() => side,
                _ => grounded[&vertex],
            };
            self.write_tree(node, choose, postorder, meter)?;
        }
        if postorders[1].len() < postorders[0].len() {
            postorders.reverse();
        }
        Ok(postorders)
    }

    fn edges_of(&self, vertex: Vertex) -> Vec<(Option<ProductionId>, Vec<Vertex>)> {
        let mut edges = Vec::new();
        self.reader.for_each_edge(vertex, |production, children| {
            edges.push((production, children.to_vec()))
        });
        edges
    }

    /// For each vertex, an edge such that following these edges always ends.
    fn grounded_edges(&self, meter: &mut Meter) -> Metered<Map<Vertex, usize>> {
        let mut grounded = Map::default();
        let mut open: Vec<Vertex> =
            self.order.iter().copied().filter(|&vertex| !self.reader.is_terminal(vertex)).collect();
        while !open.is_empty() {
            for vertex in core::mem::take(&mut open) {
                let (mut place, mut found) = (0, None);
                let steps = self.reader.for_each_edge(vertex, |_, children| {
                    let is_known = |child: &Vertex| {
                        self.reader.is_terminal(*child) || grounded.contains_key(child)
                    };
                    found = found.or_else(|| children.iter().all(is_known).then_some(place));
                    place += 1;
                });
                match found {
                    Some(edge) => drop(grounded.insert(vertex, edge)),
                    None => open.push(vertex),
                }
                meter.charge(30 + steps, || 32 * grounded.len())?;
            }
        }
        Ok(grounded)
    }

    /// The vertices from `node` down to the nearest that has several edges, past no named node.
    fn route_to_fork(&self, node: Vertex) -> Vec<Vertex> {
        let mut parents = Map::from_iter([(node, None)]);
        let (mut queue, mut fork) = (VecDeque::from([node]), node);
        while let Some(vertex) = queue.pop_front() {
            let edges = self.edges_of(vertex);
            if edges.len() > 1 {
                fork = vertex;
                break;
            }
            for &child in
                edges.iter().flat_map(|edge| &edge.1).filter(|&&child| !self.reader.is_named(child))
            {
                parents.entry(child).or_insert_with(|| {
                    queue.push_back(child);
                    Some(vertex)
                });
            }
        }
        let mut route: Vec<_> =
            core::iter::successors(Some(fork), |vertex| parents[vertex]).collect();
        route.reverse();
        route
    }

    /// Appends the tree of `root` that takes the edge that `choose` names at each vertex. It asks
    /// parents first and left to right. Terminals end at the next position.
    fn write_tree(
        &self,
        root: Vertex,
        mut choose: impl FnMut(Vertex) -> usize,
        postorder: &mut Vec<Step>,
        meter: &mut Meter,
    ) -> Metered {
        let reader = &self.reader;
        let (mut parts, mut first) = (vec![Part::Child(root)], Derivations::default());
        while let Some(part) = parts.pop() {
            let vertex = match part {
                Part::Child(vertex) => vertex,
                Part::Step(step) => {
                    postorder.push(step);
                    continue;
                }
            };
            let (start, end) = (reader.start(vertex), reader.end(vertex));
            let mut steps = 10;
            match reader.symbol(vertex) {
                Some(Symbol::Terminal(terminal)) => {
                    postorder.push(Step::read(terminal, start, end))
                }
                Some(Symbol::Rule(rule)) if reader.plan.grammar[rule].first_only => {
                    choose(vertex);
                    first.reset(reader, vertex);
                    first.push_parts(reader, &mut parts);
                    steps += core::mem::take(&mut first.steps);
                }
                _ => {
                    let (chosen, mut place) = (choose(vertex), 0);
                    steps += reader.for_each_edge(vertex, |production, children| {
                        if place == chosen {
                            parts.extend(
                                production.map(|production| {
                                    Part::Step(Step::apply(production, start, end))
                                }),
                            );
                            parts.extend(children.iter().rev().map(|&child| Part::Child(child)));
                        }
                        place += 1;
                    });
                }
            }
            meter.charge(steps, || bytes(&parts) + bytes(postorder))?;
        }
        Ok(())
    }
}
