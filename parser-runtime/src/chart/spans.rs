//! What an engine leaves behind: spans that it completed. Every span is a true derivation, and
//! every span of every parse is there. The forest is read from it.

use super::positions::{PositionSet, PositionSets};
use super::postorder::{Step, StepKind};
use crate::input::Text;
use crate::support::bytes;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{CompiledGrammar, Matching, RuleId, Symbol};

/// A symbol derives the input between two positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    /// The symbol's code.
    pub symbol: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    #[inline]
    pub fn new(symbol: Symbol, start: u32, end: u32) -> Self {
        Self { symbol: symbol.code(), start, end }
    }

    /// The span of a step, with the text that is skipped after a terminal.
    pub fn of_step(grammar: &CompiledGrammar, matching: &mut Matching, step: Step) -> Self {
        match step.kind() {
            StepKind::Apply(production) => {
                Self::new(Symbol::Rule(grammar[production].rule), step.start, step.end)
            }
            StepKind::Read(terminal) => {
                let skipped =
                    grammar[terminal].skip.map(|gap| matching.skip(gap, step.end as usize));
                Self::new(
                    Symbol::Terminal(terminal),
                    step.start,
                    skipped.map_or(step.end, |end| end as u32),
                )
            }
        }
    }
}

/// A rule's ends from one start: an entry of a memo table.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub ends: PositionSet,
    pub rule: RuleId,
    pub start: u32,
}

/// Spans, in whichever forms the engine had them. They may repeat.
#[derive(Default)]
pub(crate) struct Chart {
    pub spans: Vec<Span>,
    pub rows: Vec<Row>,
    pub sets: PositionSets,
    /// What an LR engine did while it had a single stack.
    pub postorder: Vec<Step>,
    /// Whether `postorder` and `forks` together tell the whole derivation.
    pub linear: bool,
    pub forks: Vec<Fork>,
    /// The stack symbols that forks took and left.
    pub stacked: Vec<Span>,
}

/// A stretch in which an LR engine had several stacks, from one that split to the one that was left.
/// For [`Goal::Forest`] it may instead be one ambiguous node. That takes the subtrees which all its
/// derivations share, with its own terminals between them, so its steps cannot just be appended.
pub(crate) struct Fork {
    /// The length of the postorder when it began.
    pub postorder: usize,
    /// Its places in [`Chart::spans`].
    pub spans: Range<usize>,
    /// In [`Chart::stacked`]: the symbols that it took off the stack, and those that replaced them.
    pub taken: Range<usize>,
    pub left: Range<usize>,
}

impl Chart {
    pub fn bytes(&self) -> usize {
        bytes(&self.spans)
            + bytes(&self.rows)
            + self.sets.bytes()
            + bytes(&self.postorder)
            + bytes(&self.forks)
            + bytes(&self.stacked)
    }

    /// Forgets what an LR engine wrote, and keeps the room.
    pub fn clear(&mut self) {
        self.spans.clear();
        self.postorder.clear();
        self.forks.clear();
        self.stacked.clear();
    }

    /// Takes over the forks of `backwards`, which has the last first and counts their places from the
    /// end of this postorder.
    pub fn append_forks(&mut self, backwards: &Self) {
        let moved = |range: &Range<usize>, by: usize| range.start + by..range.end + by;
        self.forks.extend(backwards.forks.iter().rev().map(|fork| Fork {
            postorder: self.postorder.len() - fork.postorder,
            spans: moved(&fork.spans, self.spans.len()),
            taken: moved(&fork.taken, self.stacked.len()),
            left: moved(&fork.left, self.stacked.len()),
        }));
        self.spans.extend(&backwards.spans);
        self.stacked.extend(&backwards.stacked);
    }

    /// Whether the postorder is the only derivation.
    pub fn is_plain(&self) -> bool {
        self.linear && self.forks.is_empty()
    }

    pub fn span_count(&self) -> usize {
        self.spans.len()
            + self.postorder.len()
            + self.rows.iter().map(|row| self.sets.len(&row.ends)).sum::<usize>()
    }

    pub fn for_each_span(
        &self,
        grammar: &CompiledGrammar,
        text: Text,
        mut visit: &mut dyn FnMut(Span),
    ) {
        self.spans.iter().copied().for_each(&mut visit);
        let matching = &mut text.matching(grammar);
        self.postorder.iter().for_each(|&step| visit(Span::of_step(grammar, matching, step)));
        for row in &self.rows {
            self.sets.for_each(&row.ends, |end| {
                visit(Span::new(Symbol::Rule(row.rule), row.start, end))
            });
        }
    }
}

/// What an engine says of an input.
pub(crate) enum Verdict {
    Accepted(Chart),
    /// With a position that the grammar reached, most likely the furthest.
    Rejected(u32),
}

/// How much of a chart is wanted.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// The chart of an accepted input may be incomplete.
    Verdict,
    FirstTree,
    Forest,
}
