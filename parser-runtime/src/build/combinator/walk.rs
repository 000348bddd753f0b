//! Reads a postorder from the root down, and answers what the combinators ask of it.
//!
//! They ask in the order of the input, each before its parts. So it does not matter which of them
//! became rules: all that counts is which alternatives were taken and what was read.

use super::syntax::Compiled;
use crate::chart::{Step, StepKind};
use crate::support::bytes;
use crate::value::{Descent, Key};
use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{CompiledGrammar, ProductionId, Symbol, TerminalId};
use std::sync::{Mutex, PoisonError};

pub(super) struct Walk<'a> {
    pub compiled: &'a Compiled,
    postorder: Vec<Step>,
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
    pub fn new(compiled: &'a Compiled, postorder: Vec<Step>) -> Self {
        let mut firsts: Vec<u32> = Vec::with_capacity(postorder.len());
        for (place, step) in postorder.iter().enumerate() {
            let children = match step.kind() {
                StepKind::Read(_) => 0,
                StepKind::Apply(production) => compiled.plan.grammar[production].symbols.len(),
            };
            firsts.push((0..children).fold(place as u32, |first, _| firsts[first as usize - 1]));
        }
        let pending = vec![postorder.len() as u32 - 1];
        let mut walk =
            Self { compiled, postorder, firsts, pending, chosen: None, next_read: 0, end: 0 };
        walk.pass(0);
        walk
    }
}

impl Descent for Walk<'_> {
    fn embeds(&self, part: Key) -> bool {
        self.compiled.embedded.contains(&part)
    }

    fn bytes(&self) -> usize {
        bytes(&self.postorder) + bytes(&self.firsts) + bytes(&self.pending)
    }

    fn start(&self) -> usize {
        let last = self.postorder[self.postorder.len() - 1];
        self.postorder.get(self.next_read).map_or(last.end, |step| step.start) as usize
    }

    fn since(&self, start: usize) -> Range<usize> {
        start..start.max(self.end as usize)
    }

    fn terminal(&mut self) -> Result<Range<usize>, &'static str> {
        let place = self.next();
        self.pass(place + 1);
        match self.postorder[place] {
            step if let StepKind::Read(terminal) = step.kind()
                && step.start == step.end =>
            {
                Err(lasting(&self.grammar().pattern_of(terminal).example))
            }
            step => Ok(step.start as usize..step.end as usize),
        }
    }

    fn takes_left(&mut self, or: Key) -> bool {
        let chosen = self.chosen.take().unwrap_or_else(|| self.alternative());
        let (left, right) = self.compiled.widths[&or];
        let (width, within) = if chosen < left { (left, chosen) } else { (right, chosen - left) };
        self.chosen = (width > 1).then_some(within);
        chosen < left
    }

    fn items(&mut self, allow_empty: bool) -> usize {
        if allow_empty && self.alternative() == 1 {
            return 0;
        }
        1 + core::iter::repeat_with(|| self.alternative()).take_while(|&taken| taken == 1).count()
    }

    fn foreign(&mut self) -> Vec<Step> {
        let place = self.next();
        self.pass(place + 1);
        let (productions, terminals) =
            self.embedding(self.production(place)).expect("the postorder follows the combinators");
        let moved = |step: &Step| match step.kind() {
            StepKind::Read(id) => Step::read(TerminalId(id.0 - terminals), step.start, step.end),
            StepKind::Apply(id) => {
                Step::apply(ProductionId(id.0 - productions.start), step.start, step.end)
            }
        };
        self.postorder[self.firsts[place] as usize..=place].iter().map(moved).collect()
    }
}

impl<'a> Walk<'a> {
    fn grammar(&self) -> &'a CompiledGrammar {
        &self.compiled.plan.grammar
    }

    fn alternative(&mut self) -> u32 {
        let place = self.next();
        let production = self.production(place);
        production.0 - self.grammar()[self.grammar()[production].rule].productions.start
    }

    fn production(&self, place: usize) -> ProductionId {
        match self.postorder[place].kind() {
            StepKind::Apply(production) => production,
            StepKind::Read(_) => unreachable!("the postorder follows the combinators"),
        }
    }

    fn embedding(&self, production: ProductionId) -> Option<&'a (Range<u32>, u32)> {
        let foreign = &self.compiled.foreign;
        let place = foreign.partition_point(|(productions, _)| productions.end <= production.0);
        foreign.get(place).filter(|(productions, _)| productions.contains(&production.0))
    }

    /// The next step that is a terminal, a choice or a foreign tree.
    fn next(&mut self) -> usize {
        let grammar = self.grammar();
        let is_gap = |terminal| grammar.pattern_of(terminal).is_gap();
        let skips = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(terminal) => is_gap(terminal),
            Symbol::Rule(rule) => {
                grammar.guard_of(rule).and_then(|guard| guard.item.terminal()).is_some_and(is_gap)
            }
        };
        loop {
            let place = self.pending.pop().expect("the postorder follows the combinators") as usize;
            let production = match self.postorder[place].kind() {
                StepKind::Apply(id) if self.embedding(id).is_none() => &grammar[id],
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
            if grammar[production.rule].productions.len() > 1 {
                return place;
            }
        }
    }

    /// Counts the steps before `place` as read.
    fn pass(&mut self, place: usize) {
        while let Some(step) = self.postorder.get(self.next_read) {
            if matches!(step.kind(), StepKind::Read(id) if !self.grammar().pattern_of(id).is_gap())
            {
                if self.next_read >= place {
                    return;
                }
                self.end = step.end;
            }
            self.next_read += 1;
        }
    }
}

/// A value may outlive its parser, so the text of an inserted literal is kept for good, once.
fn lasting(text: &[u8]) -> &'static str {
    static KEPT: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let (text, mut kept) =
        (String::from_utf8_lossy(text), KEPT.lock().unwrap_or_else(PoisonError::into_inner));
    kept.get(&*text).copied().unwrap_or_else(|| {
        let leaked = &*text.into_owned().leak();
        kept.insert(leaked);
        leaked
    })
}
