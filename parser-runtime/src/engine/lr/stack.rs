//! LR parsing on a plain stack. Without conflicts this is the whole table-driven fast path; for
//! GLR it is what runs while one head is alive.

use super::frontier::{Entry, Frontier};
use super::probe::{Base, Finding, OnAmbiguity, Prober};
use crate::chart::{Step, StepKind};
use crate::input::{Glance, Source};
use crate::plan::{Cell, Move, NO_STATE, Reduction, Table, Taking};
use crate::support::{EventKind, Meter, Metered, Off, Tracer, bytes};
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{Action, ProductionId, ReductId, StateId, Symbol, TerminalId};

/// How many steps the fast path writes before they are used and forgotten.
pub(crate) const STEPS_AT_ONCE: usize = 1024;

const ACTION_STEPS: usize = 5;

/// Why a plain stack stopped.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Halt {
    Accepted,
    Rejected,
    /// More than one action may lead on.
    Split,
    /// After a shift, the postorder has the length that was asked for, or the goal is reached.
    Paused,
}

pub(crate) struct Stack {
    pub(super) entries: Vec<Entry>,
    /// A position at which to pause.
    pub(super) goal: u32,
    /// For each reduct, whether it is a unit reduction that is left out of the postorder.
    pub silent: &'static [u8],
}

impl Stack {
    pub fn new(table: &Table, start: u32) -> Self {
        Self { entries: vec![Entry { state: table.start, at: start }], goal: u32::MAX, silent: &[] }
    }

    /// The stack that has just read up to `goal`, if it meets no conflict before.
    pub fn frontier(
        table: &mut Table,
        source: &mut Source,
        (start, goal): (u32, u32),
        meter: &mut Meter,
    ) -> Metered<Option<Frontier>> {
        let (mut stack, mut postorder) = (Self { goal, ..Self::new(table, start) }, Vec::new());
        while stack.position() != goal {
            postorder.clear();
            if stack.run(table, source, (&mut postorder, STEPS_AT_ONCE), (meter, 0), &mut Off)?
                != Halt::Paused
            {
                return Ok(None);
            }
        }
        Ok(Some(Frontier::plain(stack.entries)))
    }

    /// Whether it writes `step` to a postorder.
    #[inline]
    pub fn writes(&self, step: Step) -> bool {
        !matches!(step.kind(), StepKind::Apply(id) if self.silent.get(id.index()) == Some(&1))
    }

    /// How far it has read.
    pub fn position(&self) -> u32 {
        self.entries.last().map_or(0, |top| top.at)
    }

    /// Settles the conflict at which it stopped. If one stack is left, it becomes that one.
    pub fn probe(
        &mut self,
        (prober, on_ambiguity): (&mut Prober, OnAmbiguity),
        table: &mut Table,
        source: &mut Source,
        postorder: &mut Vec<Step>,
        meter: &mut Meter,
    ) -> Metered<Finding> {
        let finding =
            prober.probe(table, source, (Base::Entries(&self.entries), on_ambiguity), meter)?;
        if let Finding::Settled | Finding::Accepted(_) = finding {
            let found = &prober.found;
            self.entries.truncate(self.entries.len() - found.popped);
            self.entries.extend(found.pushed.iter().rev());
            let steps = found.taken.iter().rev().map(|taken| taken.step);
            match self.silent {
                [] => postorder.extend(steps),
                _ => postorder.extend(steps.filter(|&step| self.writes(step))),
            }
        }
        Ok(finding)
    }

    /// Runs until it must stop, or until `postorder` holds `pause_at` steps. `held` counts towards
    /// the memory limit.
    pub fn run<T: Tracer>(
        &mut self,
        table: &mut Table,
        source: &mut Source,
        (postorder, pause_at): (&mut Vec<Step>, usize),
        (meter, held): (&mut Meter, usize),
        tracer: &mut T,
    ) -> Metered<Halt> {
        let (plan, entries, silent) = (source.plan, &mut self.entries, self.silent);
        // The top stays out of `entries`, as a symbol and the position after it.
        let Some(Entry { state, mut at }) = entries.pop() else { return Ok(Halt::Rejected) };
        let mut symbol = table.symbol_of(state);
        let mut below = entries.last().copied().unwrap_or(Entry { state: NO_STATE, at });
        let mut glance = source.glance(at);
        // Only shifts and empty reductions make the stack grow, so only they need check the limits.
        let mut charged = postorder.len();
        let mut charge = |entries: &[Entry], postorder: &[Step], source: &mut Source| {
            let actions = postorder.len() - core::mem::replace(&mut charged, postorder.len());
            meter.charge(ACTION_STEPS * actions + source.take_work(), || {
                held + source.held() + bytes(entries) + bytes(postorder)
            })
        };
        let (halt, state) = loop {
            let leap = table.leap(plan, (below.state, symbol), glance.key, Taking::Level(silent));
            if leap.chain.len > 0 {
                postorder.extend(table.units(leap.chain).iter().map(|unit| {
                    let start = if unit.is_empty { at } else { below.at };
                    if T::ON {
                        tracer.event(
                            EventKind::Complete,
                            Symbol::Rule(table.rule_of(unit.reduct)),
                            start,
                            at,
                        );
                    }
                    Step::apply(ProductionId(unit.reduct), start, at)
                }));
            }
            let top = Entry { state: leap.state, at };
            let next = match leap.cell {
                Cell::Reduce(id, len) => Next::Reduce(id, len),
                Cell::Shift(terminal, target) => Next::Shift(terminal, glance, target),
                Cell::Moves(first, last) => {
                    match choose(table, source, (entries, top), (first..last, glance)) {
                        Ok(next) => next,
                        Err(halt) => break (halt, top.state),
                    }
                }
            };
            match next {
                Next::Shift(terminal, read, target) => {
                    postorder.push(Step::read(terminal, at, read.end));
                    entries.push(top);
                    (below, symbol) = (top, Symbol::Terminal(terminal));
                    at = source.after_glance(terminal, at, read);
                    tracer.event(EventKind::Shift, symbol, below.at, at);
                    charge(entries, postorder, source)?;
                    if postorder.len() >= pause_at || at == self.goal {
                        break (Halt::Paused, target);
                    }
                    glance = source.glance(at);
                }
                Next::Reduce(id, len) => {
                    let Some(rule) = table.reductions[id as usize].rule else {
                        charge(entries, postorder, source)?;
                        break (Halt::Accepted, top.state);
                    };
                    if len == 0 {
                        entries.push(top);
                        charge(entries, postorder, source)?;
                    } else {
                        entries.truncate(entries.len() + 1 - len as usize);
                    }
                    (below, symbol) = (entries[entries.len() - 1], Symbol::Rule(rule));
                    if silent.get(id as usize) != Some(&1) {
                        postorder.push(Step::apply(ProductionId(id), below.at, at));
                    }
                    tracer.event(EventKind::Complete, symbol, below.at, at);
                }
            }
        };
        entries.push(Entry { state, at });
        Ok(halt)
    }
}

enum Next {
    /// A terminal, its match, and the state that it leads to.
    Shift(TerminalId, Glance, StateId),
    Reduce(ReductId, u32),
}

/// The one of `moves` that can succeed.
#[inline(always)]
fn choose(
    table: &Table,
    source: &mut Source,
    (entries, top): (&[Entry], Entry),
    (moves, glance): (Range<u32>, Glance),
) -> Result<Next, Halt> {
    let (mut longest, mut several): (Option<(Move, u32)>, _) = (None, false);
    table.for_each_live(moves, source, (top.at, glance), |choice, end| {
        several |= longest.is_some_and(|(known, _)| known.action != choice.action);
        if longest.is_none_or(|(_, known)| known < end) {
            longest = Some((choice, end));
        }
    });
    let (Move { terminal, action, .. }, end) = longest.ok_or(Halt::Rejected)?;
    match action {
        _ if several && !table.is_settled(top.state) => Err(Halt::Split),
        Action::Shift(target) => Ok(Next::Shift(terminal, Glance { end, ..glance }, target)),
        Action::Reduce(id) => match table.reductions[id as usize] {
            Reduction { may_loop: true, .. } => Err(Halt::Split),
            Reduction { is_conditional: true, rule: Some(rule), len, .. } => {
                let below = entries.get(entries.len() - len as usize).unwrap_or(&top);
                if source.allows(rule, below.at, top.at) {
                    Ok(Next::Reduce(id, len))
                } else {
                    Err(Halt::Rejected)
                }
            }
            Reduction { len, .. } => Ok(Next::Reduce(id, len)),
        },
    }
}
