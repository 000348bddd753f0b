//! The weight of each vertex's best tree.

use super::graph::Graph;
use super::reader::{Reader, Vertex};
use crate::support::{Map, Meter, Metered, bytes, sort_by_key};
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::ProductionId;

/// The logarithm of a weight, in fixed point. Unlike floats these add up alike in any order, so
/// trees that use the same alternatives tie exactly.
pub(super) type Score = i128;

/// The score of what has no tree.
pub(super) const IMPOSSIBLE: Score = Score::MIN;

const UNIT: f64 = (1u64 << 52) as f64;

/// Stands for the logarithm of zero: lower than that of any tree without a zero.
const ZERO_WEIGHT: Score = -(1 << 95);

/// Scores for the vertices of one span, in place of the usual ones.
pub(super) type Local = Map<Vertex, Score>;

#[inline]
pub(super) fn plus(a: Score, b: Score) -> Score {
    if a == IMPOSSIBLE || b == IMPOSSIBLE {
        IMPOSSIBLE
    } else {
        a.saturating_add(b).max(-Score::MAX)
    }
}

/// By default every score is zero.
#[derive(Default)]
pub(super) struct Scores {
    productions: Vec<Score>,
    vertices: Vec<Score>,
}

/// A vertex on a cycle that makes a tree heavier each time round.
pub(super) struct Gaining(pub Vertex);

impl Scores {
    #[inline]
    pub fn new(graph: &Graph, meter: &mut Meter) -> Metered<Result<Self, Gaining>> {
        let (reader, productions) = (&graph.reader, &graph.reader.plan.grammar.productions);
        if productions.iter().all(|production| production.weight == 1.0) {
            return Ok(Ok(Self::default()));
        }
        meter.hold(size_of::<Score>() * (reader.len() + productions.len()))?;
        let score =
            |weight: f64, log: f64| if weight > 0.0 { (log * UNIT) as Score } else { ZERO_WEIGHT };
        let mut scores = Self {
            productions: productions
                .iter()
                .map(|production| score(production.weight, production.log_weight))
                .collect(),
            vertices: vec![0; reader.len()],
        };
        let mut order = graph.order.clone();
        order.retain(|&vertex| !reader.is_terminal(vertex));
        if graph.is_cyclic() {
            meter.charge(50 * order.len(), || 4 * bytes(&order))?;
            sort_by_key(&mut order, |&v| (reader.end(v) - reader.start(v), reader.start(v)));
        }
        for group in order.chunk_by(|&a, &b| reader.have_same_span(a, b)) {
            let mut local = Local::default();
            if graph.is_cyclic() && group.iter().any(|&vertex| reader.may_recur(vertex)) {
                if let Some(gaining) = scores.settle(reader, group, &mut local, meter)? {
                    return Ok(Err(gaining));
                }
                local.into_iter().for_each(|(v, score)| scores.vertices[v as usize] = score);
            } else {
                for &vertex in group {
                    scores.vertices[vertex as usize] =
                        scores.best(reader, vertex, &local, meter)?;
                }
            }
        }
        Ok(Ok(scores))
    }

    /// The score of one way to make `parent`.
    #[inline]
    pub fn of_edge(
        &self,
        reader: &Reader,
        (parent, local): (Vertex, &Local),
        production: Option<ProductionId>,
        children: impl Iterator<Item = Vertex>,
    ) -> Score {
        let own = production.and_then(|production| self.productions.get(production.index()));
        children.fold(own.copied().unwrap_or(0), |sum, child| {
            let is_local = !local.is_empty() && reader.have_same_span(child, parent);
            let replaced = if is_local { local.get(&child) } else { None };
            plus(sum, replaced.or(self.vertices.get(child as usize)).copied().unwrap_or(0))
        })
    }

    #[inline]
    fn best(
        &self,
        reader: &Reader,
        vertex: Vertex,
        local: &Local,
        meter: &mut Meter,
    ) -> Metered<Score> {
        let mut best = IMPOSSIBLE;
        let steps = reader.for_each_finite_edge(vertex, |production, children| {
            let children = children.iter().copied();
            best = best.max(self.of_edge(reader, (vertex, local), production, children));
        });
        meter.charge(10 + 2 * steps, || 32 * local.len())?;
        Ok(best)
    }

    /// Scores `members`, which may derive each other, by Bellman and Ford's relaxation. A best
    /// tree goes round no cycle, so it is no taller than they are many, unless a cycle gains.
    #[inline]
    fn settle(
        &self,
        reader: &Reader,
        members: &[Vertex],
        local: &mut Local,
        meter: &mut Meter,
    ) -> Metered<Option<Gaining>> {
        local.extend(members.iter().map(|&member| (member, IMPOSSIBLE)));
        let mut rising = Vec::new();
        for _ in 0..=members.len() {
            rising.clear();
            for &member in members {
                let best = self.best(reader, member, local, meter)?;
                if local.insert(member, best) != Some(best) || best == Score::MAX {
                    rising.push(member);
                }
            }
            if rising.is_empty() {
                return Ok(None);
            }
        }
        let likeliest = |&vertex: &Vertex| (!reader.may_recur(vertex), !reader.is_named(vertex));
        Ok(rising.into_iter().min_by_key(likeliest).map(Gaining))
    }

    /// The scores below `vertex` that change when no tree may hold a `banned` vertex. Nothing
    /// below a leaf is looked at.
    #[inline]
    pub fn avoiding(
        &self,
        reader: &Reader,
        vertex: Vertex,
        banned: &[Vertex],
        is_leaf: impl Fn(Vertex) -> bool,
        meter: &mut Meter,
    ) -> Metered<Local> {
        let mut local: Local = banned.iter().map(|&banned| (banned, IMPOSSIBLE)).collect();
        if banned.is_empty() {
            return Ok(local);
        }
        let (mut members, mut pending) = (Vec::new(), vec![vertex]);
        while let Some(parent) = pending.pop() {
            let steps = reader.for_each_finite_edge(parent, |_, children| {
                for &child in children {
                    let is_at_risk = reader.have_same_span(child, vertex) && !is_leaf(child);
                    if is_at_risk && local.insert(child, IMPOSSIBLE).is_none() {
                        members.push(child);
                        pending.push(child);
                    }
                }
            });
            meter.charge(30 + steps, || 32 * local.len())?;
        }
        members.reverse();
        // No cycle gains here, since none did with nothing banned.
        self.settle(reader, &members, &mut local, meter)?;
        Ok(local)
    }
}
