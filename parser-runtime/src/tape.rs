//! One derivation, written down children first. Values and trees are made from a tape with a
//! stack, so that no depth of input needs native recursion.

use spinney_grammar::cfg::{Cfg, InputKind, ProductionId, TerminalId};
use spinney_grammar::lr::{RecipeStep, Reduct};
use std::cmp::Reverse;

/// A terminal that was read or a production that was completed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    code: u32,
    pub start: u32,
    /// For a terminal, the end of its match; for a production, the position after it.
    pub end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StepKind {
    Read(TerminalId),
    /// Straight from the fast path, the id may be that of any of the automaton's reducts.
    Apply(ProductionId),
}

impl Step {
    #[inline]
    pub fn read(terminal: TerminalId, start: u32, end: u32) -> Self {
        Self { code: terminal.0 << 1, start, end }
    }

    #[inline]
    pub fn apply(production: ProductionId, start: u32, end: u32) -> Self {
        Self { code: production.0 << 1 | 1, start, end }
    }

    #[inline]
    pub fn kind(self) -> StepKind {
        let id = self.code >> 1;
        if self.code & 1 == 0 {
            StepKind::Read(TerminalId(id))
        } else {
            StepKind::Apply(ProductionId(id))
        }
    }
}

/// Cuts the skipped text off terminals that were read from a chart, which knows only positions.
pub(crate) fn trim_terminals(cfg: &Cfg, text: &str, steps: &mut [Step]) {
    for step in steps.iter_mut().filter(|_| cfg.input == InputKind::Text) {
        if let StepKind::Read(terminal) = step.kind()
            && cfg[terminal].skip.is_some()
            && let Some(end) = cfg.find(cfg[terminal].pattern, text, step.start as usize, &mut 0)
        {
            step.end = end as u32;
        }
    }
}

/// Replaces each reduct that has helper rules written out by the productions that it stands for.
pub(crate) fn restore_helpers(cfg: &Cfg, reducts: &[Reduct], tape: Vec<Step>) -> Vec<Step> {
    if reducts.len() == cfg.productions.len() + cfg.entries.len() {
        return tape;
    }
    // For each symbol on the parser's stack: where its steps start, and its first position.
    let mut stack: Vec<(usize, u32)> = Vec::new();
    // The steps to add, each before the step at its place. Of two reducts that add at one place,
    // the later encloses the earlier, which starts there; so the steps of the later go first.
    let mut added: Vec<(usize, Reverse<usize>, Step)> = Vec::new();
    let (mut tape, mut starts) = (tape, Vec::new());
    for (place, step) in tape.iter_mut().enumerate() {
        let StepKind::Apply(id) = step.kind() else {
            stack.push((place, step.start));
            continue;
        };
        let Reduct { symbols, recipe, .. } = &reducts[id.index()];
        let base = stack.len() - symbols.len();
        stack.push((place, step.end));
        let mut next = base;
        for (order, part) in recipe.iter().enumerate() {
            let (before, position) = stack[next];
            match *part {
                RecipeStep::Symbol => {
                    starts.push(position);
                    next += 1;
                }
                RecipeStep::Apply(production) => {
                    let first = starts.len() - cfg[production].symbols.len();
                    starts.push(position);
                    starts.truncate(first + 1);
                    let applied = Step::apply(production, starts[first], position);
                    if order + 1 == recipe.len() {
                        *step = applied;
                    } else {
                        added.push((before, Reverse(place), applied));
                    }
                }
            }
        }
        starts.clear();
        stack.truncate(base + 1);
    }
    added.sort_by_key(|&(before, order, _)| (before, order));
    let mut restored = Vec::with_capacity(tape.len() + added.len());
    let mut added = added.into_iter().peekable();
    for (place, step) in tape.into_iter().enumerate() {
        while let Some((_, _, helper)) = added.next_if(|&(before, ..)| before == place) {
            restored.push(helper);
        }
        restored.push(step);
    }
    restored
}

/// The spans of the symbols that a tape has put on the stack, without skipped text at their edges.
#[derive(Default)]
pub(crate) struct Spans {
    pub stack: Vec<(u32, u32)>,
}

impl Spans {
    #[inline]
    pub fn read(&mut self, cfg: &Cfg, terminal: TerminalId, step: Step) -> (u32, u32) {
        let span =
            (if cfg.pattern_of(terminal).is_gap() { step.end } else { step.start }, step.end);
        self.stack.push(span);
        span
    }

    /// The span that `symbols` cover, when they end at the position `end`.
    #[inline]
    pub fn covered(symbols: &[(u32, u32)], end: u32) -> (u32, u32) {
        let mut solid = symbols.iter().filter(|span| span.0 != span.1);
        solid.next().map_or((end, end), |first| (first.0, solid.next_back().unwrap_or(first).1))
    }

    #[inline]
    pub fn apply(&mut self, count: usize, end: u32) -> (u32, u32) {
        let span = Self::covered(&self.stack[self.stack.len() - count..], end);
        self.stack.truncate(self.stack.len() - count);
        self.stack.push(span);
        span
    }
}
