//! Which of a table's moves apply at a place in the input.

use crate::input::Source;
use crate::plan::{BYTE_KEYS, Move, Reduction, Table};
use crate::support::{EventKind, Tracer};
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{Action, InputKind, StateId, TerminalId};

impl Table {
    /// Visits each action in `cell` that applies at `at`, with its terminal and that one's end.
    #[inline(always)]
    pub(super) fn for_each_live(
        &self,
        moves: Range<usize>,
        source: &mut Source,
        at: u32,
        mut visit: impl FnMut(Move, u32),
    ) {
        let mut last = None;
        source.matching.work += 2 * moves.len();
        for &choice in &self.moves[moves] {
            let end = match last {
                _ if choice.is_certain => Some(source.token_end(at)),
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
        (state, moves): (StateId, Range<usize>),
        source: &mut Source,
        at: u32,
        actions: &mut Vec<(Move, u32)>,
        tracer: &mut T,
    ) {
        self.for_each_live(moves, source, at, |choice, end| {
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

/// Over words and elements, the keys after the terminals' are for the end of the input, for
/// something that no terminal matches, and for something that several match.
#[inline(always)]
pub(super) fn key_at(source: &mut Source, at: u32) -> usize {
    let end = source.plan.grammar.terminals.len();
    match source.kind {
        InputKind::Text if let Some(terminal) = source.token(at) => BYTE_KEYS + terminal.index(),
        InputKind::Text | InputKind::Bytes => {
            source.bytes().get(at as usize).map_or(256, |&byte| byte.into())
        }
        _ if at == source.len => end,
        InputKind::Words => source.word(at).map_or(end + 1, TerminalId::index),
        InputKind::Elements => match source.element(at) {
            [] => end + 1,
            [only] => *only as usize,
            _ => end + 2,
        },
    }
}
