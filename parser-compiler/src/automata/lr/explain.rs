//! Says why a grammar misses the fast path, in the grammar's own terms.

use super::advice;
use super::build::build;
use super::candidate::{Candidate, Conflict};
use super::determinise::Obstacle;
use super::items::Items;
use spinney_compiled::{
    Action, CompiledGrammar, ProductionId, RecipeStep, Reduct, RuleId, StateId, Symbol, TerminalId,
};
use std::collections::VecDeque;

const MAX_EXAMPLE_TERMINALS: usize = 60;

/// In a grammar with a cycle, reductions may never end.
const MAX_REDUCTIONS: usize = 1000;

/// The productions concerned, and a message with an example, the ways to go on and a likely fix.
pub(crate) fn explain(
    grammar: &CompiledGrammar,
    obstacle: &Obstacle,
) -> (Vec<ProductionId>, String) {
    match obstacle {
        Obstacle::TooBig => (
            Vec::new(),
            "the grammar's LR automaton is too big; split the grammar or simplify it".to_owned(),
        ),
        Obstacle::Loop(rule) => {
            let name = &grammar[*rule].name;
            let message = format!(
                "`{name}` can start with itself without reading anything first; \
                 make what stands before the inner `{name}` read some input"
            );
            let leads_back = |&id: &ProductionId| {
                let callees =
                    Vec::from_iter(grammar[id].symbols.iter().filter_map(|symbol| symbol.rule()));
                grammar.reachable(&callees).contains(rule.index())
            };
            (Vec::from_iter(grammar.usable_productions(*rule).find(leads_back)), message)
        }
        Obstacle::Conflict(automaton, conflict) => {
            let exact = exact_version(grammar, automaton, conflict);
            let (automaton, conflict) =
                exact.as_ref().map_or((&**automaton, conflict), |(a, c)| (a, c));
            Explainer { grammar, automaton }.conflict(conflict)
        }
    }
}

/// The same conflict in states split on its lookaheads, so that the way there is a true example.
fn exact_version(
    grammar: &CompiledGrammar,
    automaton: &Candidate,
    conflict: &Conflict,
) -> Option<(Candidate, Conflict)> {
    let terminals = conflict.choices.map(|choice| choice.0);
    let split = build(grammar, &Items::new(grammar), &automaton.entries(), &terminals)?;
    let kernel = &automaton.states[conflict.state as usize].kernel;
    let same = |other: &&Conflict| {
        other.choices.map(|choice| choice.0) == terminals
            && split.states[other.state as usize].kernel == *kernel
    };
    let conflict = *split.conflicts.iter().find(same)?;
    Some((split, conflict))
}

/// A parser's stack: its states, and the symbols between them.
struct Path {
    states: Vec<StateId>,
    symbols: Vec<Symbol>,
}

struct Explainer<'a> {
    grammar: &'a CompiledGrammar,
    automaton: &'a Candidate,
}

impl Explainer<'_> {
    fn conflict(&self, conflict: &Conflict) -> (Vec<ProductionId>, String) {
        let [one, other] = conflict.choices;
        let path = self.path_to(conflict.state);
        let mut ways = conflict.choices.map(|choice| self.way(choice));
        if ways[0] == ways[1]
            && let [Some(first), Some(second)] =
                conflict.choices.map(|choice| self.shift_after(&path, choice))
            && let next = [self.way((one.0, first)), self.way((other.0, second))]
            && next[0] != next[1]
        {
            ways = [0, 1].map(|way| format!("{}, and {}", ways[way], next[way]));
        }
        let mut words = self.example(&path.symbols);
        words.push("•".to_owned());
        let samples = [one.0, other.0].map(|terminal| self.sample(terminal));
        words.extend(samples.into_iter().max_by_key(String::len).filter(|text| !text.is_empty()));
        let message = format!(
            "at the • in this input the parser has two ways to go on:\n    {}\n  1. {}\n  2. {}\nlikely fix: {}",
            words.join(" "),
            ways[0],
            ways[1],
            advice::fix(self.grammar, self.automaton, conflict),
        );
        let production = |(_, action)| match self.automaton.reducts
            [self.automaton.item_of(action)?.0 as usize]
            .recipe
            .last()?
        {
            RecipeStep::Apply(production) => Some(*production),
            RecipeStep::Symbol => None,
        };
        ([other, one].into_iter().filter_map(production).collect(), message)
    }

    fn rule_of(&self, reduct: u32) -> Option<RuleId> {
        self.automaton.reducts[reduct as usize].rule
    }

    fn way(&self, (terminal, action): (TerminalId, Action)) -> String {
        let next = self.grammar.name_of(Symbol::Terminal(terminal));
        let Some((id, dot)) = self.automaton.item_of(action) else { return String::new() };
        let Some(rule) = self.rule_of(id) else { return "accept the input".to_owned() };
        let symbols = &self.automaton.reducts[id as usize].symbols;
        let mut names: Vec<&str> =
            symbols.iter().map(|&symbol| self.grammar.name_of(symbol)).collect();
        let name = &self.grammar[rule].name;
        match action {
            Action::Shift(_) => {
                names.insert(dot, "•");
                format!("read {next} as part of `{name} ::= {}`", names.join(" "))
            }
            Action::Reduce(_) if names.is_empty() => {
                format!("take `{name}` to be empty here, before {next}")
            }
            Action::Reduce(_) if names == [name] => {
                format!("end this `{name}` here, before {next}")
            }
            Action::Reduce(_) => format!("finish `{name} ::= {}` before {next}", names.join(" ")),
        }
    }

    /// The shift of `terminal` to which `action` leads, after the symbols of `path`.
    fn shift_after(
        &self,
        path: &Path,
        (terminal, mut action): (TerminalId, Action),
    ) -> Option<Action> {
        let (states, mut stack) = (&self.automaton.states, path.states.clone());
        for _ in 0..MAX_REDUCTIONS {
            let Action::Reduce(id) = action else { return Some(action) };
            let Reduct { rule, symbols, .. } = &self.automaton.reducts[id as usize];
            stack.truncate(stack.len().checked_sub(symbols.len())?);
            let state = states[*stack.last()? as usize].goto(Symbol::Rule((*rule)?))?;
            stack.push(state);
            action = states[state as usize].actions_on(terminal).first().copied()?;
        }
        None
    }

    /// The fewest symbols that lead from a start to `goal`.
    fn path_to(&self, goal: StateId) -> Path {
        let mut came_from = vec![None; self.automaton.states.len()];
        let mut queue: VecDeque<StateId> =
            self.automaton.starts.iter().map(|start| start.1).collect();
        while let Some(state) = queue.pop_front() {
            for &(symbol, target) in &self.automaton.states[state as usize].transitions {
                if came_from[target as usize].is_none() {
                    came_from[target as usize] = Some((state, symbol));
                    queue.push_back(target);
                }
            }
        }
        let steps = std::iter::successors(came_from[goal as usize], |&(state, _)| {
            came_from[state as usize]
        });
        let (mut states, mut symbols): (Vec<_>, Vec<_>) = steps.unzip();
        states.reverse();
        states.push(goal);
        symbols.reverse();
        Path { states, symbols }
    }

    /// A shortest sentence of `symbols`, a word for each terminal.
    fn example(&self, symbols: &[Symbol]) -> Vec<String> {
        let shortest = self.grammar.shortest_productions();
        let (mut words, mut pending) = (Vec::new(), symbols.to_vec());
        while let Some(symbol) = pending.pop() {
            match symbol {
                _ if words.len() == MAX_EXAMPLE_TERMINALS => {
                    words.push("…".to_owned());
                    break;
                }
                Symbol::Terminal(terminal) => words.push(self.sample(terminal)),
                Symbol::Rule(_) if self.grammar.analysis.is_nullable(symbol) => {}
                Symbol::Rule(rule) => pending.extend(
                    shortest[rule.index()].iter().flat_map(|&(_, id)| &self.grammar[id].symbols),
                ),
            }
        }
        words.retain(|word| !word.is_empty());
        words.reverse();
        words
    }

    fn sample(&self, terminal: TerminalId) -> String {
        if terminal == self.grammar.end_of_input() || self.grammar.pattern_of(terminal).is_gap() {
            return String::new();
        }
        let pattern = self.grammar.pattern_of(terminal);
        let text = String::from_utf8(pattern.example.clone()).ok().filter(|text| !text.is_empty());
        text.filter(|text| !text.contains(|c: char| c.is_control() || c.is_whitespace()))
            .unwrap_or_else(|| pattern.name.clone())
    }
}
