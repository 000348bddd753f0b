//! One tree as a list of steps in postorder: children first. Values and trees are made from it with a
//! stack, so that no depth of input needs native recursion.

use crate::input::{Text, match_end};
use crate::support::Map;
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

    /// The id of what it applies.
    #[inline]
    pub fn reduct(self) -> Option<usize> {
        (self.code & 1 == 1).then_some(self.code as usize >> 1)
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

/// Gives each step the start and end that `moved` says. It is not asked about the unit reductions
/// on top of another reduction, which are most steps.
#[inline]
pub(crate) fn move_steps(steps: &mut [Step], mut moved: impl FnMut(Step) -> (u32, u32)) {
    let (mut old, mut new) = ((0, 0, 0), (0, 0));
    for step in steps {
        let own = (step.code & 1, step.start, step.end);
        if core::mem::replace(&mut old, own) != own || own.0 == 0 {
            new = moved(*step);
        }
        (step.start, step.end) = new;
    }
}

/// Replaces each reduct that has helper rules written out by the productions that it stands for.
pub(crate) fn restore_helpers(
    grammar: &CompiledGrammar,
    reducts: &[Reduct],
    mut postorder: Vec<Step>,
) -> Vec<Step> {
    if reducts.len() == grammar.productions.len() + grammar.entries.len() {
        return postorder;
    }
    let written_out = |step: Step| {
        let reduct = reducts.get(step.reduct().filter(|&id| id >= grammar.productions.len())?)?;
        Some((&reduct.recipe[..], reduct.symbols.len()))
    };
    let added = postorder.iter().filter_map(|&step| written_out(step));
    let (mut from, added) = (postorder.len(), added.map(|it| it.0.len() - it.1 - 1).sum::<usize>());
    postorder.resize(from + added, Step::read(TerminalId(0), 0, 0));
    // It goes backwards, in place, so parents come first. `wanted` counts the subtrees that are yet to
    // come, and a recipe goes on when that is down to its own mark. `at` is how far back it has got.
    let (mut to, mut wanted, mut mark) = (postorder.len(), 1, usize::MAX);
    let mut recipes: Vec<(&[RecipeStep], usize)> = Vec::new();
    // The productions of recipes that lack their start, each with the mark at which it is whole.
    let mut open: Vec<(usize, usize)> = Vec::new();
    while let Some(place) = from.checked_sub(1) {
        let step = postorder[place];
        let mut at = step.start;
        from = place;
        if let Some((recipe, _)) = written_out(step) {
            recipes.push((recipe, wanted));
            (at, mark) = (step.end, wanted);
        } else {
            to -= 1;
            postorder[to] = step;
            wanted = wanted - 1 + step.reduct().map_or(0, |id| reducts[id].symbols.len());
        }
        while wanted == mark {
            while let Some((place, _)) = open.pop_if(|open| open.1 == wanted) {
                postorder[place].start = at;
            }
            match recipes.pop() {
                Some(([rest @ .., RecipeStep::Symbol], _)) => recipes.push((rest, wanted - 1)),
                Some(([rest @ .., RecipeStep::Apply(id)], _)) => {
                    to -= 1;
                    postorder[to] = Step::apply(*id, at, at);
                    open.push((to, wanted - 1));
                    wanted = wanted - 1 + grammar[*id].symbols.len();
                    recipes.push((rest, wanted));
                }
                _ => {}
            }
            mark = recipes.last().map_or(usize::MAX, |recipe| recipe.1);
        }
    }
    postorder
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
    stack: Vec<(u32, u32)>,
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
