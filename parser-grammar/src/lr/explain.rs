//! Says why a grammar misses the fast path, in the grammar's own terms.

use super::items::Items;
use super::{Action, Automaton, Conflict, Reduct, StateId, advice, build, conflicts};
use crate::analysis::Analysis;
use crate::cfg::{Cfg, InputKind, RuleId, Symbol, TerminalId};
use std::collections::VecDeque;

const MAX_EXAMPLE_TERMINALS: usize = 60;

/// In a grammar with a cycle, reductions may never end.
const MAX_REDUCTIONS: usize = 1000;

/// What keeps a grammar off the fast path.
#[derive(Clone, Debug)]
pub enum Obstacle {
    /// The automaton exceeds its limits.
    TooBig,
    /// This rule derives itself, or starts with itself after something that can be empty.
    Loop(RuleId),
    /// The automaton has conflicts, of which this is the one to show.
    Conflict(Box<Automaton>, Conflict),
}

impl Obstacle {
    pub(super) fn from(cfg: &Cfg, automaton: Automaton) -> Self {
        let lasting = automaton
            .conflicts
            .iter()
            .find(|conflict| automaton.is_lasting(cfg, conflict, super::is_helper));
        let is_real = |&&Conflict { choices: [one, other], .. }: &&Conflict| {
            one.0 == other.0 || conflicts::knows_overlaps(cfg)
        };
        match (lasting.or(automaton.conflicts.iter().find(is_real)).copied(), automaton.looping) {
            (Some(conflict), _) => Self::Conflict(Box::new(automaton), conflict),
            (None, Some(rule)) => Self::Loop(rule),
            (None, None) => Self::TooBig,
        }
    }

    /// The rule to point at, and a message with an example, the ways to go on and a likely fix.
    pub fn explain(&self, cfg: &Cfg, analysis: &Analysis) -> (Option<RuleId>, String) {
        match self {
            Self::TooBig => (
                None,
                "the grammar's LR automaton is too big; split the grammar or simplify it"
                    .to_owned(),
            ),
            Self::Loop(rule) => {
                let name = &cfg[*rule].name;
                (
                    Some(*rule),
                    format!(
                        "`{name}` can start with itself without reading anything first; \
                    make what stands before the inner `{name}` read some input"
                    ),
                )
            }
            Self::Conflict(automaton, conflict) => {
                let exact = exact_version(cfg, analysis, automaton, conflict);
                let (automaton, conflict) =
                    exact.as_ref().map_or((&**automaton, conflict), |(a, c)| (a, c));
                Explainer { cfg, analysis, automaton }.conflict(conflict)
            }
        }
    }
}

/// The same conflict in states split on its lookaheads, so that the way there is a true example.
fn exact_version(
    cfg: &Cfg,
    analysis: &Analysis,
    automaton: &Automaton,
    conflict: &Conflict,
) -> Option<(Automaton, Conflict)> {
    let entries: Vec<usize> = automaton.starts.iter().map(|start| start.0).collect();
    let terminals = conflict.choices.map(|choice| choice.0);
    let split = build::build(cfg, analysis, &Items::new(cfg, analysis), &entries, &terminals)?;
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
    cfg: &'a Cfg,
    analysis: &'a Analysis,
    automaton: &'a Automaton,
}

impl Explainer<'_> {
    fn conflict(&self, conflict: &Conflict) -> (Option<RuleId>, String) {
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
            advice::fix(self.cfg, self.analysis, self.automaton, conflict),
        );
        let rule = |action| self.rule_of(self.automaton.item_of(action)?.0);
        (rule(other.1).or(rule(one.1)), message)
    }

    fn rule_of(&self, reduct: u32) -> Option<RuleId> {
        self.automaton.reducts[reduct as usize].rule
    }

    fn way(&self, (terminal, action): (TerminalId, Action)) -> String {
        let next = self.cfg.name_of(Symbol::Terminal(terminal));
        let Some((id, dot)) = self.automaton.item_of(action) else { return String::new() };
        let Some(rule) = self.rule_of(id) else { return "accept the input".to_owned() };
        let symbols = &self.automaton.reducts[id as usize].symbols;
        let mut names: Vec<&str> = symbols.iter().map(|&symbol| self.cfg.name_of(symbol)).collect();
        let name = &self.cfg[rule].name;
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
            action = states[state as usize].actions_on(terminal).next()?;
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
        let shortest = self.analysis.shortest_productions(self.cfg);
        let (mut words, mut pending) = (Vec::new(), symbols.to_vec());
        while let Some(symbol) = pending.pop() {
            match symbol {
                _ if words.len() == MAX_EXAMPLE_TERMINALS => {
                    words.push("…".to_owned());
                    break;
                }
                Symbol::Terminal(terminal) => words.push(self.sample(terminal)),
                Symbol::Rule(_) if self.analysis.is_nullable(symbol) => {}
                Symbol::Rule(rule) => pending.extend(
                    shortest[rule.index()].iter().flat_map(|&(_, id)| &self.cfg[id].symbols),
                ),
            }
        }
        words.retain(|word| !word.is_empty());
        words.reverse();
        words
    }

    fn sample(&self, terminal: TerminalId) -> String {
        if terminal == self.cfg.end_of_input() || self.cfg.pattern_of(terminal).is_gap() {
            return String::new();
        }
        let pattern = self.cfg.pattern_of(terminal);
        let text = pattern
            .dfa()
            .filter(|_| self.cfg.input != InputKind::Elements)
            .and_then(|dfa| dfa.sample());
        text.filter(|text| !text.contains(|c: char| c.is_control() || c.is_whitespace()))
            .unwrap_or_else(|| pattern.name.clone())
    }
}
