//! Removes the conflicts that come only of how the automaton was made.

use super::build::build;
use super::candidate::{Candidate, Conflict};
use super::conflicts::knows_overlaps;
use super::items::Items;
use spinney_compiled::{
    Action, Automaton, Bits, CompiledGrammar, ProductionId, Rule, RuleId, RuleKind, Symbol,
};

/// How often conflicts may lead to more helper rules being written out in place.
const INLINING_ROUNDS: usize = 6;

/// How many times as many states may be spent on conflicts, if others remain anyway.
const MAX_GROWTH: usize = 2;

/// What keeps a grammar off the fast path.
#[derive(Clone, Debug)]
pub(crate) enum Obstacle {
    /// The automaton exceeds its limits.
    TooBig,
    /// This rule derives itself, or starts with itself after something that can be empty.
    Loop(RuleId),
    /// The automaton has conflicts, of which this is the one to show.
    Conflict(Box<Candidate>, Conflict),
}

/// An automaton for the entries of `lalr` without conflicts, or why there is none.
pub(crate) fn determinised(
    grammar: &CompiledGrammar,
    lalr: Option<&Candidate>,
) -> Result<Automaton, Obstacle> {
    let lalr = lalr.ok_or(Obstacle::TooBig)?;
    // Rules that name a list go last, and only if that helps, so that conflicts keep their names.
    with_inlined(grammar, lalr, is_helper).or_else(|obstacle| match &obstacle {
        Obstacle::Conflict(automaton, conflict)
            if conflict.choices.iter().any(|choice| {
                automaton.reduces_to(choice.1).is_some_and(|rule| names_a_list(grammar, rule))
            }) =>
        {
            with_inlined(grammar, lalr, is_helper_or_list).or(Err(obstacle))
        }
        _ => Err(obstacle),
    })
}

fn with_inlined(
    grammar: &CompiledGrammar,
    lalr: &Candidate,
    may_inline: MayInline,
) -> Result<Automaton, Obstacle> {
    let (mut items, mut current) = (Items::new(grammar), lalr.clone());
    for _ in 0..INLINING_ROUNDS {
        if current.looping.is_some() || lasting(grammar, &current, may_inline).is_some() {
            return Err(obstacle(grammar, current));
        }
        match inlined(grammar, &current, &mut items, may_inline) {
            Some(Some(inlined)) => current = inlined,
            Some(None) => return Err(obstacle(grammar, current)),
            None => break,
        }
    }
    if !current.conflicts.is_empty() {
        current = split(grammar, &items, &current).unwrap_or(current);
    }
    if current.conflicts.is_empty() {
        Ok(current.automaton)
    } else {
        Err(obstacle(grammar, current))
    }
}

/// The automaton with its states split on the lookaheads in conflict. It is far smaller than the
/// canonical one, and has the same conflicts.
fn split(grammar: &CompiledGrammar, items: &Items, current: &Candidate) -> Option<Candidate> {
    let mut disputed = Vec::new();
    for Conflict { choices: [one, other], .. } in &current.conflicts {
        disputed.extend([one.0, other.0]);
    }
    build(grammar, items, &current.entries(), &disputed)
}

/// The automaton with the helpers in conflict written out, unless that is too big; none if there
/// is nothing more to write out.
fn inlined(
    grammar: &CompiledGrammar,
    current: &Candidate,
    items: &mut Items,
    may_inline: MayInline,
) -> Option<Option<Candidate>> {
    let choices = current.conflicts.iter().flat_map(|conflict| conflict.choices);
    let helpers = choices.filter_map(|(_, action)| {
        current.reduces_to(action).filter(|&rule| may_inline(grammar, rule))
    });
    let helpers = Bits::of(grammar.rules.len(), helpers.map(RuleId::index));
    (!helpers.is_empty() && items.inline(&helpers))
        .then(|| build(grammar, items, &current.entries(), &[]))
}

/// For entries that cannot be rid of conflicts: an automaton with as few as comes cheaply, so that
/// a parser seldom has to look ahead. The `deterministic` entries are left with none.
pub(super) fn with_fewer_conflicts(
    grammar: &CompiledGrammar,
    lalr: &Candidate,
    deterministic: &[usize],
) -> Option<Automaton> {
    let (mut items, mut current) = (Items::new(grammar), lalr.clone());
    for _ in 0..INLINING_ROUNDS {
        let mut more = items.clone();
        match inlined(grammar, &current, &mut more, is_helper_or_list) {
            Some(Some(next)) if next.states.len() <= MAX_GROWTH * lalr.states.len() => {
                (items, current) = (more, next)
            }
            _ => break,
        }
    }
    let keeps_promise = |automaton: &Candidate| {
        deterministic.iter().all(|&entry| unsettled_states(automaton, entry).0 == 0)
    };
    if keeps_promise(&current) {
        return Some(current.automaton);
    }
    Some(split(grammar, &items, &current).filter(keeps_promise)?.automaton)
}

/// Of the states that `entry` reaches: how many have a conflict, and how many there are.
pub(super) fn unsettled_states(automaton: &Automaton, entry: usize) -> (usize, usize) {
    let (mut seen, mut pending) =
        (Bits::new(automaton.states.len()), Vec::from_iter(automaton.start(entry)));
    let (mut unsettled, mut states) = (0, 0);
    while let Some(id) = pending.pop() {
        if seen.insert(id as usize) {
            let state = &automaton.states[id as usize];
            (unsettled, states) = (unsettled + usize::from(!state.settled), states + 1);
            pending.extend(state.transitions.iter().map(|transition| transition.1));
        }
    }
    (unsettled, states)
}

fn obstacle(grammar: &CompiledGrammar, automaton: Candidate) -> Obstacle {
    let is_real = |&Conflict { choices: [one, other], .. }: &Conflict| {
        one.0 == other.0 || knows_overlaps(grammar)
    };
    let shown = lasting(grammar, &automaton, is_helper).or(automaton
        .conflicts
        .iter()
        .copied()
        .find(is_real));
    match (shown, automaton.looping) {
        (Some(conflict), _) => Obstacle::Conflict(Box::new(automaton), conflict),
        (None, Some(rule)) => Obstacle::Loop(rule),
        (None, None) => Obstacle::TooBig,
    }
}

/// Merging states never makes a shift/reduce conflict on one terminal, so splitting cannot mend one.
fn lasting(
    grammar: &CompiledGrammar,
    automaton: &Candidate,
    may_inline: MayInline,
) -> Option<Conflict> {
    automaton.conflicts.iter().copied().find(|conflict| {
        let [(one, first), (other, second)] = conflict.choices;
        one == other
            && matches!(first, Action::Shift(_))
            && !automaton.reduces_to(second).is_some_and(|rule| may_inline(grammar, rule))
    })
}

/// Which rules may be written out in place. They must run no action, which would then run late,
/// and have no condition, which would be lost.
type MayInline = fn(&CompiledGrammar, RuleId) -> bool;

fn is_helper(grammar: &CompiledGrammar, rule: RuleId) -> bool {
    matches!(grammar[rule].kind, RuleKind::Helper | RuleKind::Star)
        && grammar[rule].condition.is_none()
}

fn is_helper_or_list(grammar: &CompiledGrammar, rule: RuleId) -> bool {
    is_helper(grammar, rule) || names_a_list(grammar, rule)
}

/// Whether the rule is like `names ::= name ++ ","`.
fn names_a_list(grammar: &CompiledGrammar, rule: RuleId) -> bool {
    let Rule { kind, has_action, productions, condition, label, .. } = &grammar[rule];
    let is_list = |symbols: &[Symbol]| matches!(symbols, &[Symbol::Rule(list)] if grammar[list].kind == RuleKind::List);
    *kind == RuleKind::Named
        && !has_action
        && condition.is_none()
        && label.is_none()
        && productions.len() == 1
        && is_list(&grammar[ProductionId(productions.start)].symbols)
}
