//! LR parsing on a plain stack. Without conflicts this is the whole table-driven fast path; for
//! GLR it is what runs while one head is alive.

use super::table::{Cell, Move, Table, key_at};
use crate::engine::TAPE_CHUNK;
use crate::limits::{Meter, Metered, bytes};
use crate::source::Source;
use crate::tape::Step;
use crate::trace::{EventKind, Off, Tracer};
use spinney_grammar::cfg::{ProductionId, Symbol};
use spinney_grammar::lr::{Action, StateId};

const ACTION_STEPS: usize = 5;

/// A state, and the position at which it was entered.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub state: StateId,
    pub at: u32,
}

/// Why a plain stack stopped.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Halt {
    Accepted,
    Rejected,
    /// More than one action may lead on.
    Split,
    /// After a shift, the tape has the length that was asked for, or the goal is reached.
    Paused,
}

pub(crate) struct Stack {
    pub(super) entries: Vec<Entry>,
    /// A position at which to pause.
    goal: u32,
}

impl Stack {
    pub fn new(table: &Table, start: u32) -> Self {
        Self { entries: vec![Entry { state: table.start, at: start }], goal: u32::MAX }
    }

    /// The states on the stack just after the shift that reaches `goal`, if one does.
    pub fn states_at(
        table: &mut Table,
        source: &mut Source,
        start: u32,
        goal: u32,
        meter: &mut Meter,
    ) -> Metered<Option<Vec<StateId>>> {
        let (mut stack, mut tape) = (Self { goal, ..Self::new(table, start) }, Vec::new());
        while stack.position() != goal {
            tape.clear();
            if stack.run(table, source, (&mut tape, TAPE_CHUNK), (meter, 0), &mut Off)?
                != Halt::Paused
            {
                return Ok(None);
            }
        }
        Ok(Some(stack.entries.iter().map(|entry| entry.state).collect()))
    }

    /// How far it has read.
    pub fn position(&self) -> u32 {
        self.entries.last().map_or(0, |top| top.at)
    }

    /// Runs until it must stop, or until `tape` holds `pause_at` steps. `held` counts towards
    /// the memory limit.
    pub fn run<T: Tracer>(
        &mut self,
        table: &mut Table,
        source: &mut Source,
        (tape, pause_at): (&mut Vec<Step>, usize),
        (meter, held): (&mut Meter, usize),
        tracer: &mut T,
    ) -> Metered<Halt> {
        let (plan, entries) = (source.plan, &mut self.entries);
        let Some(&Entry { mut state, mut at }) = entries.last() else { return Ok(Halt::Rejected) };
        let mut key = key_at(source, at);
        // Only shifts and empty reductions make the stack grow, so only they need check the limits.
        let mut charged = tape.len();
        let mut charge = |entries: &[Entry], tape: &[Step], work: usize| {
            let actions = tape.len() - std::mem::replace(&mut charged, tape.len());
            meter.charge(ACTION_STEPS * actions + work, || held + bytes(entries) + bytes(tape))
        };
        loop {
            let id = match table.cell(plan, state, key) {
                Cell::Reduce(id) => id,

                Cell::Moves(moves) => {
                    let (mut longest, mut several): (Option<(Move, u32)>, _) = (None, false);
                    table.for_each_live(moves, source, at, |choice, end| {
                        several |= longest.is_some_and(|(known, _)| known.action != choice.action);
                        if longest.is_none_or(|(_, known)| known < end) {
                            longest = Some((choice, end));
                        }
                    });

                    match longest {
                        None => return Ok(Halt::Rejected),
                        Some(_) if several && !table.is_settled(state) => return Ok(Halt::Split),
                        Some((Move { terminal, action: Action::Shift(target), .. }, end)) => {
                            tape.push(Step::read(terminal, at, end));
                            let next = source.after(terminal, end);
                            tracer.event(EventKind::Shift, Symbol::Terminal(terminal), at, next);
                            (state, at) = (target, next);
                            entries.push(Entry { state, at });
                            charge(entries, tape, source.take_work())?;
                            if tape.len() >= pause_at || at == self.goal {
                                return Ok(Halt::Paused);
                            }
                            key = key_at(source, at);
                            continue;
                        }
                        Some((Move { action: Action::Reduce(id), .. }, _))
                            if table.reductions[id as usize].may_loop =>
                        {
                            return Ok(Halt::Split);
                        }
                        Some((Move { action: Action::Reduce(id), .. }, _)) => id,
                    }
                }
            };
            let reduction = table.reductions[id as usize];
            let Some(rule) = reduction.rule else {
                return charge(entries, tape, source.take_work()).map(|()| Halt::Accepted);
            };
            if reduction.len == 0 {
                charge(entries, tape, 0)?;
            }
            entries.truncate(entries.len() - reduction.len as usize);
            let below = entries[entries.len() - 1];
            tape.push(Step::apply(ProductionId(id), below.at, at));
            tracer.event(EventKind::Complete, Symbol::Rule(rule), below.at, at);
            state = table.goto(below.state, rule);
            entries.push(Entry { state, at });
        }
    }
}
