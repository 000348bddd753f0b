//! Finds the states in which the input that comes next cannot choose one action.
//!
//! Besides two actions on one terminal, that happens when different terminals match at one
//! place. If one match is shorter, and nothing that may follow it can continue as the longer one
//! does, the shorter is a dead end: then there is no conflict, and the longest match wins.

use super::candidate::{Conflict, actions};
use crate::automata::scanners::{MAX_SEARCH, Overlap, Overlaps, distinct_bytes, state_after};
use rustc_hash::{FxHashMap, FxHashSet};
use spinney_compiled::{
    Action, Automaton, Bits, CompiledGrammar, DEAD, Dfa, DfaState, InputKind, PatternId,
    PatternKind, StateId, Symbol, TerminalId,
};

/// The most pairs of terminals that are compared. Past it every state counts as in conflict.
const MAX_PAIRS: usize = 2_000_000;

/// If not, a conflict between different terminals is only assumed.
pub(super) fn knows_overlaps(grammar: &CompiledGrammar) -> bool {
    grammar.input == InputKind::Words || grammar.terminals.len().pow(2) / 2 <= MAX_PAIRS
}

pub(super) fn find(grammar: &CompiledGrammar, automaton: &mut Automaton) -> Vec<Conflict> {
    let mut finder = Finder::new(grammar, automaton);
    let states = 0..automaton.states.len() as StateId;
    let conflicts: Vec<Vec<Conflict>> = states.map(|state| finder.conflicts_in(state)).collect();
    for (state, conflicts) in automaton.states.iter_mut().zip(&conflicts) {
        state.settled = conflicts.is_empty();
    }
    conflicts.concat()
}

struct Finder<'a> {
    grammar: &'a CompiledGrammar,
    automaton: &'a Automaton,
    tables: Overlaps<'a>,
    /// For each terminal, the later ones that it may overlap; none if there are too many pairs.
    overlapping: Option<Vec<Vec<(TerminalId, Overlap)>>>,
    /// For each symbol, the states that it leads to.
    entered_by: FxHashMap<Symbol, Vec<StateId>>,
    followers: FxHashMap<(TerminalId, Action), Bits>,
    verdicts: FxHashMap<(TerminalId, TerminalId, Bits), bool>,
}

impl<'a> Finder<'a> {
    fn new(grammar: &'a CompiledGrammar, automaton: &'a Automaton) -> Self {
        let tables = Overlaps::new(grammar);
        let overlapping_of = |one: TerminalId| {
            let later = grammar.terminal_ids().skip(one.index() + 1);
            let overlaps = later
                .map(|other| (other, tables.between(grammar[one].pattern, grammar[other].pattern)));
            overlaps.filter(|(_, overlap)| *overlap != Overlap::Never).collect()
        };
        let overlapping = knows_overlaps(grammar).then(|| match grammar.input {
            InputKind::Words => vec![Vec::new(); grammar.terminals.len()],
            _ => grammar.terminal_ids().map(overlapping_of).collect(),
        });
        let mut entered_by: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let mut seen = Bits::new(automaton.states.len());
        for &(symbol, target) in automaton.states.iter().flat_map(|state| &state.transitions) {
            if seen.insert(target as usize) {
                entered_by.entry(symbol).or_default().push(target);
            }
        }
        Self {
            grammar,
            automaton,
            tables,
            overlapping,
            entered_by,
            followers: FxHashMap::default(),
            verdicts: FxHashMap::default(),
        }
    }

    fn conflicts_in(&mut self, state: StateId) -> Vec<Conflict> {
        let source = &self.automaton.states[state as usize];
        if source.transitions.is_empty() && source.reductions.len() == 1 {
            return Vec::new();
        }
        let actions = actions(source);
        let mut conflicts: Vec<Conflict> = (actions.windows(2))
            .filter(|pair| pair[0].0 == pair[1].0 || self.overlapping.is_none())
            .map(|pair| Conflict { state, choices: [pair[0], pair[1]] })
            .collect();
        let Some(overlapping) = self.overlapping.take() else { return conflicts };
        for &one in &actions {
            for (rival, overlap) in overlapping.get(one.0.index()).into_iter().flatten() {
                for other in source.actions_on(*rival).into_iter().map(|action| (*rival, action)) {
                    if one.1 != other.1 && self.compete(one, other, overlap) {
                        conflicts.push(Conflict { state, choices: [one, other] });
                    }
                }
            }
        }
        self.overlapping = Some(overlapping);
        conflicts
    }

    fn compete(
        &mut self,
        one: (TerminalId, Action),
        other: (TerminalId, Action),
        overlap: &Overlap,
    ) -> bool {
        if self.is_guarded_against(one.1, other.0) || self.is_guarded_against(other.1, one.0) {
            return false;
        }
        match overlap {
            Overlap::Never => false,
            Overlap::Tie => true,
            Overlap::Nested([one_ends, other_ends]) => {
                self.shorter_survives(one, other.0, one_ends)
                    || self.shorter_survives(other, one.0, other_ends)
            }
        }
    }

    fn is_guarded_against(&self, action: Action, terminal: TerminalId) -> bool {
        let Action::Reduce(reduct) = action else { return false };
        let rule = self.automaton.reducts[reduct as usize].rule;
        rule.and_then(|rule| self.grammar.guard_of(rule))
            .is_some_and(|guard| guard.barred.contains(terminal.index()))
    }

    /// The terminals that may come next once `action` has led to `terminal` being read.
    fn followers(&mut self, terminal: TerminalId, action: Action) -> Bits {
        if let Some(known) = self.followers.get(&(terminal, action)) {
            return known.clone();
        }
        let mut followers = Bits::new(self.grammar.terminals.len() + 1);
        let (mut pending, mut seen) = (vec![action], FxHashSet::default());
        while let Some(action) = pending.pop() {
            match action {
                _ if !seen.insert(action) => {}
                Action::Shift(target) => self.add_lookaheads(target, &mut followers),
                Action::Reduce(reduct) => {
                    let rule = self.automaton.reducts[reduct as usize].rule;
                    let targets = rule.and_then(|rule| self.entered_by.get(&Symbol::Rule(rule)));
                    for &target in targets.into_iter().flatten() {
                        pending.extend(self.automaton.states[target as usize].actions_on(terminal));
                    }
                }
            }
        }
        self.followers.insert((terminal, action), followers.clone());
        followers
    }

    fn add_lookaheads(&self, state: StateId, set: &mut Bits) {
        let state = &self.automaton.states[state as usize];
        for (symbol, _) in &state.transitions {
            if let Symbol::Terminal(terminal) = symbol {
                set.insert(terminal.index());
            }
        }
        for (_, on) in &state.reductions {
            set.union(on);
        }
    }

    /// Whether a parse can go on after `shorter` over text with which `longer` matches too.
    fn shorter_survives(
        &mut self,
        shorter: (TerminalId, Action),
        longer: TerminalId,
        ends: &[(DfaState, DfaState)],
    ) -> bool {
        if ends.is_empty() {
            return false;
        }
        let key = (shorter.0, longer, self.followers(shorter.0, shorter.1));
        if let Some(&known) = self.verdicts.get(&key) {
            return known;
        }
        let verdict = self.can_go_on(shorter.0, longer, &key.2, ends);
        self.verdicts.insert(key, verdict);
        verdict
    }

    fn can_go_on(
        &self,
        shorter: TerminalId,
        longer: TerminalId,
        followers: &Bits,
        ends: &[(DfaState, DfaState)],
    ) -> bool {
        let (own, other) = (self.grammar[shorter].pattern, self.grammar[longer].pattern);
        let Some(mut rivals) = self.tables.exact(own).zip(self.tables.outline(other)) else {
            return true;
        };
        let mut ends = ends.to_vec();
        // A keyword does not end where its word matches more, so the word is what runs on.
        let mut words =
            self.grammar[own].rivals.iter().filter_map(|&rival| self.tables.exact(rival));
        if let Some((word, state)) = words.find_map(|word| {
            Some((
                word,
                state_after(word, &self.grammar[own]).filter(|&state| word.accepts(state))?,
            ))
        }) {
            rivals.0 = word;
            ends.iter_mut().for_each(|end| end.0 = state);
        }
        let mut pending: Vec<_> =
            ends.into_iter().map(|states| (states, shorter, followers.clone())).collect();
        let mut seen = FxHashSet::default();
        while let Some((states, last, followers)) = pending.pop() {
            let terminals =
                followers.iter().map(TerminalId::new).filter(|&t| t != self.grammar.end_of_input());
            let next = terminals.map(|terminal| (self.grammar[terminal].pattern, terminal));
            for (pattern, terminal) in next.chain(self.grammar[last].skip.map(|gap| (gap, last))) {
                let Some(ends) = self.read_along(rivals, states, pattern) else { return true };
                for states in ends.into_iter().filter(|&states| seen.insert((states, terminal))) {
                    let mut followers = Bits::new(self.grammar.terminals.len() + 1);
                    for &state in
                        self.entered_by.get(&Symbol::Terminal(terminal)).into_iter().flatten()
                    {
                        self.add_lookaheads(state, &mut followers);
                    }
                    pending.push((states, terminal, followers));
                }
            }
        }
        false
    }

    /// Reads `pattern` while the longer rival runs on and the shorter does not match again. Gives
    /// the rivals' states where `pattern` may end, or none if the longer may match by then.
    fn read_along(
        &self,
        rivals: (&Dfa, &Dfa),
        states: (DfaState, DfaState),
        pattern: PatternId,
    ) -> Option<Vec<(DfaState, DfaState)>> {
        let (shorter, longer) = rivals;
        let first_bytes = self.grammar[pattern].first_bytes.to_vec();
        let is_layout = matches!(self.grammar[pattern].kind, PatternKind::Layout(_));
        // This spares the search for each keyword after each other one, where a word just runs on.
        let is_dead_end = |&byte: &u8| {
            longer.next(states.1, byte) == DEAD || shorter.accepts(shorter.next(states.0, byte))
        };
        if !is_layout && first_bytes.iter().all(is_dead_end) {
            return Some(Vec::new());
        }
        if let PatternKind::Gap(parts, _) = &self.grammar[pattern].kind {
            // A gap's parts may repeat, so anything short of a dead end counts as a risk.
            let is_dead = |&part: &PatternId| {
                self.read_along(rivals, states, part).is_some_and(|ends| ends.is_empty())
            };
            return parts.iter().all(is_dead).then(Vec::new);
        }
        let own = self.tables.outline(pattern)?;
        let bytes = distinct_bytes(&[shorter, longer, own]);
        let (mut pending, mut seen) = (vec![(states.0, states.1, own.start)], FxHashSet::default());
        let mut ends = Vec::new();
        while let Some((a, b, c)) = pending.pop() {
            for &byte in &bytes {
                let (a, b, c) = (shorter.next(a, byte), longer.next(b, byte), own.next(c, byte));
                if shorter.accepts(a) || b == DEAD || c == DEAD || !seen.insert((a, b, c)) {
                    continue;
                }
                if longer.accepts(b) || seen.len() > MAX_SEARCH {
                    return None;
                }
                ends.extend(own.accepts(c).then_some((a, b)));
                pending.push((a, b, c));
            }
        }
        Some(ends)
    }
}
