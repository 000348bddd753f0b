//! Reads a tape from the root down, and answers what the combinators ask of it.
//!
//! They ask in the order of the input, each before its parts. So it does not matter which of them
//! became rules: all that counts is which alternatives were taken and what was read.

use super::syntax::{Compiled, Key};
use crate::limits::bytes;
use crate::tape::{Step, StepKind};
use spinney_grammar::cfg::{Cfg, ProductionId, Symbol, TerminalId};
use std::ops::Range;

pub(super) struct Walk<'a> {
    pub compiled: &'a Compiled,
    tape: Vec<Step>,
    /// For each step, the first step of its subtree.
    firsts: Vec<u32>,
    /// The steps to be visited, the next one last.
    pending: Vec<u32>,
    /// Within a chain of `or`, the alternative that was taken, counted from the side at hand.
    chosen: Option<u32>,
    /// The step of the next terminal that is not skipped text.
    next_read: usize,
    /// The end of the terminal before it.
    end: u32,
}

impl<'a> Walk<'a> {
    pub fn new(compiled: &'a Compiled, tape: Vec<Step>) -> Self {
        let mut firsts: Vec<u32> = Vec::with_capacity(tape.len());
        for (place, step) in tape.iter().enumerate() {
            let children = match step.kind() {
                StepKind::Read(_) => 0,
                StepKind::Apply(production) => compiled.plan.cfg[production].symbols.len(),
            };
            firsts.push((0..children).fold(place as u32, |first, _| firsts[first as usize - 1]));
        }
        let pending = vec![tape.len() as u32 - 1];
        let mut walk = Self { compiled, tape, firsts, pending, chosen: None, next_read: 0, end: 0 };
        walk.pass(0);
        walk
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.tape) + bytes(&self.firsts) + bytes(&self.pending)
    }

    /// Where the next thing that is read starts.
    pub fn start(&self) -> usize {
        let last = self.tape[self.tape.len() - 1];
        self.tape.get(self.next_read).map_or(last.end, |step| step.start) as usize
    }

    /// What has been read since [`start`](Self::start) gave `start`.
    pub fn since(&self, start: usize) -> Range<usize> {
        start..start.max(self.end as usize)
    }

    /// The span of the next terminal.
    pub fn terminal(&mut self) -> Range<usize> {
        let place = self.next();
        self.pass(place + 1);
        self.tape[place].start as usize..self.tape[place].end as usize
    }

    /// Whether the tree takes the left side of this `or`.
    pub fn takes_left(&mut self, or: Key) -> bool {
        let chosen = self.chosen.take().unwrap_or_else(|| self.alternative());
        let (left, right) = self.compiled.widths[&or];
        let (width, within) = if chosen < left { (left, chosen) } else { (right, chosen - left) };
        self.chosen = (width > 1).then_some(within);
        chosen < left
    }

    /// The number of items in the next repetition: `list | ""`, with `list ::= x | list x`.
    pub fn items(&mut self, allow_empty: bool) -> usize {
        if allow_empty && self.alternative() == 1 {
            return 0;
        }
        1 + std::iter::repeat_with(|| self.alternative()).take_while(|&taken| taken == 1).count()
    }

    /// The next tree of another grammar, in that grammar's own numbering.
    pub fn foreign(&mut self) -> Vec<Step> {
        let place = self.next();
        self.pass(place + 1);
        let (productions, terminals) =
            self.embedding(self.production(place)).expect("the tape follows the combinators");
        let moved = |step: &Step| match step.kind() {
            StepKind::Read(id) => Step::read(TerminalId(id.0 - terminals), step.start, step.end),
            StepKind::Apply(id) => {
                Step::apply(ProductionId(id.0 - productions.start), step.start, step.end)
            }
        };
        self.tape[self.firsts[place] as usize..=place].iter().map(moved).collect()
    }

    fn cfg(&self) -> &'a Cfg {
        &self.compiled.plan.cfg
    }

    fn alternative(&mut self) -> u32 {
        let place = self.next();
        let production = self.production(place);
        production.0 - self.cfg()[self.cfg()[production].rule].productions.start
    }

    fn production(&self, place: usize) -> ProductionId {
        match self.tape[place].kind() {
            StepKind::Apply(production) => production,
            StepKind::Read(_) => unreachable!("the tape follows the combinators"),
        }
    }

    fn embedding(&self, production: ProductionId) -> Option<&'a (Range<u32>, u32)> {
        let foreign = &self.compiled.foreign;
        let place = foreign.partition_point(|(productions, _)| productions.end <= production.0);
        foreign.get(place).filter(|(productions, _)| productions.contains(&production.0))
    }

    /// The next step that is a terminal, a choice or a foreign tree.
    fn next(&mut self) -> usize {
        let cfg = self.cfg();
        let skips = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(terminal) => cfg.pattern_of(terminal).is_gap(),
            Symbol::Rule(rule) => cfg.guard_of(rule).is_some(),
        };
        loop {
            let place = self.pending.pop().expect("the tape follows the combinators") as usize;
            let production = match self.tape[place].kind() {
                StepKind::Apply(id) if self.embedding(id).is_none() => &cfg[id],
                _ => return place,
            };
            if production.symbols.first().is_some_and(skips) {
                continue;
            }
            let mut after = place as u32;
            for _ in &production.symbols {
                self.pending.push(after - 1);
                after = self.firsts[after as usize - 1];
            }
            if cfg[production.rule].productions.len() > 1 {
                return place;
            }
        }
    }

    /// Counts the steps before `place` as read.
    fn pass(&mut self, place: usize) {
        while let Some(step) = self.tape.get(self.next_read) {
            if matches!(step.kind(), StepKind::Read(id) if !self.cfg().pattern_of(id).is_gap()) {
                if self.next_read >= place {
                    return;
                }
                self.end = step.end;
            }
            self.next_read += 1;
        }
    }
}
