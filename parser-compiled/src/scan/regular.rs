//! Matches a regular item straight from its productions: for guards, for `x - y`, and for the
//! tokens that have no table. The compiler bounds how deep such an item nests.

use crate::grammar::{
    CompiledGrammar, Condition, Guard, PatternId, ProductionId, RuleId, RuleKind, Symbol,
    TerminalId,
};

use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;

/// What trying one symbol at one position costs, in steps.
const STEPS: usize = 30;

/// An input, by positions.
pub trait Reader {
    /// The position after `terminal` and its skip, if it matches at `at`.
    fn read(&mut self, terminal: TerminalId, at: usize) -> Option<usize>;
    /// Whether `pattern` matches at `at`.
    fn has(&mut self, pattern: PatternId, at: usize) -> bool;
    /// Counts steps.
    fn spend(&mut self, steps: usize);
}

impl CompiledGrammar {
    /// Whether `guard` passes at `at`.
    pub fn passes(&self, guard: &Guard, at: usize, input: &mut dyn Reader) -> bool {
        guard.wanted
            == match &guard.any_of {
                Some(patterns) => patterns.iter().any(|&pattern| input.has(pattern, at)),
                None => !self.ends(guard.item, &[at], usize::MAX, input).is_empty(),
            }
    }

    /// Whether the regular `item` leads from `start` to `end`.
    pub fn spans(&self, item: Symbol, start: usize, end: usize, input: &mut dyn Reader) -> bool {
        self.ends(item, &[start], end, input).last() == Some(&end)
    }

    /// The positions up to `limit` to which the regular `item` leads from `starts`, ascending.
    pub(crate) fn ends(
        &self,
        item: Symbol,
        starts: &[usize],
        limit: usize,
        input: &mut dyn Reader,
    ) -> Vec<usize> {
        input.spend(STEPS * starts.len());
        let mut ends = Vec::new();
        match item {
            Symbol::Terminal(terminal) => {
                for &at in starts {
                    ends.extend(input.read(terminal, at).filter(|&end| end <= limit));
                }
            }
            Symbol::Rule(rule) => match (self.guard_of(rule), self[rule].condition) {
                (Some(guard), _) => {
                    ends.extend(starts.iter().filter(|&&at| self.passes(guard, at, input)));
                }
                (_, Some(Condition::Except(other))) => {
                    for &at in starts {
                        let own = self.derived(rule, &[at], limit, input);
                        let Some(&last) = own.iter().max() else { continue };
                        let taken = self.ends(other, &[at], last, input);
                        ends.extend(own.iter().filter(|end| taken.binary_search(end).is_err()));
                    }
                }
                _ => ends = self.derived(rule, starts, limit, input),
            },
        }
        // They are mostly in order, and the library's sort would be a large part of a small program.
        if !ends.is_sorted() {
            ends = BinaryHeap::from(ends).into_sorted_vec();
        }
        ends.dedup();
        ends
    }

    fn derived(
        &self,
        rule: RuleId,
        starts: &[usize],
        limit: usize,
        input: &mut dyn Reader,
    ) -> Vec<usize> {
        let mut through = |symbols: &[Symbol], starts: &[usize]| {
            let mut reached = starts.to_vec();
            for &symbol in symbols {
                if !reached.is_empty() {
                    reached = self.ends(symbol, &reached, limit, input);
                }
            }
            reached
        };
        let mut ends = vec![];
        if self[rule].kind != RuleKind::List {
            self.productions_of(rule)
                .for_each(|id| ends.extend(through(&self[id].symbols, starts)));
            return ends;
        }
        let first = ProductionId(self[rule].productions.start);
        // For each position from the first end on, whether the list has ended there.
        let (mut fresh, mut seen) = (through(&self[first].symbols, starts), Vec::new());
        let origin = fresh.first().copied().unwrap_or(0);
        loop {
            seen.resize(seen.len().max(fresh.last().map_or(0, |last| last + 1 - origin)), false);
            fresh.retain(|&end| !core::mem::replace(&mut seen[end - origin], true));
            if fresh.is_empty() {
                return ends;
            }
            ends.extend(&fresh);
            fresh = through(&self[ProductionId(first.0 + 1)].symbols[1..], &fresh);
        }
    }
}
