//! Makes what values can be made of a repaired tree. A rule with `#[recover]` takes that value if
//! it is the smallest such rule around an invented terminal or a failed action.

use crate::chart::{Step, StepKind};
use crate::error::BoxError;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::CompiledGrammar;

/// What generated code does where a rule is given up.
pub struct Replacement {
    /// The rules whose values were made within it, the latest first.
    pub dropped: Vec<u32>,
    /// The rule that takes its `#[recover]` value.
    pub rule: u32,
}

pub(crate) struct Salvage<'a> {
    grammar: &'a CompiledGrammar,
    pub steps: &'a [Step],
    /// For each step, the first of its subtree.
    firsts: Vec<u32>,
    /// The last steps of the subtrees that hold invented terminals, the next one last.
    holes: Vec<usize>,
    pub failures: Vec<(BoxError, Range<usize>)>,
}

impl<'a> Salvage<'a> {
    /// None if a terminal is invented outside all rules that recover. Only if the steps are `own`,
    /// and not those of combinators, does any rule recover.
    #[inline]
    pub fn new(grammar: &'a CompiledGrammar, steps: &'a [Step], own: bool) -> Option<Self> {
        let mut this =
            Self { grammar, steps, firsts: Vec::new(), holes: Vec::new(), failures: Vec::new() };
        // The latest invented terminal that is in no hole yet, and those before it.
        let mut invented = Vec::new();
        let has_values = own && grammar.rules.iter().any(|rule| rule.recovers);
        for (place, step) in steps.iter().enumerate() {
            match step.kind() {
                StepKind::Read(terminal) => {
                    let pattern = grammar.pattern_of(terminal);
                    let is_known =
                        pattern.is_blank() || pattern.is_literal() && pattern.then.is_none();
                    invented.extend((step.start == step.end && !is_known).then_some(place as u32));
                    this.firsts.extend(has_values.then_some(place as u32));
                }
                StepKind::Apply(id) if has_values => {
                    let first = grammar[id]
                        .symbols
                        .iter()
                        .fold(place as u32, |first, _| this.firsts[first as usize - 1]);
                    this.firsts.push(first);
                    if grammar[grammar[id].rule].recovers
                        && invented.last().is_some_and(|&last| last >= first)
                    {
                        invented.truncate(invented.partition_point(|&other| other < first));
                        this.holes
                            .truncate(this.holes.partition_point(|&inner| inner < first as usize));
                        this.holes.push(place);
                    }
                }
                StepKind::Apply(_) => {}
            }
        }
        this.holes.reverse();
        invented.is_empty().then_some(this)
    }

    /// The steps that can be evaluated without a break.
    #[inline]
    pub fn clear(&self) -> &'a [Step] {
        &self.steps
            [..self.holes.last().map_or(self.steps.len(), |&last| self.firsts[last] as usize)]
    }

    /// The last step of the next hole, or if the step `failed` that of the rule around it.
    #[inline]
    pub fn give_up(&mut self, failed: Option<usize>) -> Option<(usize, Replacement)> {
        let rule = |place: usize| match self.steps[place].kind() {
            StepKind::Apply(id) => Some(self.grammar[id].rule),
            StepKind::Read(_) => None,
        };
        let mut dropped = Vec::new();
        let last = match failed {
            None => *self.holes.last()?,
            Some(failed) => {
                let holds = |&place: &usize| {
                    self.firsts[place] as usize <= failed
                        && rule(place).is_some_and(|it| self.grammar[it].recovers)
                };
                let last = (failed..self.firsts.len()).find(holds)?;
                let mut after = self.firsts[failed];
                while after > self.firsts[last] {
                    dropped.extend(rule(after as usize - 1).map(|rule| rule.0));
                    after = self.firsts[after as usize - 1];
                }
                last
            }
        };
        let rule = rule(last)?.0;
        while self.holes.pop_if(|hole| *hole <= last).is_some() {}
        Some((last, Replacement { dropped, rule }))
    }
}
