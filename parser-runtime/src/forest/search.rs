//! The trees of a vertex by falling score, and in the users' order where scores tie.
//!
//! A tree is a sequence of decisions, parents first and left to right. Scores say exactly what
//! each move loses against the best one, so a tree is known by the few *turns* at which it leaves
//! the best move. Each tree that is given puts its nearest variations in a queue, which makes the
//! search as lazy as Huang and Chiang's: after the scores, a tree costs about its own size.

use super::derivations::{Derivations, Part};
use super::graph::Graph;
use super::lattice::{END, Lattice};
use super::reader::{Reader, Vertex};
use super::scores::{IMPOSSIBLE, Local, Score, Scores, plus};
use crate::chart::Step;
use crate::support::{Map, Meter, Metered, bytes, sort_by};
use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;
use spinney_compiled::RuleKind;

/// How far down a search goes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Depth {
    /// To the terminals, for trees.
    Whole,
    /// To the next named nodes, for packed alternatives.
    OneNode,
}

impl Depth {
    #[inline]
    fn stops_at(self, reader: &Reader, vertex: Vertex) -> bool {
        reader.is_terminal(vertex) || self == Self::OneNode && reader.is_named(vertex)
    }

    /// Whether a vertex must not occur below itself.
    #[inline]
    pub fn bans(self, reader: &Reader, vertex: Vertex) -> bool {
        reader.may_recur(vertex)
            && reader.rule(vertex).is_some_and(|rule| {
                rule.kind == RuleKind::Unlabelled
                    || rule.kind == RuleKind::Named && self == Self::Whole
            })
    }
}

/// A move other than the best, at the decision of some number. Sequences of turns that end with
/// `NoMore` sort as their trees do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    Earlier { decision: usize, place: usize },
    NoMore,
    Later { decision: Reverse<usize>, place: usize },
}

impl Turn {
    /// The place of its move, if it is made at the decision `at`.
    #[inline]
    fn place_at(self, at: usize) -> Option<usize> {
        match self {
            Self::Earlier { decision, place }
            | Self::Later { decision: Reverse(decision), place } => {
                (decision == at).then_some(place)
            }
            Self::NoMore => None,
        }
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    loss: Score,
    turns: Vec<Turn>,
}

/// The trees that are next in line.
struct Queue {
    candidates: BTreeSet<Candidate>,
    /// How many more trees may be asked for. No more candidates than that are kept.
    wanted: usize,
    bytes: usize,
}

impl Queue {
    #[inline]
    fn pop(&mut self) -> Option<Candidate> {
        self.wanted = self.wanted.checked_sub(1)?;
        self.candidates.pop_first().inspect(|first| self.bytes -= Self::bytes_of(first))
    }

    #[inline]
    fn push(&mut self, loss: Score, shared: &[Turn], turn: Turn) {
        let is_full = self.candidates.len() >= self.wanted;
        if is_full && self.candidates.last().is_none_or(|last| last.loss < loss) {
            return;
        }
        let candidate = Candidate { loss, turns: [shared, &[turn, Turn::NoMore]].concat() };
        self.bytes += Self::bytes_of(&candidate);
        self.candidates.insert(candidate);
        if is_full && let Some(last) = self.candidates.pop_last() {
            self.bytes -= Self::bytes_of(&last);
        }
    }

    #[inline]
    fn bytes_of(candidate: &Candidate) -> usize {
        2 * size_of::<Candidate>() + bytes(&candidate.turns)
    }
}

/// A vertex's derivations, with the moves of each state ranked.
struct Menu {
    lattice: Lattice,
    /// In step with the lattice's moves, but each state's sorted: the best score from there on,
    /// and the move's place.
    ranked: Vec<(Reverse<Score>, usize)>,
}

impl Menu {
    #[inline]
    fn new(lattice: Lattice, reader: &Reader, scores: &Scores, parent: (Vertex, &Local)) -> Self {
        let (mut ranked, mut best) = (Vec::with_capacity(lattice.moves.len()), vec![0]);
        for moves in &lattice.states[END + 1..] {
            ranked.extend(moves.clone().map(|place| {
                let step = &lattice.moves[place];
                let own = scores.of_edge(reader, parent, step.production(), step.children());
                (Reverse(plus(own, best[step.to])), place)
            }));
            sort_by(&mut ranked[moves.clone()], Ord::cmp);
            best.push(ranked[moves.start].0.0);
        }
        Self { lattice, ranked }
    }
}

/// The tree that is being written.
struct Course {
    candidate: Candidate,
    decisions: usize,
    turns_taken: usize,
}

impl Course {
    /// The place of the move to make. Queues the next move in rank, unless that variation belongs
    /// to an earlier tree, as those before the last turn do.
    #[inline]
    fn decide(&mut self, ranked: &[(Reverse<Score>, usize)], queue: &mut Queue) -> usize {
        let (Candidate { loss, turns }, decision) = (&self.candidate, self.decisions);
        let shared = &turns[..self.turns_taken];
        let turn = turns[self.turns_taken].place_at(decision);
        let rank = turn.and_then(|turn| ranked.iter().position(|m| m.1 == turn)).unwrap_or(0);
        self.decisions += 1;
        self.turns_taken += usize::from(turn.is_some());
        if turns[self.turns_taken] == Turn::NoMore
            && let Some(&(Reverse(score), place)) = ranked.get(rank + 1)
            && score != IMPOSSIBLE
        {
            let turn = if place < ranked[0].1 {
                Turn::Earlier { decision, place }
            } else {
                Turn::Later { decision: Reverse(decision), place }
            };
            queue.push(loss.saturating_add(ranked[rank].0.0.saturating_sub(score)), shared, turn);
        }
        ranked[rank].1
    }
}

pub(super) struct Search {
    root: Vertex,
    depth: Depth,
    scores: Scores,
    queue: Queue,
    /// By vertex, and by the vertices that must not occur below it.
    menus: Map<(Vertex, Vec<Vertex>), Menu>,
    menu_bytes: usize,
    cursor: Derivations,
}

impl Search {
    /// A search that gives at most `wanted` trees.
    #[inline]
    pub fn new(root: Vertex, depth: Depth, scores: Scores, wanted: usize) -> Self {
        let best = Candidate { loss: 0, turns: vec![Turn::NoMore] };
        let queue = Queue { bytes: Queue::bytes_of(&best), candidates: [best].into(), wanted };
        let (menus, menu_bytes, cursor) = Default::default();
        Self { root, depth, scores, queue, menus, menu_bytes, cursor }
    }

    /// The next tree's postorder, if there is one. Terminals end at the next position.
    #[inline]
    pub fn next_postorder(
        &mut self,
        graph: &Graph,
        meter: &mut Meter,
    ) -> Metered<Option<Vec<Step>>> {
        let parts = self.next_parts(graph, meter)?;
        let step = |part| match part {
            Part::Step(step) => Some(step),
            Part::Child(vertex) => graph.reader.read(vertex),
        };
        Ok(parts.map(|parts| parts.into_iter().filter_map(step).collect()))
    }

    /// The next tree, if there is one, in the order of a postorder. Its leaves are left as vertices.
    #[inline]
    pub fn next_parts(&mut self, graph: &Graph, meter: &mut Meter) -> Metered<Option<Vec<Part>>> {
        let Some(candidate) = self.queue.pop() else { return Ok(None) };
        let (reader, mut course) =
            (&graph.reader, Course { candidate, decisions: 0, turns_taken: 0 });
        let (mut pending, mut written) = (vec![Part::Child(self.root)], Vec::new());
        // The open nodes that are banned below themselves, each with the place of its step.
        let mut open: Vec<(Vertex, usize)> = Vec::new();
        let mut is_root = !reader.is_terminal(self.root);
        while let Some(part) = pending.pop() {
            match part {
                Part::Child(vertex)
                    if core::mem::take(&mut is_root) || !self.depth.stops_at(reader, vertex) =>
                {
                    let mut banned = Vec::new();
                    if graph.is_cyclic() && reader.may_recur(vertex) {
                        open.extend(
                            self.depth.bans(reader, vertex).then_some((vertex, pending.len())),
                        );
                        let enclosing = open.iter().rev().map(|open| open.0);
                        banned.extend(enclosing.take_while(|&v| reader.have_same_span(v, vertex)));
                        banned.sort_unstable();
                    }
                    self.derive(reader, (vertex, banned), &mut course, &mut pending, meter)?;
                }
                _ => {
                    open.pop_if(|(_, height)| *height == pending.len());
                    written.push(part);
                }
            }
            meter.charge(20 + core::mem::take(&mut self.cursor.steps), || {
                let kept = self.queue.bytes + self.menu_bytes + self.cursor.bytes();
                kept + bytes(&pending) + bytes(&written)
            })?;
        }
        meter.spend(30 * course.decisions);
        Ok(Some(written))
    }

    /// Pushes the parts of a rule's vertex.
    #[inline]
    fn derive(
        &mut self,
        reader: &Reader,
        key: (Vertex, Vec<Vertex>),
        course: &mut Course,
        pending: &mut Vec<Part>,
        meter: &mut Meter,
    ) -> Metered {
        let menu = match self.menus.get(&key) {
            Some(menu) => menu,
            None => {
                let (vertex, banned) = (key.0, &key.1);
                self.cursor.reset(reader, vertex);
                if !self.cursor.branches {
                    self.cursor.push_parts(reader, pending);
                    return Ok(());
                }
                let is_leaf = |vertex| self.depth.stops_at(reader, vertex);
                let local = self.scores.avoiding(reader, vertex, banned, is_leaf, meter)?;
                let lattice = Lattice::new(reader, &mut self.cursor);
                let menu = Menu::new(lattice, reader, &self.scores, (vertex, &local));
                self.menu_bytes += menu.lattice.bytes() + bytes(&menu.ranked) + bytes(banned);
                self.menus.entry(key).or_insert(menu)
            }
        };
        let choose = |state: usize| {
            course.decide(&menu.ranked[menu.lattice.states[state].clone()], &mut self.queue)
        };
        menu.lattice.push_parts(reader, choose, pending);
        Ok(())
    }
}
