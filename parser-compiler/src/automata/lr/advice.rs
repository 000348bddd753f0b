//! The likely fix for a conflict.

use super::candidate::{Candidate, Conflict};
use crate::automata::scanners::{Overlap, Overlaps, shadows};
use spinney_compiled::{
    Action, CompiledGrammar, InputKind, PatternId, PatternKind, Reduct, RuleKind, Symbol,
    TerminalId,
};

pub(super) fn fix(grammar: &CompiledGrammar, automaton: &Candidate, conflict: &Conflict) -> String {
    let [(one, first), (other, second)] = conflict.choices;
    if one != other {
        return for_terminals(grammar, [one, other]);
    }
    let mut reduced = [first, second].into_iter().filter_map(|action| automaton.reduces_to(action));
    if let Some(rule) = reduced.find(|rule| grammar.analysis.cyclic.contains(rule.index())) {
        return format!(
            "`{}` can derive itself and nothing else; break that cycle, or make a part of it read some input",
            grammar[rule].name
        );
    }
    let reducts = [first, second]
        .map(|action| automaton.item_of(action).map(|(id, _)| &automaton.reducts[id as usize]));
    let shifts = matches!(first, Action::Shift(_));
    if let [Some(first), Some(second)] = reducts
        && let Some(fix) = for_operators(grammar, first, second)
            .or_else(|| for_doubles(grammar, first, second, shifts))
    {
        fix
    } else if shifts {
        format!(
            "if the first way should always win, end the alternative of the second with `!{}`; \
             else let the two share more of their start, so that the choice comes later",
            grammar.name_of(Symbol::Terminal(one))
        )
    } else {
        "merge the two alternatives into one rule and tell them apart later, or in the action"
            .to_owned()
    }
}

fn for_terminals(grammar: &CompiledGrammar, terminals: [TerminalId; 2]) -> String {
    let [one, other] = terminals.map(|terminal| grammar[terminal].pattern);
    let orders = [(one, other), (other, one)];
    let keyword = orders.into_iter().find(|&(literal, regex)| {
        matches!(grammar[literal].kind, PatternKind::Literal(_) | PatternKind::Caseless(_))
            && matches!(grammar[regex].kind, PatternKind::Regex(_) | PatternKind::Token(_))
    });
    let advice = if grammar.input == InputKind::Elements {
        "only different literals and variants count as disjoint, so tell them apart in the \
         pattern, or merge them and decide in the action"
            .to_owned()
    } else if is_split(grammar, one, other) {
        "if the longer should win, put `#![longest_match]` at the top".to_owned()
    } else if let Some((literal, regex)) = keyword {
        let (literal, regex) = (&grammar[literal].name, &grammar[regex].name);
        format!(
            "if {literal} is a keyword, make {regex} a `#[word] token`; else put `!{literal}` before it"
        )
    } else if let Some((winner, loser)) = orders.into_iter().find(|&(a, b)| !shadows(grammar, a, b))
    {
        let (winner, loser) = (&grammar[winner].name, &grammar[loser].name);
        format!("make them differ, or, if {winner} should win, put `!{winner}` before {loser}")
    } else {
        "change one so that no text matches both, or merge them and decide in the action".to_owned()
    };
    format!(
        "{} and {} can match at the same place; {advice}",
        grammar[one].name, grammar[other].name
    )
}

/// Whether `longest_match` would leave only one of the two.
fn is_split(grammar: &CompiledGrammar, one: PatternId, other: PatternId) -> bool {
    let takes_part = |id: PatternId| {
        !matches!(grammar[id].kind, PatternKind::Range(..) | PatternKind::Gap(..))
            && grammar[id].rivals.is_empty()
    };
    takes_part(one)
        && takes_part(other)
        && matches!(Overlaps::new(grammar).between(one, other), Overlap::Nested(_))
}

/// If `second` ends with an operand that `first` could take instead.
fn for_operators(grammar: &CompiledGrammar, first: &Reduct, second: &Reduct) -> Option<String> {
    let own_name = |reduct: &Reduct| {
        reduct
            .rule
            .filter(|&rule| grammar[rule].kind != RuleKind::List)
            .map(|rule| &*grammar[rule].name)
    };
    let name = |symbol: Option<&Symbol>| symbol.map(|&symbol| grammar.name_of(symbol));
    let is_unit = |reduct: &Reduct| {
        reduct.symbols.len() == 1 && own_name(reduct) == name(reduct.symbols.first())
    };
    let operand = name(second.symbols.last())?;
    if name(first.symbols.first()) != Some(operand) && !is_unit(first) && !is_unit(second) {
        None
    } else if grammar.has_precedence(operand) {
        Some(format!(
            "precedence limits `{operand}` only as the very first or last item of its own \
             alternatives, on a level with `#[left]`, `#[right]` or `#[nonassoc]`; write groups, \
             options and other rules out as such alternatives, and put `#[tight]` before a use in the \
             middle of an operator"
        ))
    } else {
        (own_name(second) == Some(operand)).then(|| {
            "give the operators precedence: `>` between levels, and `#[left]` or `#[right]` to open each"
                .to_owned()
        })
    }
}

/// If the same thing is written twice.
fn for_doubles(
    grammar: &CompiledGrammar,
    first: &Reduct,
    second: &Reduct,
    shifts: bool,
) -> Option<String> {
    let rule = &grammar[first.rule.filter(|_| first.rule == second.rule)?];
    if rule.kind == RuleKind::List && first.symbols != second.symbols {
        Some(format!(
            "`{}` can follow itself when all that stands between is empty; keep one of the two, \
             or move one inside the optional part between them",
            rule.name
        ))
    } else {
        (!shifts
            && first.symbols == second.symbols
            && first.recipe.len() == first.symbols.len() + 1)
            .then(|| {
                format!("two alternatives of `{}` match the same; keep one of them", rule.name)
            })
    }
}
