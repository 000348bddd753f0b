//! The fast path's way past conflicts, for tables and for direct code alike.
//!
//! A probe settles each conflict. Where one gives up, the general engine finds the tree of the
//! whole input, and the fast path follows that from where it stands, so no action runs twice.

use super::request::Request;
use crate::chart::{Step, StepKind, write_out_helpers};
use crate::engine::{Base, Entry, Finding, Halt, OnAmbiguity, Prober, Stack, Taken};
use crate::input::Source;
use crate::plan::{Cache, Table};
use crate::support::{Meter, Off, bytes};
use crate::value::{Feed, Outcome, Probe, Stop};
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::{Action, Automaton, ReductId, StateId, Symbol};

/// An action at a conflict.
#[derive(Clone, Copy)]
struct Decision {
    /// The top of the stack, and its height.
    top: Entry,
    height: usize,
    action: Action,
    /// For a shift, the end of the terminal.
    end: u32,
}

pub(super) struct FastPath<'a, 's> {
    request: Request<'a>,
    only: bool,
    automaton: &'a Automaton,
    table: &'a mut Table,
    source: &'a mut Source<'s>,
    prober: Prober,
    /// For tables: the stack, and how many steps it has taken.
    stack: Stack,
    steps: usize,
    /// For direct code: the decisions that are known, the next one last.
    decisions: Vec<Decision>,
}

impl<'a, 's> FastPath<'a, 's> {
    /// If `only`, the input must have no other tree.
    pub fn new(
        (request, only): (Request<'a>, bool),
        automaton: &'a Automaton,
        cache: &'a mut Cache,
        source: &'a mut Source<'s>,
    ) -> Self {
        let table = cache.fast_table(request.plan, request.entry);
        source.use_tokens();
        let stack = Stack::new(table, source.start(request.entry));
        Self {
            request,
            only,
            automaton,
            table,
            source,
            prober: Prober::default(),
            stack,
            steps: 0,
            decisions: Vec::new(),
        }
    }

    /// Leaves out the reductions for which the evaluator has nothing to do.
    pub fn omit(&mut self, silent: &'static [u8]) {
        self.stack.silent = silent;
    }

    fn on_ambiguity(&self) -> OnAmbiguity {
        if self.only { OnAmbiguity::GiveUpIfLive } else { OnAmbiguity::TakeFirst }
    }

    /// The steps of the whole input, by the reducts of the fast path.
    #[cold]
    fn general_steps(&mut self, meter: &mut Meter) -> Outcome<Vec<Step>> {
        self.prober = Prober::default();
        let mut postorder = self.request.first_tree(self.only, meter).map_err(Stop::Failed)?;
        write_out_helpers(self.source.grammar, self.automaton, &mut postorder);
        meter.hold(bytes(&postorder))?;
        Ok(postorder)
    }

    /// Finds the decisions from a conflict on.
    fn decide(&mut self, states: &[StateId], at: u32, meter: &mut Meter) -> Outcome<()> {
        let base = (Base::States(states, at), self.on_ambiguity());
        let accepting = match self.prober.probe(self.table, self.source, base, meter)? {
            Finding::Settled => None,
            Finding::Accepted(reduct) => Some(reduct),
            Finding::Rejected(reached) => return Err(Stop::Rejected(reached as usize)),
            Finding::GaveUp => return self.decide_all(at, meter),
        };
        let mut place = (Entry { state: states[states.len() - 1], at }, states.len());
        for taken in (0..self.prober.found.taken.len()).rev() {
            self.note(&mut place, self.prober.found.taken[taken]);
        }
        self.finish_notes(place, accepting);
        Ok(())
    }

    /// Finds all the decisions from the position `from` on.
    #[cold]
    fn decide_all(&mut self, from: u32, meter: &mut Meter) -> Outcome<()> {
        let mut states = vec![self.table.start];
        let mut place = (Entry { state: self.table.start, at: self.stack.position() }, 1);
        for step in self.general_steps(meter)? {
            let (symbol, at) = match step.kind() {
                StepKind::Read(terminal) => {
                    (Symbol::Terminal(terminal), self.source.after(terminal, step.start, step.end))
                }
                StepKind::Apply(id) => {
                    states.truncate(states.len() - self.table.reductions[id.index()].len as usize);
                    (Symbol::Rule(self.table.rule_of(id.0)), step.end)
                }
            };
            let state = self
                .table
                .transition(states[states.len() - 1], symbol)
                .expect("the automaton has every tree");
            states.push(state);
            self.note(&mut place, Taken { step, top: Entry { state, at } });
            self.decisions.pop_if(|decision| decision.top.at < from);
            meter
                .charge(30 + self.source.take_work(), || bytes(&self.decisions) + bytes(&states))?;
        }
        let accepting = self.source.grammar.productions.len() + self.request.entry;
        self.finish_notes(place, Some(accepting as ReductId));
        Ok(())
    }

    /// Notes the step that is taken at a top and a height, if that is a conflict, and moves on.
    #[inline]
    fn note(&mut self, place: &mut (Entry, usize), Taken { step, top: next }: Taken) {
        let (top, height) = *place;
        let (action, popped) = match step.kind() {
            StepKind::Read(_) => (Action::Shift(next.state), 0),
            StepKind::Apply(id) => (Action::Reduce(id.0), self.table.reductions[id.index()].len),
        };
        if !self.table.is_settled(top.state) {
            self.decisions.push(Decision { top, height, action, end: step.end });
        }
        *place = (next, height + 1 - popped as usize);
    }

    fn finish_notes(&mut self, (top, height): (Entry, usize), accepting: Option<ReductId>) {
        self.decisions.extend(accepting.map(|reduct| Decision {
            top,
            height,
            action: Action::Reduce(reduct),
            end: top.at,
        }));
        self.decisions.reverse();
    }
}

impl Probe for FastPath<'_, '_> {
    fn choose(&mut self, states: &[u32], at: usize, meter: &mut Meter) -> Outcome<(Action, usize)> {
        let place = (states.last().copied(), states.len(), at as u32);
        for is_first_try in [true, false] {
            while let Some(Decision { top, height, action, end }) = self.decisions.pop() {
                if (Some(top.state), height, top.at) == place {
                    return Ok((action, end as usize));
                }
            }
            if is_first_try {
                self.decide(states, at as u32, meter)?;
            }
        }
        Err(Stop::Rejected(at))
    }
}

impl Feed for FastPath<'_, '_> {
    fn refill(
        &mut self,
        (postorder, steps): (&mut Vec<Step>, usize),
        meter: &mut Meter,
        held: usize,
    ) -> Outcome<bool> {
        self.steps += postorder.len();
        postorder.clear();
        while postorder.len() < steps {
            let room = (&mut *postorder, steps);
            match self.stack.run(self.table, self.source, room, (meter, held), &mut Off)? {
                Halt::Paused => break,
                Halt::Accepted => return Ok(false),
                Halt::Rejected => return Err(Stop::Rejected(self.stack.position() as usize)),
                Halt::Split => {}
            }
            let on_ambiguity = self.on_ambiguity();
            match self.stack.probe(
                (&mut self.prober, on_ambiguity),
                self.table,
                self.source,
                postorder,
                meter,
            )? {
                Finding::Settled => {}
                Finding::Accepted(_) => return Ok(false),
                Finding::Rejected(reached) => return Err(Stop::Rejected(reached as usize)),
                Finding::GaveUp => {
                    *postorder = self.general_steps(meter)?;
                    postorder.retain(|&step| self.stack.writes(step));
                    postorder.drain(..self.steps);
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}
