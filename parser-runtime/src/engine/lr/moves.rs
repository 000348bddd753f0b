//! Which of a table's moves apply at a place in the input.

use crate::input::{Glance, Source};
use crate::plan::{Move, Reduction, Table};
use crate::support::{EventKind, Tracer};
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{Action, StateId};

impl Table {
    /// Visits each action in `cell` that applies at `at`, with its terminal and that one's end.
    #[inline(always)]
    pub(super) fn for_each_live(
        &self,
        moves: Range<u32>,
        source: &mut Source,
        (at, glance): (u32, Glance),
        mut visit: impl FnMut(Move, u32),
    ) {
        let mut last = None;
        source.matching.work += 2 * moves.len();
        for &choice in &self.moves[moves.start as usize..moves.end as usize] {
            let end = match last {
                _ if choice.is_certain => Some(glance.end),
                Some((terminal, end)) if terminal == choice.terminal => end,
                // At the end of the input, the only terminal is the one that stands for it.
                _ if at == source.len => Some(at),
                _ => source.find(choice.terminal, at),
            };
            last = Some((choice.terminal, end));
            let Some(end) = end else { continue };
            if let Action::Reduce(id) = choice.action
                && let Reduction { is_guard: true, rule: Some(rule), .. } =
                    self.reductions[id as usize]
                && source.blocks(rule, at)
            {
                continue;
            }
            visit(choice, end);
        }
    }

    /// Adds to `actions`, which is empty, the distinct ones among the `moves` of `state` that apply
    /// at `at`.
    #[inline]
    pub(super) fn live_actions<T: Tracer>(
        &self,
        (state, moves): (StateId, Range<u32>),
        source: &mut Source,
        (at, glance): (u32, Glance),
        actions: &mut Vec<(Move, u32)>,
        tracer: &mut T,
    ) {
        self.for_each_live(moves, source, (at, glance), |choice, end| {
            if actions.iter().all(|known| known.0.action != choice.action) {
                actions.push((choice, end));
            }
        });
        if T::ON && actions.len() != 1 {
            let kind = if actions.is_empty() { EventKind::DeadEnd } else { EventKind::Split };
            tracer.event(kind, self.symbol_of(state), at, at);
        }
    }
}
