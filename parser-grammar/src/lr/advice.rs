//! The likely fix for a conflict.

use super::{Action, Automaton, Conflict, Reduct};
use crate::analysis::Analysis;
use crate::cfg::{Cfg, InputKind, RuleKind, Symbol, TerminalId};
use crate::pattern::PatternKind;

pub(super) fn fix(
    cfg: &Cfg,
    analysis: &Analysis,
    automaton: &Automaton,
    conflict: &Conflict,
) -> String {
    let [(one, first), (other, second)] = conflict.choices;
    if one != other {
        return for_terminals(cfg, [one, other]);
    }
    let mut reduced = [first, second].into_iter().filter_map(|action| automaton.reduces_to(action));
    if let Some(rule) = reduced.find(|rule| analysis.cyclic.contains(rule.index())) {
        return format!(
            "`{}` can derive itself and nothing else; break that cycle, or make a part of it read some input",
            cfg[rule].name
        );
    }
    let reducts = [first, second]
        .map(|action| automaton.item_of(action).map(|(id, _)| &automaton.reducts[id as usize]));
    let shifts = matches!(first, Action::Shift(_));
    if let [Some(first), Some(second)] = reducts
        && let Some(fix) =
            for_operators(cfg, first, second).or_else(|| for_doubles(cfg, first, second, shifts))
    {
        fix
    } else if shifts {
        format!(
            "if the first way should always win, end the alternative of the second with `!{}`; \
             else let the two share more of their start, so that the choice comes later",
            cfg.name_of(Symbol::Terminal(one))
        )
    } else {
        "merge the two alternatives into one rule and tell them apart later, or in the action"
            .to_owned()
    }
}

fn for_terminals(cfg: &Cfg, terminals: [TerminalId; 2]) -> String {
    let [one, other] = terminals.map(|terminal| cfg[terminal].pattern);
    let orders = [(one, other), (other, one)];
    let keyword = orders.into_iter().find(|&(literal, regex)| {
        matches!(cfg[literal].kind, PatternKind::Literal(_) | PatternKind::Caseless(_))
            && matches!(cfg[regex].kind, PatternKind::Regex(_))
    });
    let advice = if cfg.input == InputKind::Elements {
        "only different literals and variants count as disjoint, so tell them apart in the \
         pattern, or merge them and decide in the action"
            .to_owned()
    } else if let Some((literal, regex)) = keyword {
        let (literal, regex) = (&cfg[literal].name, &cfg[regex].name);
        format!(
            "if {literal} is a keyword, make {regex} a `#[word] token`; else put `!{literal}` before it"
        )
    } else if let Some((winner, loser)) = orders.into_iter().find(|&(a, b)| !cfg.shadows(a, b)) {
        let (winner, loser) = (&cfg[winner].name, &cfg[loser].name);
        format!("make them differ, or, if {winner} should win, put `!{winner}` before {loser}")
    } else {
        "change one so that no text matches both, or merge them and decide in the action".to_owned()
    };
    format!("{} and {} can match at the same place; {advice}", cfg[one].name, cfg[other].name)
}

/// If `second` ends with an operand that `first` could take instead.
fn for_operators(cfg: &Cfg, first: &Reduct, second: &Reduct) -> Option<String> {
    let own_name = |reduct: &Reduct| {
        reduct.rule.filter(|&rule| cfg[rule].kind != RuleKind::List).map(|rule| &*cfg[rule].name)
    };
    let name = |symbol: Option<&Symbol>| symbol.map(|&symbol| cfg.name_of(symbol));
    let is_unit = |reduct: &Reduct| {
        reduct.symbols.len() == 1 && own_name(reduct) == name(reduct.symbols.first())
    };
    let operand = name(second.symbols.last())?;
    if name(first.symbols.first()) != Some(operand) && !is_unit(first) && !is_unit(second) {
        None
    } else if cfg.has_precedence(operand) {
        Some(format!(
            "precedence limits `{operand}` only as the very first or last item of its own \
             alternatives, on a level with `#[left]`, `#[right]` or `#[nonassoc]`; write groups, \
             options and other rules out as such alternatives, and use a tighter rule in the \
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
fn for_doubles(cfg: &Cfg, first: &Reduct, second: &Reduct, shifts: bool) -> Option<String> {
    let rule = &cfg[first.rule.filter(|_| first.rule == second.rule)?];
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
