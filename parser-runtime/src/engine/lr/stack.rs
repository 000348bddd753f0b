//! LR parsing on a plain stack. Without conflicts this is the whole table-driven fast path; for
//! GLR it is what runs while one head is alive.

use super::frontier::{Entry, Frontier};
use super::moves::key_at;
use super::probe::{Base, Finding, OnAmbiguity, Prober, Taken};
use crate::chart::{Step, StepKind};
use crate::input::Source;
use crate::plan::{Cell, Move, Reduction, Table};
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
            for &Taken { step, top } in &prober.taken {
                if let StepKind::Apply(reduct) = step.kind() {
                    self.entries.truncate(
                        self.entries.len() - table.reductions[reduct.index()].len as usize,
                    );
                }
                self.entries.push(top);
                postorder.extend(self.writes(step).then_some(step));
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
        let (plan, entries) = (source.plan, &mut self.entries);
        // The top stays out of `entries`, so that a chain of unit reductions does not touch them.
        let Some(mut top) = entries.pop() else { return Ok(Halt::Rejected) };
        let mut key = key_at(source, top.at);
        // Only shifts and empty reductions make the stack grow, so only they need check the limits.
        let mut charged = postorder.len();
        let mut charge = |entries: &[Entry], postorder: &[Step], source: &mut Source| {
            let actions = postorder.len() - core::mem::replace(&mut charged, postorder.len());
            meter.charge(ACTION_STEPS * actions + source.take_work(), || {
                held + source.held() + bytes(entries) + bytes(postorder)
            })
        };
        let halt = loop {
            let Entry { state, at } = top;
            let next = match table.cell(plan, state, key) {
                Cell::Reduce(id) => Next::Reduce(id),
                Cell::Shift(target) => {
                    Next::Shift(table.terminal_of(target), source.token_end(at), target)
                }
                Cell::Moves(moves) => match choose(table, source, (entries, top), moves) {
                    Ok(next) => next,
                    Err(halt) => break halt,
                },
            };
            match next {
                Next::Shift(terminal, end, target) => {
                    postorder.push(Step::read(terminal, at, end));
                    entries.push(top);
                    top = Entry { state: target, at: source.after(terminal, at, end) };
                    tracer.event(EventKind::Shift, Symbol::Terminal(terminal), at, top.at);
                    charge(entries, postorder, source)?;
                    if postorder.len() >= pause_at || top.at == self.goal {
                        break Halt::Paused;
                    }
                    key = key_at(source, top.at);
                }
                Next::Reduce(id) if self.silent.get(id as usize) == Some(&1) => {
                    let below = entries[entries.len() - 1].state;
                    let state = table.goto(below, table.sole_reduction(id).0);
                    top.state = table.after_chain(plan, (below, state), key, self.silent);
                }
                Next::Reduce(id) => {
                    let Reduction { rule, len, .. } = table.reductions[id as usize];
                    let Some(rule) = rule else {
                        charge(entries, postorder, source)?;
                        break Halt::Accepted;
                    };
                    if len == 0 {
                        entries.push(top);
                        charge(entries, postorder, source)?;
                    } else {
                        entries.truncate(entries.len() + 1 - len as usize);
                    }
                    let below = entries[entries.len() - 1];
                    postorder.push(Step::apply(ProductionId(id), below.at, at));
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
    (entries, top): (&[Entry], Entry),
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
        Action::Reduce(id) => match table.reductions[id as usize] {
            Reduction { may_loop: true, .. } => Err(Halt::Split),
            Reduction { is_conditional: true, rule: Some(rule), len, .. } => {
                let below = entries.get(entries.len() - len as usize).unwrap_or(&top);
                if source.allows(rule, below.at, top.at) {
                    Ok(Next::Reduce(id))
                } else {
                    Err(Halt::Rejected)
                }
            }
            _ => Ok(Next::Reduce(id)),
        },
    }
}
