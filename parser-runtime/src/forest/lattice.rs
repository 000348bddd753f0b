//! All the derivations of one vertex at once, as the paths through a graph of decisions: the
//! production, and then each child from the left. Taking earlier moves gives earlier derivations.

use super::derivations::{Derivations, Link, ORIGIN, Part};
use super::reader::{Reader, Vertex};
use crate::support::{Map, bytes};
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::ProductionId;

/// A decision. Moves lead only to lower numbers.
pub(crate) type State = usize;

/// Where every path ends. It has no moves.
pub(crate) const END: State = 0;

#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub to: State,
    kind: MoveKind,
}

#[derive(Clone, Copy)]
enum MoveKind {
    Production(ProductionId),
    Link(Link),
}

impl Move {
    #[inline]
    pub fn production(&self) -> Option<ProductionId> {
        match self.kind {
            MoveKind::Production(production) => Some(production),
            MoveKind::Link(_) => None,
        }
    }

    #[inline]
    pub fn children(&self) -> impl Iterator<Item = Vertex> + use<> {
        let link = match self.kind {
            MoveKind::Production(_) => None,
            MoveKind::Link(link) => Some(link),
        };
        link.into_iter().flat_map(|link| link.separator.into_iter().chain([link.child]))
    }
}

pub(crate) struct Lattice {
    vertex: Vertex,
    is_list: bool,
    pub moves: Vec<Move>,
    /// Each state's places in `moves`.
    pub states: Vec<Range<usize>>,
}

impl Lattice {
    /// Uses up a cursor that was just reset, and that branches.
    #[inline]
    pub fn new(reader: &Reader, cursor: &mut Derivations) -> Self {
        let (vertex, is_list) = (cursor.vertex, cursor.is_list);
        let mut lattice = Self { vertex, is_list, moves: Vec::new(), states: vec![0..0; 1] };
        let mut productions = Vec::new();
        while let Some(production) = cursor.production {
            let to = lattice.add_paths(&cursor.links);
            productions.push(Move { to, kind: MoveKind::Production(production) });
            if !cursor.next_production(reader) {
                break;
            }
        }
        lattice.add_state(productions);
        cursor.steps += 30 * lattice.moves.len();
        lattice
    }

    /// Gives the state from which the paths start.
    #[inline]
    fn add_paths(&mut self, links: &[Link]) -> State {
        // Apart from the origin's, the links that leave a vertex come before those that they lead to.
        let groups = || links.chunk_by(|a, b| a.from == b.from);
        let inner = groups().rev().filter(|group| group[0].from != ORIGIN);
        let (mut states, mut last) = (Map::default(), END);
        for group in inner.chain(groups().filter(|group| group[0].from == ORIGIN)) {
            last = self.add_state(group.iter().map(|&link| Move {
                to: states.get(&link.to).copied().unwrap_or(END),
                kind: MoveKind::Link(link),
            }));
            states.insert(group[0].from, last);
        }
        last
    }

    fn add_state(&mut self, moves: impl IntoIterator<Item = Move>) -> State {
        let first = self.moves.len();
        self.moves.extend(moves);
        self.states.push(first..self.moves.len());
        self.states.len() - 1
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + bytes(&self.moves) + bytes(&self.states)
    }

    /// Pushes a derivation, last part first. At each state `choose` gives a place in `moves`.
    #[inline]
    pub fn push_parts(
        &self,
        reader: &Reader,
        mut choose: impl FnMut(State) -> usize,
        parts: &mut Vec<Part>,
    ) {
        let mut chosen = Derivations::blank(self.vertex, self.is_list);
        let mut state = self.states.len() - 1;
        while state != END {
            let Move { to, kind } = self.moves[choose(state)];
            match kind {
                MoveKind::Production(production) => chosen.production = Some(production),
                MoveKind::Link(link) => chosen.links.push(link),
            }
            state = to;
        }
        chosen.path.extend(0..chosen.links.len());
        chosen.push_parts(reader, parts);
    }
}
