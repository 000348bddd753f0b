//! What an engine leaves behind: spans that it completed. Every span is a true derivation, and
//! every span of every parse is there. The forest is read from it.

use crate::engine::{PositionSet, PositionSets};
use crate::limits::bytes;
use crate::tape::{Step, StepKind};
use spinney_grammar::cfg::{Cfg, RuleId, Symbol};
use std::ops::Range;

/// A symbol derives the input between two positions.
#[derive(Clone, Copy, Debug, PartialEq)]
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

    /// The span of a step, whose terminal is followed by its skip in `text`.
    pub fn of_step(cfg: &Cfg, text: &str, step: Step) -> Self {
        match step.kind() {
            StepKind::Apply(production) => {
                Self::new(Symbol::Rule(cfg[production].rule), step.start, step.end)
            }
            StepKind::Read(terminal) => {
                let skipped = cfg[terminal]
                    .skip
                    .and_then(|gap| cfg.find(gap, text, step.end as usize, &mut 0));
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
    pub tape: Vec<Step>,
    /// Whether `tape` and `episodes` together tell the whole derivation.
    pub linear: bool,
    pub episodes: Vec<Episode>,
    /// The stack symbols that episodes took and left.
    pub stacked: Vec<Span>,
}

/// A stretch in which an LR engine had several stacks, from one that split to the one that was left.
pub(crate) struct Episode {
    /// The length of the tape when it began.
    pub tape: usize,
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
            + bytes(&self.tape)
            + bytes(&self.episodes)
            + bytes(&self.stacked)
    }

    /// Whether the tape is the only derivation.
    pub fn is_plain(&self) -> bool {
        self.linear && self.episodes.is_empty()
    }

    pub fn span_count(&self) -> usize {
        self.spans.len()
            + self.tape.len()
            + self.rows.iter().map(|row| self.sets.len(&row.ends)).sum::<usize>()
    }

    pub fn for_each_span(&self, cfg: &Cfg, text: &str, mut visit: impl FnMut(Span)) {
        self.spans.iter().copied().for_each(&mut visit);
        self.tape.iter().for_each(|&step| visit(Span::of_step(cfg, text, step)));
        for row in &self.rows {
            self.sets.for_each(&row.ends, |end| {
                visit(Span::new(Symbol::Rule(row.rule), row.start, end))
            });
        }
    }
}
