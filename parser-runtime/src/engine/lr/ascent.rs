//! Leermakers' "Non-deterministic Recursive Ascent Parsing" (EACL 1991), with lookahead.
//!
//! There is no stack. The memo function `[q](i)` gives, for each item of the state `q`, the
//! positions at which the rest of that item ends when read from `i`. It reads a terminal, or
//! completes a rule `B` from `i` to `j`, calls `[goto(q, B)](j)`, and moves the dot of each result
//! back by one symbol. A result whose dot reaches the start is another completed rule.
//!
//! The paper lets a call that is re-entered yield nothing, which loses parses. Here such a caller
//! is remembered and resumed with each later result. The calls at one position are final
//! together; calls at later positions run to their end first, from a stack on the heap.

use crate::chart::{Chart, PositionSet, PositionSets, Row, Span, Verdict};
use crate::input::Source;
use crate::plan::{Cell, Move, Table};
use crate::support::{EventKind, Meter, Metered, Tracer, bytes};
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::{Action, ReductId, RuleId, StateId, Symbol};

const NONE: u32 = u32::MAX;
const TASK_STEPS: usize = 16;

/// Stands for the item that accepts.
const GOAL: RuleId = RuleId(NONE);

/// One application `[q](i)`. All its lists are linked by place.
#[derive(Clone, Copy)]
struct Call {
    state: StateId,
    at: u32,
    /// The previous call at the same position.
    sibling: u32,
    results: u32,
    callers: u32,
}

/// The ends of the items of one rule with the dot after `dot` symbols.
#[derive(Clone, Copy)]
struct Results {
    ends: PositionSet,
    rule: RuleId,
    dot: u32,
    next: u32,
}

#[derive(Clone, Copy)]
enum Task {
    /// Take the call's own actions.
    Start(u32),
    /// Apply `[state](at)` on behalf of a call.
    Apply { caller: u32, state: StateId, at: u32 },
    /// Hand a caller the results of a call that has ended.
    Return { caller: u32, callee: u32 },
    /// Hand a caller one new result of an open call.
    Resume { caller: u32, rule: RuleId, dot: u32, end: u32 },
}

struct Ascent<'a, 's, T> {
    table: &'a mut Table,
    source: &'a mut Source<'s>,
    tracer: &'a mut T,
    calls: Vec<Call>,
    /// For each position, one more than its latest call.
    latest: Vec<u32>,
    results: Vec<Results>,
    /// A call that waits for an open one, and the next such.
    callers: Vec<(u32, u32)>,
    sets: PositionSets,
    tasks: Vec<Task>,
    spans: Vec<Span>,
    actions: Vec<(Move, u32)>,
    fresh: Vec<u32>,
    furthest: u32,
    steps: usize,
}

pub(crate) fn run<T: Tracer>(
    table: &mut Table,
    source: &mut Source,
    start: u32,
    meter: &mut Meter,
    tracer: &mut T,
) -> Metered<Verdict> {
    let positions = source.len as usize + 1;
    meter.check(positions.saturating_mul(size_of::<u32>()))?;
    let mut ascent = Ascent {
        table,
        source,
        tracer,
        calls: Vec::new(),
        latest: vec![0; positions],
        results: Vec::new(),
        callers: Vec::new(),
        sets: PositionSets::default(),
        tasks: Vec::new(),
        spans: Vec::new(),
        actions: Vec::new(),
        fresh: Vec::new(),
        furthest: start,
        steps: 0,
    };
    ascent.open(ascent.table.start, start);
    // Tasks form a stack, so a later position's are all done before an earlier one's go on.
    while let Some(task) = ascent.tasks.pop() {
        match task {
            Task::Start(call) => ascent.start(call),
            Task::Apply { caller, state, at } => ascent.apply(caller, state, at),
            Task::Return { caller, callee } => ascent.take_results(caller, callee),
            Task::Resume { caller, rule, dot, end } => ascent.add(caller, rule, dot, end),
        }
        let steps = TASK_STEPS + core::mem::take(&mut ascent.steps) + ascent.source.take_work();
        meter.charge(steps, || ascent.bytes())?;
    }
    Ok(ascent.verdict())
}

impl<T: Tracer> Ascent<'_, '_, T> {
    fn bytes(&self) -> usize {
        let memo =
            bytes(&self.calls) + bytes(&self.latest) + bytes(&self.results) + self.sets.bytes();
        memo + bytes(&self.callers) + bytes(&self.tasks) + bytes(&self.spans) + self.source.held()
    }

    fn verdict(self) -> Verdict {
        let mut rows = Vec::new();
        for call in &self.calls {
            let mut link = call.results;
            while let Some(&Results { ends, rule, dot, next }) = self.results.get(link as usize) {
                rows.extend((dot == 0 && rule != GOAL).then_some(Row {
                    ends,
                    rule,
                    start: call.at,
                }));
                link = next;
            }
        }
        if self.results.iter().any(|results| (results.rule, results.dot) == (GOAL, 0)) {
            Verdict::Accepted(Chart {
                spans: self.spans,
                rows,
                sets: self.sets,
                ..Chart::default()
            })
        } else {
            Verdict::Rejected(self.furthest)
        }
    }

    fn open(&mut self, state: StateId, at: u32) -> u32 {
        self.tracer.event(EventKind::Call, self.table.symbol_of(state), at, at);
        let call = self.calls.len() as u32;
        let sibling = core::mem::replace(&mut self.latest[at as usize], call + 1).wrapping_sub(1);
        self.calls.push(Call { state, at, sibling, results: NONE, callers: NONE });
        self.tasks.push(Task::Start(call));
        call
    }

    fn start(&mut self, call: u32) {
        let Call { state, at, .. } = self.calls[call as usize];
        let glance = self.source.glance(at);
        match self.table.cell(self.source.plan, state, glance.key) {
            Cell::Reduce(id, _) => return self.reduce(call, id, at),
            Cell::Shift(terminal, target) => {
                let shift = Move { terminal, action: Action::Shift(target), is_certain: true };
                self.actions.push((shift, glance.end))
            }
            Cell::Moves(first, last) => self.table.live_actions(
                (state, first..last),
                self.source,
                (at, glance),
                &mut self.actions,
                self.tracer,
            ),
        }

        while let Some((Move { terminal, action, .. }, end)) = self.actions.pop() {
            match action {
                Action::Shift(state) => {
                    let (symbol, next) =
                        (Symbol::Terminal(terminal), self.source.after(terminal, at, end));
                    self.tracer.event(EventKind::Shift, symbol, at, next);
                    self.spans.push(Span::new(symbol, at, next));
                    self.furthest = self.furthest.max(next);
                    self.tasks.push(Task::Apply { caller: call, state, at: next });
                }
                Action::Reduce(id) => self.reduce(call, id, at),
            }
        }
    }

    fn reduce(&mut self, call: u32, id: ReductId, at: u32) {
        let reduction = self.table.reductions[id as usize];
        self.add(call, reduction.rule.unwrap_or(GOAL), reduction.len, at);
    }

    fn apply(&mut self, caller: u32, state: StateId, at: u32) {
        let mut callee = self.latest[at as usize].wrapping_sub(1);
        while let Some(other) = self.calls.get(callee as usize).filter(|call| call.state != state) {
            self.steps += 2;
            callee = other.sibling;
        }
        let here = at == self.calls[caller as usize].at;
        if callee != NONE {
            self.tracer.event(EventKind::Reuse, self.table.symbol_of(state), at, at);
        } else if here {
            callee = self.open(state, at);
        } else {
            self.tasks.push(Task::Return { caller, callee: self.calls.len() as u32 });
            self.open(state, at);
            return;
        }
        if here {
            let next = core::mem::replace(
                &mut self.calls[callee as usize].callers,
                self.callers.len() as u32,
            );
            self.callers.push((caller, next));
        }
        self.take_results(caller, callee);
    }

    /// Gives `caller` the results of `callee`, each with its dot moved back.
    fn take_results(&mut self, caller: u32, callee: u32) {
        let mut link = self.calls[callee as usize].results;
        while let Some(&Results { ends, rule, dot, next }) = self.results.get(link as usize) {
            if dot > 0 {
                let own = self.results_of(caller, rule, dot - 1);
                self.steps +=
                    4 + self.sets.difference(&ends, &self.results[own].ends, &mut self.fresh);
                while let Some(end) = self.fresh.pop() {
                    self.add_to(caller, own, end);
                }
            }
            link = next;
        }
    }

    fn results_of(&mut self, call: u32, rule: RuleId, dot: u32) -> usize {
        let first = &mut self.calls[call as usize].results;
        let mut link = *first;
        while let Some(results) = self.results.get(link as usize) {
            if (results.rule, results.dot) == (rule, dot) {
                return link as usize;
            }
            self.steps += 2;
            link = results.next;
        }
        let next = core::mem::replace(first, self.results.len() as u32);
        self.results.push(Results { ends: PositionSet::default(), rule, dot, next });
        self.results.len() - 1
    }

    fn add(&mut self, call: u32, rule: RuleId, dot: u32, end: u32) {
        let results = self.results_of(call, rule, dot);
        self.add_to(call, results, end);
    }

    fn add_to(&mut self, call: u32, results: usize, end: u32) {
        let Results { ends, rule, dot, .. } = &mut self.results[results];
        self.steps += 8;
        let start = self.calls[call as usize].at;
        if *dot == 0 && *rule != GOAL && !self.source.allows(*rule, start, end) {
            return;
        }
        if !self.sets.insert(ends, end, &mut self.steps) {
            return;
        }
        let (Call { state, at, callers: mut link, .. }, rule) = (self.calls[call as usize], *rule);
        if let Some(dot) = dot.checked_sub(1) {
            while let Some(&(caller, next)) = self.callers.get(link as usize) {
                self.tasks.push(Task::Resume { caller, rule, dot, end });
                link = next;
            }
        } else if rule != GOAL {
            self.tracer.event(EventKind::Complete, Symbol::Rule(rule), at, end);
            let state = self.table.goto(state, rule);
            self.tasks.push(Task::Apply { caller: call, state, at: end });
        }
    }
}
