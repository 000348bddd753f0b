//! Where bindings, `@` and `#[tight]` may stand.

use crate::surface::{
    Alternative, Diagnostic, Expr, ExprKind, Item, RuleDef, RustParts, Surface, Text,
};
use rustc_hash::FxHashSet;

pub(crate) fn check_places(surface: &Surface, parts: &RustParts, found: &mut Vec<Diagnostic>) {
    for rule in &surface.rules {
        for alternative in rule.alternatives() {
            check_bindings(alternative, parts, found);
            alternative.items.iter().for_each(|item| check_span_item(item, found));
        }
        rule.expressions().into_iter().for_each(|expr| check_tight(expr, Some(rule), found));
    }
    for token in surface.tokens_and_skips() {
        refuse_spans(&token.body, found);
        token.expressions().into_iter().for_each(|expr| check_tight(expr, None, found));
    }
}

fn check_bindings(alternative: &Alternative, parts: &RustParts, found: &mut Vec<Diagnostic>) {
    let mut seen = FxHashSet::default();
    for item in &alternative.items {
        let Some(Text { text, span }) = &item.binding else { continue };
        let message = if let ExprKind::Guard(_, wanted) = item.expr.unwrapped().kind {
            format!(
                "`{}` matches no input and has no value; remove `{text}:`",
                if wanted { '&' } else { '!' }
            )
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
    refuse_spans(&item.expr, found);
}

fn refuse_spans(expr: &Expr, found: &mut Vec<Diagnostic>) {
    if matches!(expr.kind, ExprKind::Span) {
        let message =
            "`@` is the span of a whole alternative; write `span:@` as an item of its own";
        found.push(Diagnostic::error(expr.span, message));
    }
    expr.children().into_iter().for_each(|child| refuse_spans(child, found));
}

fn check_tight(expr: &Expr, within: Option<&RuleDef>, found: &mut Vec<Diagnostic>) {
    let ExprKind::Tight(item) = &expr.kind else { return };
    let message = match (within, &item.unwrapped().kind) {
        (Some(rule), ExprKind::Name(name, _))
            if *name == rule.name.text && rule.has_precedence() =>
        {
            return;
        }
        (Some(rule), ExprKind::Name(name, _)) if *name == rule.name.text => format!(
            "`{name}` has no precedence levels, so none is tighter; separate its levels with `>`, or remove `#[tight]`"
        ),
        (Some(rule), _) => format!(
            "`#[tight]` goes before a use of the rule within its own alternatives; write `#[tight] {}`, or remove it",
            rule.name.text
        ),
        (None, _) => "a token has no precedence levels; remove `#[tight]`".to_owned(),
    };
    found.push(Diagnostic::error(item.span, message));
}
