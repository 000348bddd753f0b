//! One tree as a list of steps in postorder: children first. Values and trees are made from it with a
//! stack, so that no depth of input needs native recursion.

use crate::input::{Text, match_end};
use crate::support::Map;
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::{
    Automaton, Bits, CompiledGrammar, PatternKind, ProductionId, RecipeStep, Reduct, TerminalId,
};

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
pub(crate) fn trim_terminals(grammar: &CompiledGrammar, text: Text, steps: &mut [Step]) {
    let matching = &mut text.matching(grammar);
    for step in steps.iter_mut().filter(|_| grammar.input.is_scanned()) {
        if let StepKind::Read(terminal) = step.kind() {
            step.end = match_end(grammar, matching, terminal, (step.start, step.end));
        }
    }
}

/// Replaces each reduct that has helper rules written out by the productions that it stands for.
pub(crate) fn restore_helpers(
    grammar: &CompiledGrammar,
    reducts: &[Reduct],
    postorder: Vec<Step>,
) -> Vec<Step> {
    if reducts.len() == grammar.productions.len() + grammar.entries.len() {
        return postorder;
    }
    // For each symbol on the parser's stack: where its steps start, and its first position.
    let mut stack: Vec<(usize, u32)> = Vec::new();
    // The steps to add before each place, as lists. Of two reducts that add at one place, the later
    // encloses the earlier, which starts there; so the steps of the later go first.
    let (mut added, mut firsts) = (Vec::<(Step, u32)>::new(), vec![u32::MAX; postorder.len()]);
    let mut own = Vec::new();
    let (mut postorder, mut starts) = (postorder, Vec::new());
    for (place, step) in postorder.iter_mut().enumerate() {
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
                    let first = starts.len() - grammar[production].symbols.len();
                    starts.push(position);
                    starts.truncate(first + 1);
                    let applied = Step::apply(production, starts[first], position);
                    if order + 1 == recipe.len() {
                        *step = applied;
                    } else {
                        own.push((before, applied));
                    }
                }
            }
        }
        while let Some((before, helper)) = own.pop() {
            let next = core::mem::replace(&mut firsts[before], added.len() as u32);
            added.push((helper, next));
        }
        starts.clear();
        stack.truncate(base + 1);
    }
    let mut restored = Vec::with_capacity(postorder.len() + added.len());
    for (step, mut link) in postorder.into_iter().zip(firsts) {
        while let Some(&(helper, next)) = added.get(link as usize) {
            restored.push(helper);
            link = next;
        }
        restored.push(step);
    }
    restored
}

/// The inverse of [`restore_helpers`], in place.
pub(crate) fn write_out_helpers(
    grammar: &CompiledGrammar,
    automaton: &Automaton,
    postorder: &mut Vec<Step>,
) {
    if automaton.reducts.len() == grammar.productions.len() + grammar.entries.len() {
        return;
    }
    let mut kept = Bits::new(grammar.rules.len());
    let transitions = automaton.states.iter().flat_map(|state| &state.transitions);
    for rule in transitions.filter_map(|transition| transition.0.rule()) {
        kept.insert(rule.index());
    }
    let ids = Map::from_iter(
        (0..).zip(&automaton.reducts).map(|(id, reduct)| (&reduct.recipe[..], ProductionId(id))),
    );
    // The recipes of the symbols on the stack, and where each starts.
    let (mut recipes, mut starts) = (Vec::new(), Vec::new());
    postorder.retain_mut(|step| {
        starts.push(recipes.len());
        if let StepKind::Apply(id) = step.kind() {
            starts.truncate(starts.len() - grammar[id].symbols.len());
            recipes.push(RecipeStep::Apply(id));
            if !kept.contains(grammar[id].rule.index()) {
                return false;
            }
            let start = starts[starts.len() - 1];
            *step = Step::apply(ids[&recipes[start..]], step.start, step.end);
            recipes.truncate(start);
        }
        recipes.push(RecipeStep::Symbol);
        true
    });
}

/// The spans of the symbols that a postorder has put on the stack, without skipped text at their edges.
#[derive(Default)]
pub(crate) struct Spans {
    pub stack: Vec<(u32, u32)>,
}

impl Spans {
    #[inline]
    pub fn read(
        &mut self,
        grammar: &CompiledGrammar,
        terminal: TerminalId,
        step: Step,
    ) -> (u32, u32) {
        let span = match grammar.pattern_of(terminal).kind {
            PatternKind::Gap(..) => (step.end, step.end),
            PatternKind::Layout(_) => (step.start, step.start),
            _ => (step.start, step.end),
        };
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
