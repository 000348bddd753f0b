//! Where long runs of reductions lead. Without this, each terminal that is tried on top of a
//! right-recursive list would walk down all of it, and many errors would take quadratic time.

use crate::support::bytes;
use alloc::vec::Vec;
use spinney_compiled::{Symbol, TerminalId};

/// One in so many reductions of a run is noted.
const STRIDE: usize = 16;

/// A symbol on top of a node.
type Place = (Symbol, u32);

/// Reductions in a row that hold wherever the lookahead stands.
#[derive(Default)]
pub(super) struct Run {
    length: usize,
    /// Its place in [`Shortcuts::ends`], once it is long.
    end: usize,
}

#[derive(Default)]
pub(super) struct Shortcuts {
    /// Lists, one for each node: a symbol and a lookahead, the end of their run, and the next note.
    notes: Vec<((Symbol, TerminalId), usize, u32)>,
    /// How far each long run got. That node is older than those which note it, so it outlives them.
    ends: Vec<Place>,
}

impl Shortcuts {
    #[inline]
    pub fn bytes(&self) -> usize {
        bytes(&self.notes) + bytes(&self.ends)
    }

    /// Adds a reduction to `run`, and gives the furthest place that is known to follow `place`.
    /// `list` starts the notes of that place's node.
    #[inline]
    pub fn follow(
        &mut self,
        run: &mut Run,
        place: Place,
        next: TerminalId,
        list: &mut u32,
    ) -> Place {
        run.length += 1;
        if run.length < STRIDE {
            return place;
        } else if run.length == STRIDE {
            run.end = self.ends.len();
            self.ends.push(place);
        }
        let note = |at: u32| self.notes.get(at as usize);
        let known = core::iter::successors(note(*list), |it| note(it.2))
            .find(|it| it.0 == (place.0, next))
            .map(|it| self.ends[it.1]);
        if known.is_none() && run.length.is_multiple_of(STRIDE) {
            self.notes.push(((place.0, next), run.end, *list));
            *list = self.notes.len() as u32 - 1;
        }
        self.ends[run.end] = known.unwrap_or(place);
        self.ends[run.end]
    }
}
