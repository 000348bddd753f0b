//! Finds the first tree from the root down. Where a symbol can end is found by running its own
//! automaton, which jumps over each call to the ends that the recogniser saw.
//!
//! Most steps of such a tree spell out characters. So the insides of short spans of regular rules
//! are left folded until someone visits the tree.

use super::network::Stopped;
use super::recognise::Returned;
use super::states::{Cell, DEAD, StateId, States};
use crate::chart::{Step, StepKind};
use crate::support::{Map, Meter, Set, bytes};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::{Range, RangeInclusive};
use spinney_compiled::{CompiledGrammar, Matching, ProductionId, RuleId, RuleKind, Symbol};

/// Unfolding has no limits, so only spans up to this length are left to it.
const MAX_FOLDED_BYTES: u32 = 512;

/// Up to this length, testing a span costs less than looking for its alternatives.
const SHORT_BYTES: u32 = 24;

/// It gives up after this many steps, and this many more for each byte of the input.
const PATIENCE: (usize, usize) = (100_000, 1_000);

/// What starting an automaton costs, in steps.
const START_STEPS: usize = 15;

enum Part {
    Symbol(Symbol, u32, u32),
    Step(Step),
    /// The steps from this place on are those of a short text, with this key and this start.
    Remember(RuleId, u32, u32, u32),
}

pub(super) struct Builder<'a> {
    states: &'a mut States,
    grammar: &'a CompiledGrammar,
    input: &'a [u8],
    /// Sorted.
    returned: &'a [Returned],
    meter: &'a mut Meter,
    steps: Vec<Step>,
    parts: Vec<Part>,
    /// For a rule and a text of a few bytes, steps that derive it and where those start.
    known: Map<(RuleId, u32), (Range<usize>, u32)>,
    /// The search for a split: how many symbols lead to which positions, those tried, and the path.
    untried: Vec<(u32, u32)>,
    tried: Set<(u32, u32)>,
    path: Vec<u32>,
    split: Vec<u32>,
    ends: Vec<u32>,
    /// The states of one automaton, by descending position.
    waiting: Vec<(u32, StateId)>,
    work: usize,
    patience: usize,
}

impl<'a> Builder<'a> {
    pub fn new(
        (states, grammar): (&'a mut States, &'a Arc<CompiledGrammar>),
        input: &'a [u8],
        returned: &'a [Returned],
        meter: &'a mut Meter,
    ) -> Self {
        let (steps, parts, known, untried, tried, path, split, ends, waiting) = Default::default();
        let patience = PATIENCE.1.saturating_mul(input.len()).saturating_add(PATIENCE.0);
        Self {
            states,
            grammar,
            input,
            returned,
            meter,
            steps,
            parts,
            known,
            untried,
            tried,
            path,
            split,
            ends,
            waiting,
            work: 0,
            patience,
        }
    }

    /// The tree of the whole input. A folded span is a step with its rule's id, after those of all productions.
    pub fn folded(mut self, rule: RuleId) -> Stopped<Vec<Step>> {
        self.write(rule, 0..self.input.len() as u32, true)?;
        Ok(self.steps)
    }

    pub fn unfolded(mut self, folded: &[Step]) -> Stopped<Vec<Step>> {
        self.patience = usize::MAX;
        for &step in folded {
            match step.kind() {
                StepKind::Apply(id)
                    if let Some(rule) = id.index().checked_sub(self.grammar.productions.len()) =>
                {
                    self.write(RuleId::new(rule), step.start..step.end, false)?
                }
                _ => self.steps.push(step),
            }
        }
        Ok(self.steps)
    }

    fn write(&mut self, rule: RuleId, span: Range<u32>, folds: bool) -> Stopped {
        self.parts.push(Part::Symbol(Symbol::Rule(rule), span.start, span.end));
        while let Some(part) = self.parts.pop() {
            match part {
                Part::Step(step) => self.steps.push(step),
                Part::Symbol(Symbol::Terminal(terminal), start, end) => {
                    self.steps.push(Step::read(terminal, start, end))
                }
                Part::Symbol(Symbol::Rule(rule), start, end) => {
                    if folds
                        && end - start <= MAX_FOLDED_BYTES
                        && !self.states.network.recursive.contains(rule.index())
                    {
                        self.steps.push(Step::apply(
                            ProductionId::new(self.grammar.productions.len() + rule.index()),
                            start,
                            end,
                        ));
                    } else if !self.copy_known(rule, start, end) {
                        self.derive(rule, start, end)?;
                    }
                }
                Part::Remember(rule, key, first, start) => {
                    self.known.insert((rule, key), (first as usize..self.steps.len(), start));
                }
            }
        }
        Ok(())
    }

    /// Writes the steps of a very short text that was met before; or has them remembered.
    fn copy_known(&mut self, rule: RuleId, start: u32, end: u32) -> bool {
        if end - start > 3 {
            return false;
        }
        let key = self.input[start as usize..end as usize]
            .iter()
            .fold(1, |key, &byte| key << 8 | u32::from(byte));
        let Some((places, origin)) = self.known.get(&(rule, key)) else {
            self.parts.push(Part::Remember(rule, key, self.steps.len() as u32, start));
            return false;
        };
        for place in places.clone() {
            let mut step = self.steps[place];
            (step.start, step.end) = (step.start - origin + start, step.end - origin + start);
            self.steps.push(step);
        }
        self.work += 10 + places.len();
        true
    }

    /// Pushes the parts of the first derivation of a span.
    fn derive(&mut self, rule: RuleId, start: u32, end: u32) -> Stopped {
        let grammar = self.grammar;
        if grammar[rule].kind == RuleKind::List {
            return self.derive_list(rule, start, end);
        }
        let production = self.choose(rule, start, end)?;
        self.parts.push(Part::Step(Step::apply(production, start, end)));
        self.split.push(end);
        let children = grammar[production].symbols.iter().zip(self.split.windows(2)).rev();
        self.parts.extend(children.map(|(&symbol, span)| Part::Symbol(symbol, span[0], span[1])));
        Ok(())
    }

    /// The first production that derives the span, with the starts of its symbols in `split`.
    ///
    /// Testing a last symbol at every level would make right recursion quadratic. Some derivation
    /// exists, so the first candidate is taken on trust unless a later one turns out to be sound.
    fn choose(&mut self, rule: RuleId, start: u32, end: u32) -> Stopped<ProductionId> {
        let (grammar, mut trusted) = (self.grammar, None);
        for production in grammar.usable_productions(rule) {
            let Some((&last, symbols)) = grammar[production].symbols.split_last() else {
                if start == end {
                    self.split.clear();
                    return Ok(production);
                }
                continue;
            };
            self.begin(start);
            while let Some((depth, at)) = self.next_untried(u32::MAX) {
                if let Some(&symbol) = symbols.get(depth as usize) {
                    self.try_ends(symbol, depth, at..end)?;
                } else if trusted.is_none()
                    && end - at > SHORT_BYTES
                    && self.may_begin(last, at, end)
                {
                    trusted = Some((production, last, at));
                    self.split.clone_from(&self.path);
                } else if self.derives(last, at, end)? {
                    if let Some((first, last, at)) = trusted
                        && self.derives(last, at, end)?
                    {
                        return Ok(first);
                    }
                    self.split.clone_from(&self.path);
                    return Ok(production);
                }
            }
        }
        trusted.map(|trusted| trusted.0).ok_or(None)
    }

    fn derive_list(&mut self, rule: RuleId, start: u32, end: u32) -> Stopped {
        let first = ProductionId(self.grammar[rule].productions.start);
        let longer = ProductionId(first.0 + 1);
        // An item, or a separator and an item; the list begins at the item.
        let period = &self.grammar[longer].symbols[1..];
        let phase = |depth: u32| (depth as usize + period.len() - 1) % period.len();
        self.begin(start);
        loop {
            let (mut depth, mut at) = self.next_untried(period.len() as u32).ok_or(None)?;
            // Most items are one byte. With nothing else untried, such a way needs no search.
            while self.untried.is_empty()
                && at < end
                && self.is_one_byte(period[phase(depth)], at)?
            {
                (depth, at, self.work) = (depth + 1, at + 1, self.work + 5);
                self.path.push(at);
            }
            if at == end && depth > 0 && phase(depth) == 0 {
                break;
            }
            self.try_ends(period[phase(depth)], depth, at..end)?;
        }
        for (depth, span) in self.path.windows(2).enumerate().rev() {
            if phase(depth as u32 + 1) == 0 {
                self.parts.push(Part::Step(Step::apply(
                    if depth == 0 { first } else { longer },
                    start,
                    span[1],
                )));
            }
            self.parts.push(Part::Symbol(period[phase(depth as u32)], span[0], span[1]));
        }
        Ok(())
    }

    #[inline]
    fn begin(&mut self, start: u32) {
        self.untried.clear();
        self.untried.push((0, start));
        // Clearing a table takes as long as it is big.
        if self.tried.capacity() > 64 {
            self.tried = Set::default();
        } else if !self.tried.is_empty() {
            self.tried.clear();
        }
    }

    /// The longest way on that is new. Depths that are equal modulo `period` are alike.
    #[inline]
    fn next_untried(&mut self, period: u32) -> Option<(u32, u32)> {
        loop {
            let (depth, at) = self.untried.pop()?;
            let key = (depth % period, at);
            // With nothing else untried, no other way can come here later.
            let is_new = if self.untried.is_empty() {
                self.tried.is_empty() || !self.tried.contains(&key)
            } else {
                self.tried.insert(key)
            };
            self.work += 10;
            if is_new {
                self.path.truncate(depth as usize);
                self.path.push(at);
                return Some((depth, at));
            }
        }
    }

    #[inline]
    fn try_ends(&mut self, symbol: Symbol, depth: u32, within: Range<u32>) -> Stopped {
        self.find_ends(symbol, within.start, within.end)?;
        self.untried.extend(self.ends.iter().map(|&end| (depth + 1, end)));
        Ok(())
    }

    #[inline]
    fn derives(&mut self, symbol: Symbol, start: u32, end: u32) -> Stopped<bool> {
        self.find_ends(symbol, start, end)?;
        Ok(self.ends.last() == Some(&end))
    }

    /// Whether `symbol` is a rule that can only read the one byte at `at`.
    #[inline]
    fn is_one_byte(&mut self, symbol: Symbol, at: u32) -> Stopped<bool> {
        let Symbol::Rule(rule) = symbol else { return Ok(false) };
        let start = self.states.start(rule)?;
        let cell = self.states.cell(start, self.input[at as usize])?;
        Ok(cell.has(Cell::LAST) && !cell.has(Cell::ACCEPTS | Cell::CALLS))
    }

    /// Whether `symbol` may read something from `at`, before `limit`.
    #[inline]
    fn may_begin(&self, symbol: Symbol, at: u32, limit: u32) -> bool {
        at < limit && self.states.network.first_bytes_of(symbol).contains(self.input[at as usize])
    }

    /// Leaves in `ends` the positions up to `limit` to which `symbol` leads from `at`, ascending.
    fn find_ends(&mut self, symbol: Symbol, at: u32, limit: u32) -> Stopped {
        self.ends.clear();
        match symbol {
            _ if !self.may_begin(symbol, at, limit) => {
                self.ends.extend(self.grammar.analysis.is_nullable(symbol).then_some(at));
                return Ok(());
            }
            Symbol::Terminal(terminal) => {
                let end = Matching::new(self.grammar, &self.input[..limit as usize])
                    .find(self.grammar[terminal].pattern, at as usize);
                self.ends.extend(end.map(|end| end as u32));
            }
            Symbol::Rule(rule) if self.states.network.called.contains(rule.index()) => {
                for end in ends_of_call(self.returned, rule, at, limit).flatten() {
                    if self.ends.last().is_none_or(|&last| last < end) {
                        self.ends.push(end);
                    }
                }
            }
            _ if self.is_one_byte(symbol, at)? => self.ends.push(at + 1),
            Symbol::Rule(rule) => {
                self.waiting.push((at, self.states.start(rule)?));
                while let Some((at, state)) = self.waiting.pop() {
                    self.scan(state, at, limit)?;
                }
            }
        }
        let work = START_STEPS + self.ends.len() + core::mem::take(&mut self.work);
        self.patience = self.patience.checked_sub(work).ok_or(None)?;
        Ok(self.meter.charge(work, || {
            bytes(&self.steps)
                + bytes(&self.parts)
                + bytes(&self.untried)
                + bytes(&self.path)
                + 16 * self.tried.len()
        })?)
    }

    /// Runs one state until it ends or catches up with the next that waits.
    fn scan(&mut self, mut state: StateId, mut at: u32, limit: u32) -> Stopped {
        let (from, mut latest) = (at, None);
        loop {
            let horizon = self.waiting.last().map_or(limit, |next| next.0);
            at = self.states.run(
                &mut state,
                &self.input[..horizon as usize],
                at as usize,
                Cell::ACCEPTS | Cell::CALLS,
            ) as u32;
            if at == horizon && at > from && !self.waiting.is_empty() {
                self.wait(at, state);
                break;
            }
            let cell = if at < limit {
                Some(self.states.cell(state, self.input[at as usize])?)
            } else {
                None
            };
            let accepts = match cell {
                Some(cell) => cell.has(Cell::ACCEPTS),
                None => !self.states.closure(state)?.accepts.is_empty(),
            };
            if accepts && self.ends.last() != Some(&at) {
                self.ends.push(at);
            }
            let Some(cell) = cell else { break };
            if cell.has(Cell::CALLS) {
                for place in 0..self.states.closure(state)?.calls.len() {
                    let call = &self.states.closure(state)?.calls[place];
                    let back = call.back;
                    for run in ends_of_call(self.returned, call.rule, at, limit) {
                        // A call that may start with white space has the same ends from each byte of that.
                        if latest.replace((run.clone(), back)) != Some((run.clone(), back)) {
                            run.for_each(|end| self.wait(end, back));
                        }
                    }
                    self.work += 30;
                }
            }
            (state, at) = (cell.target(), at + 1);
            if state == DEAD {
                break;
            }
            if self.waiting.last().is_some_and(|next| next.0 <= at) {
                self.wait(at, state);
                break;
            }
        }
        self.work += 5 + 2 * (at - from) as usize;
        self.patience.checked_sub(self.work).map(drop).ok_or(None)
    }

    fn wait(&mut self, at: u32, state: StateId) {
        if let Err(place) = self.waiting.binary_search_by(|known| (at, state).cmp(known)) {
            self.work += (self.waiting.len() - place) / 4;
            self.waiting.insert(place, (at, state));
        }
        self.work += 10;
    }
}

/// The runs of ends up to `limit` of the calls of `rule` at `start`, by their first end. They may overlap.
fn ends_of_call(
    returned: &[Returned],
    rule: RuleId,
    start: u32,
    limit: u32,
) -> impl Iterator<Item = RangeInclusive<u32>> {
    let first = returned.partition_point(|call| (call.0, call.1) < (start, rule));
    let runs = returned[first..]
        .iter()
        .take_while(move |call| (call.0, call.1) == (start, rule) && call.2 <= limit);
    runs.map(move |call| call.2..=call.3.min(limit))
}
