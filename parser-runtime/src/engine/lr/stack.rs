//! LR parsing on a plain stack. Without conflicts this is the whole table-driven fast path; for
//! GLR it is what runs while one head is alive.

use super::table::{Cell, Move, Reduction, Table, key_at};
use crate::engine::TAPE_CHUNK;
use crate::limits::{Meter, Metered, bytes};
use crate::source::Source;
use crate::tape::Step;
use crate::trace::{EventKind, Off, Tracer};
use spinney_grammar::cfg::{ProductionId, Symbol, TerminalId};
use spinney_grammar::lr::{Action, ReductId, StateId};
use std::ops::Range;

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
        // The top stays out of `entries`, so that a chain of unit reductions does not touch them.
        let Some(mut top) = entries.pop() else { return Ok(Halt::Rejected) };
        let mut key = key_at(source, top.at);
        // Only shifts and empty reductions make the stack grow, so only they need check the limits.
        let mut charged = tape.len();
        let mut charge = |entries: &[Entry], tape: &[Step], work: usize| {
            let actions = tape.len() - std::mem::replace(&mut charged, tape.len());
            meter.charge(ACTION_STEPS * actions + work, || held + bytes(entries) + bytes(tape))
        };
        let halt = loop {
            let Entry { state, at } = top;
            let next = match table.cell(plan, state, key) {
                Cell::Reduce(id) => Next::Reduce(id),
                Cell::Shift(target) => Next::Shift(table.terminal_of(target), at + 1, target),
                Cell::Moves(moves) => match choose(table, source, top, moves) {
                    Ok(next) => next,
                    Err(halt) => break halt,
                },
            };
            match next {
                Next::Shift(terminal, end, target) => {
                    tape.push(Step::read(terminal, at, end));
                    entries.push(top);
                    top = Entry { state: target, at: source.after(terminal, end) };
                    tracer.event(EventKind::Shift, Symbol::Terminal(terminal), at, top.at);
                    charge(entries, tape, source.take_work())?;
                    if tape.len() >= pause_at || top.at == self.goal {
                        break Halt::Paused;
                    }
                    key = key_at(source, top.at);
                }
                Next::Reduce(id) => {
                    let Reduction { rule, len, .. } = table.reductions[id as usize];
                    let Some(rule) = rule else {
                        charge(entries, tape, source.take_work())?;
                        break Halt::Accepted;
                    };
                    if len == 0 {
                        entries.push(top);
                        charge(entries, tape, 0)?;
                    } else {
                        entries.truncate(entries.len() + 1 - len as usize);
                    }
                    let below = entries[entries.len() - 1];
                    tape.push(Step::apply(ProductionId(id), below.at, at));
                    tracer.event(EventKind::Complete, Symbol::Rule(rule), below.at, at);
                    top.state = table.goto(below.state, rule);
                }
            }
        };
        entries.push(top);
        Ok(halt)
    }
}

enum Next {
    /// A terminal, the end of its match, and the state that it leads to.
    Shift(TerminalId, u32, StateId),
    Reduce(ReductId),
}

/// The one of `moves` that can succeed.
#[inline(always)]
fn choose(
    table: &Table,
    source: &mut Source,
    top: Entry,
    moves: Range<usize>,
) -> Result<Next, Halt> {
    let (mut longest, mut several): (Option<(Move, u32)>, _) = (None, false);
    table.for_each_live(moves, source, top.at, |choice, end| {
        several |= longest.is_some_and(|(known, _)| known.action != choice.action);
        if longest.is_none_or(|(_, known)| known < end) {
            longest = Some((choice, end));
        }
    });
    let (Move { terminal, action, .. }, end) = longest.ok_or(Halt::Rejected)?;
    match action {
        _ if several && !table.is_settled(top.state) => Err(Halt::Split),
        Action::Shift(target) => Ok(Next::Shift(terminal, end, target)),
        Action::Reduce(id) if table.reductions[id as usize].may_loop => Err(Halt::Split),
        Action::Reduce(id) => Ok(Next::Reduce(id)),
    }
}
