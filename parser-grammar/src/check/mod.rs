//! From a surface grammar to a lowered one, with every error and warning about it.

mod lints;
mod names;
mod places;
mod swallowed;
mod terminals;

use crate::analysis::Analysis;
use crate::diagnostic::{self, Diagnostic};
use crate::lower::{Lowered, lower};
use crate::notation::{Parsed, RustParts};
use crate::surface::{Expr, ExprKind, RuleDef, Surface};

/// Validates, lowers and lints `surface`. A front end without `parts` passes the default.
///
/// The diagnostics are in the source's order. Warnings come only when there is no error.
pub fn compile(surface: &Surface, parts: &RustParts) -> (Lowered, Vec<Diagnostic>) {
    let mut found = Vec::new();
    let names = names::Names::new(surface, &mut found);
    let uses = names.check_uses(parts, &mut found);
    places::check(&names, parts, &mut found);
    terminals::check(surface, &mut found);

    let lowered = lower(surface);
    found.extend(lowered.errors.iter().cloned());
    let analysis = Analysis::new(&lowered.cfg);
    swallowed::check(surface, &lowered, &mut found);
    check_first(surface, &lowered, &analysis, &mut found);

    let intact = parts.lost_names.is_empty() && parts.rules.iter().all(|rule| !rule.broken);
    if intact && !found.iter().any(Diagnostic::is_error) {
        let mut lints = lints::Lints { surface, parts, found: &mut found };
        lints.unused(&uses);
        lints.derives_nothing(&lowered, &analysis);
        lints.idle_associativity();
        lints.barred_terminals(&lowered);
        lints.nullable_repetition(&lowered, &analysis);
    }
    diagnostic::tidy(&mut found);
    (lowered, found)
}

/// [`compile`], with the parser's diagnostics included.
pub fn compile_parsed(parsed: &Parsed) -> (Lowered, Vec<Diagnostic>) {
    let (lowered, mut found) = compile(&parsed.surface, &parsed.rust);
    found.extend(parsed.diagnostics.iter().cloned());
    diagnostic::tidy(&mut found);
    (lowered, found)
}

fn check_first(
    surface: &Surface,
    lowered: &Lowered,
    analysis: &Analysis,
    found: &mut Vec<Diagnostic>,
) {
    for definition in analysis.cyclic.iter().filter_map(|rule| lowered.origins[rule].definition) {
        let RuleDef { name, first: Some(span), .. } = &surface.rules[definition] else { continue };
        let message = format!(
            "`{}` can derive itself, so it has no first derivation; remove `#[first]`, or the cycle",
            name.text
        );
        found.push(Diagnostic::error(*span, message));
    }
}

/// Visits every expression of `rule`, outer ones first, in the source's order.
fn visit<'a>(rule: &'a RuleDef, visitor: &mut impl FnMut(&'a Expr)) {
    for item in rule.alternatives().flat_map(|alternative| &alternative.items) {
        visit_expr(&item.expr, visitor);
    }
}

fn visit_expr<'a>(expr: &'a Expr, visitor: &mut impl FnMut(&'a Expr)) {
    visitor(expr);
    for child in expr.children() {
        visit_expr(child, visitor);
    }
}

/// `expr` without the brackets that only wrap it.
fn unwrapped(mut expr: &Expr) -> &Expr {
    while let ExprKind::Group(alternatives) = &expr.kind
        && let [items] = &alternatives[..]
        && let [only] = &items[..]
    {
        expr = only;
    }
    expr
}
