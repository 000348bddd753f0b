//! What each state puts on the heap stacks besides its value. A reduction must know what to pop
//! without looking, so states that can stand at one depth below it all agree.

use crate::model::Model;
use crate::values::reduce::{Site, Value, reduce};
use proc_macro2::{Ident, TokenStream};
use quote::format_ident;
use spinney_compiled::{Automaton, CompiledGrammar, Reduct, RuleId, StateId, Symbol};

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Saves {
    /// Its own number, because a reduction that uncovers it must tell it from others.
    pub state: bool,
    /// The position at which it was entered, which is where a span may start.
    pub start: bool,
    /// The span of the terminal that led to it.
    pub span: bool,
}

pub(super) struct Layout<'a> {
    automaton: &'a Automaton,
    predecessors: Vec<Vec<StateId>>,
    pub saves: Vec<Saves>,
    /// Whether any reduction needs its own span.
    pub tracks_spans: bool,
}

/// Notes what a reduction asks for.
#[derive(Default)]
struct Needs {
    terminals: Vec<usize>,
    span: bool,
}

impl Site for Needs {
    fn terminal(&mut self, place: usize) -> TokenStream {
        self.terminals.push(place);
        TokenStream::new()
    }

    fn span(&mut self) -> TokenStream {
        self.span = true;
        TokenStream::new()
    }

    fn fail(&self, stop: TokenStream) -> TokenStream {
        stop
    }

    fn fresh_name(&mut self) -> Ident {
        format_ident!("_")
    }
}

/// Whether the span of `reduct` starts with that of its first symbol, a terminal.
pub(super) fn starts_with_terminal(grammar: &CompiledGrammar, reduct: &Reduct) -> bool {
    matches!(reduct.symbols.first(), Some(&Symbol::Terminal(terminal)) if !grammar.pattern_of(terminal).is_gap())
}

impl<'a> Layout<'a> {
    pub fn new(model: &Model, automaton: &'a Automaton) -> Self {
        let mut predecessors = vec![Vec::new(); automaton.states.len()];
        for (from, state) in automaton.states.iter().enumerate() {
            state
                .transitions
                .iter()
                .for_each(|&(_, to)| predecessors[to as usize].push(from as StateId));
        }
        // A probe needs the whole stack.
        let state = automaton.states.iter().any(|state| !state.settled);
        let saves = vec![Saves { state, ..Saves::default() }; automaton.states.len()];
        let mut layout = Self { automaton, predecessors, saves, tracks_spans: false };
        let mut popped_together = Vec::new();
        for (state, source) in automaton.states.iter().enumerate() {
            for reduct in source.reductions.iter().map(|(id, _)| &automaton.reducts[*id as usize]) {
                // The state after each symbol, and before them all the one that is uncovered.
                let levels = std::iter::successors(Some(vec![state as StateId]), |level| {
                    Some(layout.below(level))
                });
                let mut levels: Vec<_> = levels.take(reduct.symbols.len() + 1).collect();
                levels.reverse();
                layout.require(model, reduct, &levels);
                popped_together.extend(levels.into_iter().skip(1).filter(|level| level.len() > 1));
            }
        }
        popped_together.sort_unstable();
        popped_together.dedup();
        while popped_together.iter().filter(|level| layout.agree(level)).count() > 0 {}
        layout
    }

    fn require(&mut self, model: &Model, reduct: &Reduct, levels: &[Vec<StateId>]) {
        let Some(rule) = reduct.rule else { return };
        let mut needs = Needs::default();
        let operands = reduct
            .symbols
            .iter()
            .enumerate()
            .map(|(place, &symbol)| Value::of_stacked(model, symbol, place));
        reduce(model, reduct, operands.collect(), &mut needs);
        needs.span |= model.grammar[rule].condition.is_some();
        self.tracks_spans |= needs.span;
        let by_terminal = needs.span && starts_with_terminal(model.grammar, reduct);
        for place in needs.terminals.into_iter().chain(by_terminal.then_some(0)) {
            levels[place + 1].iter().for_each(|&state| self.saves[state as usize].span = true);
        }
        let must_look = self.targets(&levels[0], rule).len() > 1;
        for &state in &levels[0] {
            self.saves[state as usize].state |= must_look;
            self.saves[state as usize].start |=
                needs.span && !by_terminal && !reduct.symbols.is_empty();
        }
    }

    /// Makes each of `states` save what any does, and says whether that changed one.
    fn agree(&mut self, states: &[StateId]) -> bool {
        let any =
            |has: fn(&Saves) -> bool| states.iter().any(|&state| has(&self.saves[state as usize]));
        let all = Saves {
            state: any(|saves| saves.state),
            start: any(|saves| saves.start),
            span: any(|saves| saves.span),
        };
        states
            .iter()
            .filter(|&&state| std::mem::replace(&mut self.saves[state as usize], all) != all)
            .count()
            > 0
    }

    /// The states that can stand right below one of `states`.
    pub fn below(&self, states: &[StateId]) -> Vec<StateId> {
        let mut below: Vec<_> =
            states.iter().flat_map(|&state| &self.predecessors[state as usize]).copied().collect();
        below.sort_unstable();
        below.dedup();
        below
    }

    /// Where `rule` leads from `states`: each target with those that lead to it.
    pub fn targets(&self, states: &[StateId], rule: RuleId) -> Vec<(StateId, Vec<StateId>)> {
        let goto = |&state: &StateId| {
            Some((self.automaton.states[state as usize].goto(Symbol::Rule(rule))?, state))
        };
        let mut pairs: Vec<_> = states.iter().filter_map(goto).collect();
        pairs.sort_unstable();
        pairs
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().map(|pair| pair.1).collect()))
            .collect()
    }
}
