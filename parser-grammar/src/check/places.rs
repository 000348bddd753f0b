//! Where bindings, `@` and `!` may stand.

use super::names::{Meaning, Names};
use super::{unwrapped, visit, visit_expr};
use crate::diagnostic::Diagnostic;
use crate::notation::RustParts;
use crate::surface::{Alternative, Expr, ExprKind, Item, Text};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) fn check(names: &Names, parts: &RustParts, found: &mut Vec<Diagnostic>) {
    for alternative in names.surface.rules.iter().flat_map(|rule| rule.alternatives()) {
        check_bindings(alternative, parts, found);
        alternative.items.iter().for_each(|item| check_span_item(item, found));
    }
    check_negations(names, found);
}

fn check_bindings(alternative: &Alternative, parts: &RustParts, found: &mut Vec<Diagnostic>) {
    let mut seen = FxHashSet::default();
    for item in &alternative.items {
        let Some(Text { text, span }) = &item.binding else { continue };
        let message = if matches!(unwrapped(&item.expr).kind, ExprKind::Not(_)) {
            format!("`!` matches no input and has no value; remove `{text}:`")
        } else if text != "_" && !seen.insert(text) {
            format!("`{text}` is bound twice in this alternative; rename one")
        } else if parts.state.as_ref().is_some_and(|state| state.name.text == *text) {
            format!("`{text}` is the name of the `state`; give this value another")
        } else {
            continue;
        };
        found.push(Diagnostic::error(*span, message));
    }
}

fn check_span_item(item: &Item, found: &mut Vec<Diagnostic>) {
    if matches!(item.expr.kind, ExprKind::Span) {
        if item.binding.is_none() {
            let message = "`@` needs a name for the alternative's span; write `span:@`";
            found.push(Diagnostic::error(item.expr.span, message));
        }
        return;
    }
    visit_expr(&item.expr, &mut |expr| {
        if matches!(expr.kind, ExprKind::Span) {
            let message =
                "`@` is the span of a whole alternative; write `span:@` as an item of its own";
            found.push(Diagnostic::error(expr.span, message));
        }
    });
}

/// Follows each `!X` back through the calls that fill in `X`.
fn check_negations(names: &Names, found: &mut Vec<Diagnostic>) {
    let rules = &names.surface.rules;
    // Each expression that must be a terminal, with its rule and the parameter that it fills.
    let mut pending: Vec<(&Expr, usize, Option<_>)> = Vec::new();
    let mut arguments: FxHashMap<(usize, usize), Vec<(&Expr, usize)>> = FxHashMap::default();
    for (caller, rule) in rules.iter().enumerate() {
        visit(rule, &mut |expr| match &expr.kind {
            ExprKind::Not(item) => pending.push((item, caller, None)),
            ExprKind::Name(name, given) if !given.is_empty() => {
                let Some(Meaning::Rule(callee)) = names.meaning(name, rule) else { return };
                for (place, argument) in given.iter().enumerate() {
                    arguments.entry((callee, place)).or_default().push((argument, caller));
                }
            }
            _ => {}
        });
    }
    while let Some((expr, within, filled)) = pending.pop() {
        match &unwrapped(expr).kind {
            ExprKind::Terminal(_) | ExprKind::Span => continue,
            ExprKind::Name(name, _) => match names.meaning(name, &rules[within]) {
                None | Some(Meaning::Token(_)) => continue,
                Some(Meaning::Parameter(place)) => {
                    let given = arguments.remove(&(within, place)).into_iter().flatten();
                    pending
                        .extend(given.map(|(expr, caller)| (expr, caller, Some((within, place)))));
                    continue;
                }
                Some(Meaning::Rule(_)) => {}
            },
            _ => {}
        }
        let message = match filled {
            None => "`!` takes one terminal; write a literal, a regex, a token or a pattern, and \
                     `!a !b` to rule out several"
                .to_owned(),
            Some((rule, place)) => format!(
                "`{}` puts its `{}` after `!`, which takes one terminal; pass a literal, a regex, \
                 a token or a pattern",
                rules[rule].name.text, rules[rule].params[place].text
            ),
        };
        found.push(Diagnostic::error(expr.span, message));
    }
}
