//! Says why a grammar misses the fast path, in the grammar's own terms.

use super::items::Items;
use super::{Action, Automaton, Conflict, StateId, build};
use crate::analysis::Analysis;
use crate::cfg::{Cfg, InputKind, RuleId, RuleKind, Symbol, TerminalId};
use crate::pattern::PatternKind;
use std::collections::VecDeque;

const MAX_EXAMPLE_TERMINALS: usize = 60;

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
        match (lasting.or(automaton.conflicts.first()).copied(), automaton.looping) {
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

struct Explainer<'a> {
    cfg: &'a Cfg,
    analysis: &'a Analysis,
    automaton: &'a Automaton,
}

impl Explainer<'_> {
    fn conflict(&self, conflict: &Conflict) -> (Option<RuleId>, String) {
        let [one, other] = conflict.choices;
        let mut words = self.example(&self.path_to(conflict.state));
        words.push("•".to_owned());
        let samples = [one.0, other.0].map(|terminal| self.sample(terminal));
        words.extend(samples.into_iter().max_by_key(String::len).filter(|text| !text.is_empty()));
        let message = format!(
            "at the • in this input the parser has two ways to go on:\n    {}\n  1. {}\n  2. {}\nlikely fix: {}",
            words.join(" "),
            self.way(one),
            self.way(other),
            self.fix(conflict),
        );
        let rule = |action| self.rule_of(self.reduct_of(action)?.0);
        (rule(other.1).or(rule(one.1)), message)
    }

    fn rule_of(&self, reduct: u32) -> Option<RuleId> {
        self.automaton.reducts[reduct as usize].rule
    }

    /// The alternative that an action works on, and how much of it is read before the action.
    fn reduct_of(&self, action: Action) -> Option<(u32, usize)> {
        match action {
            Action::Reduce(id) => Some((id, self.automaton.reducts[id as usize].symbols.len())),
            Action::Shift(state) => {
                let kernel = &self.automaton.states[state as usize].kernel;
                kernel.first().map(|&(id, dot)| (id, dot as usize - 1))
            }
        }
    }

    fn way(&self, (terminal, action): (TerminalId, Action)) -> String {
        let next = self.cfg.name_of(Symbol::Terminal(terminal));
        let Some((id, dot)) = self.reduct_of(action) else { return String::new() };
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

    fn fix(&self, conflict: &Conflict) -> String {
        let [(one, first), (other, second)] = conflict.choices;
        let name = |terminal| self.cfg.name_of(Symbol::Terminal(terminal));
        if one != other {
            let kinds = [one, other].map(|terminal| &self.cfg.pattern_of(terminal).kind);
            let is_literal = |kind: &&PatternKind| {
                matches!(kind, PatternKind::Literal(_) | PatternKind::Caseless(_))
            };
            let (one, other) = (name(one), name(other));
            let is_regex =
                |place: usize| self.cfg.pattern_of(conflict.choices[place].0).regex().is_some();
            let advice = match kinds.each_ref().map(is_literal) {
                [true, false] if is_regex(1) => keyword_advice(one, other),
                [false, true] if is_regex(0) => keyword_advice(other, one),
                _ if self.cfg.input == InputKind::Elements => "only different literals and variants count as \
                    disjoint, so tell them apart in the pattern, or merge them and decide in the action".to_owned(),
                _ => format!("make them differ, or, if {one} should win, put `!{one}` before {other}"),
            };
            return format!("{one} and {other} can match at the same place; {advice}");
        }
        let cyclic = [first, second]
            .into_iter()
            .filter_map(|action| self.automaton.reduces_to(action))
            .find(|rule| self.analysis.cyclic.contains(rule.index()));
        if let Some(rule) = cyclic {
            return format!(
                "`{}` can derive itself and nothing else; break that cycle, or make a part of it read some input",
                self.cfg[rule].name
            );
        }
        let reduct =
            |action| self.reduct_of(action).map(|(id, _)| &self.automaton.reducts[id as usize]);
        let is_operand = |action, last: bool| {
            reduct(action).is_some_and(|reduct| {
                let edge = if last { reduct.symbols.last() } else { reduct.symbols.first() };
                let (Some(rule), Some(&edge)) = (reduct.rule, edge) else { return false };
                self.cfg[rule].kind != RuleKind::List
                    && self.cfg[rule].name == self.cfg.name_of(edge)
            })
        };
        let is_unit = |action| {
            is_operand(action, true) && reduct(action).is_some_and(|r| r.symbols.len() == 1)
        };
        if is_operand(second, true)
            && (is_operand(first, false) || is_unit(first) || is_unit(second))
        {
            "give the operators precedence: `>` between levels, and `#[left]` or `#[right]` to open each".to_owned()
        } else if matches!(first, Action::Shift(_)) {
            format!(
                "if the first way should always win, end the alternative of the second with `!{}`; \
                else let the two share more of their start, so that the choice comes later",
                name(one)
            )
        } else {
            "merge the two alternatives into one rule and tell them apart later, or in the action"
                .to_owned()
        }
    }

    /// The fewest symbols that lead from a start to `goal`.
    fn path_to(&self, goal: StateId) -> Vec<Symbol> {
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
        let mut path: Vec<Symbol> = steps.map(|(_, symbol)| symbol).collect();
        path.reverse();
        path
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

fn keyword_advice(literal: &str, regex: &str) -> String {
    format!(
        "if {literal} is a keyword, make {regex} a `#[word] token`; else put `!{literal}` before it"
    )
}
