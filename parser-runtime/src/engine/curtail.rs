//! Frost, Hafiz and Callaghan's memoised top-down search, with the wasted work taken out.
//!
//! A left-recursive call is curtailed at its first re-entry and its caller is remembered. When
//! the rule gains an end, the remembered callers are resumed with that end alone. All calls at
//! one position form a *frame*: its entries are final together, when nothing in it can grow. A
//! call at a later position opens a frame of its own, so it always returns a final entry.
//!
//! Frames and tasks live on the heap, so the input's depth costs no native stack.

use super::lexer::{Lexer, Site};
use crate::chart::{Chart, PositionSet, PositionSets, Row};
use crate::plan::{NodeId, Trie};
use crate::support::{EventKind, Meter, Metered, Off, Tracer, bytes};
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::{RuleId, Symbol};

/// A place in the memo table.
type EntryId = u32;

const NONE: u32 = u32::MAX;
const TASK_STEPS: usize = 12;
/// The least that giving an entry an end costs.
const END_STEPS: usize = 4;

/// With fewer heirs a frame leaves too little work to be worth foreseeing.
const MIN_HEIRS: u32 = 1000;

/// A call has reached a trie node at a position, or, if `calling`, wants to pass the node's edge.
#[derive(Clone, Copy)]
struct Task {
    entry: EntryId,
    node: NodeId,
    at: u32,
    calling: bool,
}

/// A position whose calls are open, and the heights of the stacks when it opened.
#[derive(Clone, Copy)]
struct Frame {
    start: u32,
    entries: EntryId,
    tasks: u32,
    callers: u32,
    visits: u32,
    /// How many frames around it wait in a row to end as it does, since each called its first rule
    /// again as a last symbol; and a bound on the ends that they have between them already.
    heirs: u32,
    known: u32,
}

/// A call that waits, within its own frame, for the ends of another.
#[derive(Clone, Copy)]
struct Caller {
    entry: EntryId,
    node: NodeId,
    next: u32,
}

/// The positions at which the open frame has reached a node.
struct Visit {
    positions: PositionSet,
    node: NodeId,
    /// The same node's visit in an enclosing frame.
    outer: u32,
}

/// What the search met with only nullable symbols after it. Entries are places in the chart's rows.
#[derive(Default)]
pub(super) struct Tails {
    pub calls: Vec<TailCall>,
    pub reads: Vec<TailRead>,
}

pub(super) struct TailCall {
    pub entry: EntryId,
    pub node: NodeId,
    pub callee: EntryId,
}

pub(super) struct TailRead {
    pub entry: EntryId,
    pub node: NodeId,
    pub at: u32,
    pub next: u32,
}

impl Tails {
    /// With the lists that are made of them.
    pub fn bytes(&self) -> usize {
        8 * bytes(&self.calls) + bytes(&self.reads)
    }
}

struct Search<'a, 'l, 's, T> {
    tails: Option<&'a mut Tails>,
    lexer: &'a mut Lexer<'l, 's>,
    trie: &'s Trie,
    tracer: &'a mut T,
    entries: Vec<Row>,
    /// For each entry, its latest caller.
    latest_caller: Vec<u32>,
    sets: PositionSets,
    frame: Frame,
    frames: Vec<Frame>,
    tasks: Vec<Task>,
    callers: Vec<Caller>,
    visits: Vec<Visit>,
    /// For each trie node, its innermost visit.
    visit_of: Vec<u32>,
    fresh: Vec<u32>,
    steps: usize,
}

/// The chart of `rule` from `start`, and the rule's ends.
pub(crate) fn run<T: Tracer>(
    lexer: &mut Lexer,
    rule: RuleId,
    start: u32,
    meter: &mut Meter,
    tracer: &mut T,
) -> Metered<(Chart, Vec<u32>)> {
    search(lexer, (rule, start), None, meter, tracer)
}

/// The chart of `rule` from `start`, and what stands in tail position.
#[inline]
pub(super) fn tails(
    lexer: &mut Lexer,
    rule: RuleId,
    start: u32,
    meter: &mut Meter,
) -> Metered<(Chart, Tails)> {
    let mut tails = Tails::default();
    let (chart, _) = search(lexer, (rule, start), Some(&mut tails), meter, &mut Off)?;
    Ok((chart, tails))
}

fn search<T: Tracer>(
    lexer: &mut Lexer,
    (rule, start): (RuleId, u32),
    tails: Option<&mut Tails>,
    meter: &mut Meter,
    tracer: &mut T,
) -> Metered<(Chart, Vec<u32>)> {
    let trie = &lexer.source.plan.trie;
    let site = lexer.site(start);
    if !lexer.class(site).goes_on(rule.0) {
        return Ok((Chart::default(), Vec::new()));
    }
    let mut search = Search {
        tails,
        lexer,
        trie,
        tracer,
        entries: Vec::new(),
        latest_caller: Vec::new(),
        sets: PositionSets::default(),
        frame: Frame { start, entries: 0, tasks: 0, callers: 0, visits: 0, heirs: 0, known: 0 },
        frames: Vec::new(),
        tasks: Vec::new(),
        callers: Vec::new(),
        visits: Vec::new(),
        visit_of: vec![0; trie.nodes.len()],
        fresh: Vec::new(),
        steps: 0,
    };
    search.open_entry(rule, site);
    search.finish(meter)?;
    let Search { entries: rows, sets, lexer, .. } = search;
    let mut ends = Vec::new();
    sets.for_each(&rows[0].ends, |end| ends.push(end));
    Ok((Chart { spans: core::mem::take(&mut lexer.spans), rows, sets, ..Chart::default() }, ends))
}

impl<T: Tracer> Search<'_, '_, '_, T> {
    fn finish(&mut self, meter: &mut Meter) -> Metered {
        loop {
            while self.tasks.len() == self.frame.tasks as usize {
                if self.frame.heirs > MIN_HEIRS {
                    meter.foresee(self.certain_steps())?;
                }
                self.close_frame();
                let Some(outer) = self.frames.pop() else { return meter.check(self.bytes()) };
                self.frame = outer;
            }
            match self.tasks.pop() {
                Some(task) if task.calling => self.call_later(task),
                Some(task) => self.walk(task),
                None => {}
            }
            let steps =
                TASK_STEPS + core::mem::take(&mut self.steps) + self.lexer.source.take_work();
            meter.charge(steps, || self.bytes())?;
        }
    }

    fn bytes(&self) -> usize {
        let stacks =
            bytes(&self.frames) + bytes(&self.tasks) + bytes(&self.callers) + bytes(&self.visits);
        stacks
            + bytes(&self.entries)
            + bytes(&self.latest_caller)
            + self.sets.bytes()
            + self.lexer.bytes()
            + self.tails.as_ref().map_or(0, |tails| tails.bytes())
    }

    /// The steps that the heirs of the open frame must yet spend on its ends.
    fn certain_steps(&self) -> u64 {
        let Frame { entries, heirs, known, .. } = self.frame;
        if self.lexer.source.plan.has_conditions || known == u32::MAX {
            return 0;
        }
        let ends = self.sets.len(&self.entries[entries as usize].ends) as u64;
        END_STEPS as u64 * (u64::from(heirs) * ends).saturating_sub(known.into())
    }

    #[inline]
    fn close_frame(&mut self) {
        self.callers.truncate(self.frame.callers as usize);
        for visit in self.visits.drain(self.frame.visits as usize..) {
            self.visit_of[visit.node as usize] = visit.outer;
            self.sets.recycle(visit.positions);
        }
    }

    /// Starts a call at the open frame's position.
    #[inline]
    fn open_entry(&mut self, rule: RuleId, site: Site) -> EntryId {
        let (entry, start) = (self.entries.len() as EntryId, self.frame.start);
        self.tracer.event(EventKind::Call, Symbol::Rule(rule), start, start);
        *self.lexer.memo(site, rule) = entry + 1;
        self.entries.push(Row { ends: PositionSet::default(), rule, start });
        self.latest_caller.push(NONE);
        if self.lexer.notes_label(rule, start) {
            if self.lexer.source.grammar.analysis.nullable.contains(rule.index()) {
                self.complete(entry, start);
            }
        } else if !self.lexer.blocks(rule, start) {
            self.tasks.push(Task { entry, node: rule.0, at: start, calling: false });
        }
        entry
    }

    /// Completes the call if it may end here, and tries each edge that the lookahead allows.
    #[inline]
    fn walk(&mut self, Task { entry, node, at, .. }: Task) {
        let (node, site) = (&self.trie[node], self.lexer.site(at));
        if node.is_final() && self.lexer.class(site).may_end(node.rule) {
            self.complete(entry, at);
        }
        let mut children = node.children.clone();
        while !children.is_empty() {
            for child in self.lexer.class(site).take_enterable(&mut children) {
                self.steps += 4;
                match self.trie[child].symbol {
                    symbol @ Symbol::Terminal(terminal) => {
                        if let Some(next) = self.lexer.read(terminal, at) {
                            self.tracer.event(EventKind::Shift, symbol, at, next);
                            if let Some(tails) = &mut self.tails
                                && self.trie[child].nullable_rest
                            {
                                tails.reads.push(TailRead { entry, node: child, at, next });
                            }
                            if self.trie[child].children.is_empty() {
                                self.finish_at(entry, node.rule, next);
                            } else {
                                self.arrive(entry, child, next);
                            }
                        }
                    }
                    Symbol::Rule(rule) => {
                        self.call(Task { entry, node: child, at, calling: true }, rule, site)
                    }
                }
            }
        }
    }

    #[inline]
    fn call(&mut self, task: Task, rule: RuleId, site: Site) {
        let here = task.at == self.frame.start;
        let callee = match self.lexer.memo(site, rule).checked_sub(1) {
            None if here => self.open_entry(rule, site),
            None => return self.tasks.push(task),
            Some(callee) => {
                if T::ON {
                    let is_open = here && callee >= self.frame.entries;
                    let kind = if is_open && self.leads_to(callee, task.entry) {
                        EventKind::Curtail
                    } else {
                        EventKind::Reuse
                    };
                    self.tracer.event(kind, Symbol::Rule(rule), task.at, task.at);
                }
                callee
            }
        };
        if here && callee >= self.frame.entries {
            let next = core::mem::replace(
                &mut self.latest_caller[callee as usize],
                self.callers.len() as u32,
            );
            self.callers.push(Caller { entry: task.entry, node: task.node, next });
        }
        self.pass(task.entry, task.node, callee);
    }

    /// Whether `inner` is `outer` or waits, through any chain, for it: only traces need to know.
    fn leads_to(&self, outer: EntryId, inner: EntryId) -> bool {
        let mut reached = vec![inner];
        let mut next = 0;
        while let Some(&entry) = reached.get(next) {
            next += 1;
            let mut link = self.latest_caller[entry as usize];
            while let Some(caller) = self.callers.get(link as usize) {
                if !reached.contains(&caller.entry) {
                    reached.push(caller.entry);
                }
                link = caller.next;
            }
        }
        reached.contains(&outer)
    }

    /// A call at a later position: runs the callee in a new frame, and comes back for its ends.
    #[inline]
    fn call_later(&mut self, task: Task) {
        let Symbol::Rule(rule) = self.trie[task.node].symbol else { return };
        let site = self.lexer.site(task.at);
        if let Some(callee) = self.lexer.memo(site, rule).checked_sub(1) {
            return self.pass(task.entry, task.node, callee);
        }
        let caller = &self.entries[task.entry as usize];
        let inherits = task.entry == self.frame.entries
            && caller.rule == rule
            && self.trie[task.node].children.is_empty();
        let known = || self.frame.known.saturating_add(self.sets.max_len(&caller.ends) as u32);
        let (heirs, known) = if inherits { (self.frame.heirs + 1, known()) } else { (0, 0) };
        self.tasks.push(task);
        self.frames.push(self.frame);
        self.frame = Frame {
            start: task.at,
            entries: self.entries.len() as EntryId,
            tasks: self.tasks.len() as u32,
            callers: self.callers.len() as u32,
            visits: self.visits.len() as u32,
            heirs,
            known,
        };
        self.open_entry(rule, site);
    }

    /// Moves `entry` over the edge into `node`, to each end of `callee` that is new there.
    #[inline]
    fn pass(&mut self, entry: EntryId, node: NodeId, callee: EntryId) {
        if let Some(tails) = &mut self.tails
            && self.trie[node].nullable_rest
        {
            tails.calls.push(TailCall { entry, node, callee });
        }
        let ends = self.entries[callee as usize].ends;
        if ends.is_empty() {
            return;
        }
        let known = match &self.trie[node] {
            last if last.children.is_empty() => self.entries[entry as usize].ends,
            inner if inner.converges => {
                let visit = self.visit(node);
                self.visits[visit].positions
            }
            _ => PositionSet::default(),
        };
        self.steps += self.sets.difference(&ends, &known, &mut self.fresh);
        let target = &self.trie[node];
        if target.children.is_empty() {
            // At once, or else other splits would find the same ends still missing.
            for place in 0..self.fresh.len() {
                self.finish_at(entry, target.rule, self.fresh[place]);
            }
            return self.fresh.clear();
        }
        // Longest first onto the stack, so that sets of ends grow at their end.
        while let Some(at) = self.fresh.pop() {
            self.arrive(entry, node, at);
        }
    }

    #[inline]
    fn visit(&mut self, node: NodeId) -> usize {
        let known = self.visit_of[node as usize];
        if known > self.frame.visits {
            return known as usize - 1;
        }
        self.visits.push(Visit { positions: PositionSet::default(), node, outer: known });
        self.visit_of[node as usize] = self.visits.len() as u32;
        self.visits.len() - 1
    }

    #[inline(always)]
    fn arrive(&mut self, entry: EntryId, node: NodeId, at: u32) {
        self.steps += 4;
        let target = &self.trie[node];
        if target.converges && !target.children.is_empty() {
            let visit = self.visit(node);
            if !self.sets.insert(&mut self.visits[visit].positions, at, &mut self.steps) {
                return;
            }
        }
        if self.lexer.class_at(at).goes_on(node) {
            self.tasks.push(Task { entry, node, at, calling: false });
        } else {
            self.tracer.event(EventKind::DeadEnd, Symbol::Rule(target.rule), self.frame.start, at);
        }
    }

    /// Completes `entry` at `end` if its rule may end there.
    #[inline]
    fn finish_at(&mut self, entry: EntryId, rule: RuleId, end: u32) {
        self.steps += END_STEPS;
        if self.lexer.class_at(end).may_end(rule) {
            self.complete(entry, end);
        } else {
            self.tracer.event(EventKind::DeadEnd, Symbol::Rule(rule), self.frame.start, end);
        }
    }

    /// Gives `entry` an end, and resumes its callers with it if it is new.
    #[inline]
    fn complete(&mut self, entry: EntryId, end: u32) {
        let row = &mut self.entries[entry as usize];
        if !self.lexer.allows(row.rule, row.start, end)
            || !self.sets.insert(&mut row.ends, end, &mut self.steps)
        {
            return;
        }
        self.tracer.event(EventKind::Complete, Symbol::Rule(row.rule), row.start, end);
        let mut link = self.latest_caller[entry as usize];
        while let Some(&Caller { entry, node, next }) = self.callers.get(link as usize) {
            self.arrive(entry, node, end);
            link = next;
        }
    }
}
