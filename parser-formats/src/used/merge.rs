//! Adds one file's rules, tokens and `skip`s to a macro's grammar.

use super::octets::fit_to_bytes;
use crate::dialect::Dialect;
use rustc_hash::{FxHashMap, FxHashSet};
use spinney_compiled::InputKind;
use spinney_compiler::surface::{
    Diagnostic, Expr, ExprKind, Lint, LintLevels, Parsed, RuleParts, Span, Surface, Text,
};

/// The spans of `file` move up by `offset`.
pub fn merge(parsed: &mut Parsed, mut file: Parsed, dialect: Dialect, offset: usize) {
    let moved = |span: Span| Span { start: span.start + offset, end: span.end + offset };
    let (names, is_bytes) =
        (new_names(&parsed.surface, &file.surface), parsed.surface.input == InputKind::Bytes);
    let new_name =
        |name: &str| names.get(name).map_or_else(|| identifier(name), |new| new.0.clone());
    let is_replaced = |name: &Text| names.get(&name.text).is_some_and(|new| new.1);
    let renamed = |name: &Text| Text { text: new_name(&name.text), span: moved(name.span) };
    let mut adopt = |expr: &mut Expr| {
        expr.span = moved(expr.span);
        match &mut expr.kind {
            ExprKind::Name(name, _) => *name = new_name(name),
            ExprKind::Terminal(terminal) if is_bytes => fit_to_bytes(terminal, dialect),
            _ => {}
        }
    };
    keep_own_diagnostics(parsed, &mut file, &is_replaced);
    let placed = |found: Diagnostic| Diagnostic { span: moved(found.span), related: None, ..found };
    for found in file.diagnostics.into_iter().map(placed) {
        if found.is_error() {
            parsed.give_up_on_file(found)
        } else {
            parsed.diagnostics.push(found)
        }
    }
    parsed.rust.lost_names.extend(file.rust.lost_names.iter().map(|name| identifier(name)));

    // The macro's author cannot mend what lints would say of a published grammar.
    let quiet = Lint::ALL.into_iter().filter(|&lint| lint != Lint::Ambiguous);
    let lints = LintLevels { own: quiet.map(|lint| (lint, None)).collect(), rust: Vec::new() };
    let (lexicon, mut settings) = (parsed.surface.lexicons.len(), file.surface.lexicons.remove(0));
    for mut rule in file.surface.rules.into_iter().filter(|rule| !is_replaced(&rule.name)) {
        (rule.name, rule.public, rule.lexicon) = (renamed(&rule.name), false, lexicon);
        rule.params = rule.params.iter().map(renamed).collect();
        rule.first = rule.first.map(moved);
        for alternative in rule.levels.iter_mut().flat_map(|level| &mut level.alternatives) {
            alternative.span = moved(alternative.span);
            alternative.items.iter_mut().for_each(|item| item.expr.edit_all(&mut adopt));
        }
        parsed.surface.rules.push(rule);
        parsed.rust.rules.push(RuleParts { lints: lints.clone(), ..RuleParts::default() });
    }
    file.surface.tokens.retain(|token| !is_replaced(&token.name));
    for token in file.surface.tokens.iter_mut().chain(&mut settings.skips) {
        (token.name, token.lexicon) = (renamed(&token.name), lexicon);
        token.body.edit_all(&mut adopt);
    }
    parsed.surface.tokens.append(&mut file.surface.tokens);
    parsed.rust.tokens.resize(parsed.surface.tokens.len(), lints);
    parsed.surface.lexicons.push(settings);
}

fn identifier(name: &str) -> String {
    name.replace(['-', ' '], "_")
}

/// The names that `surface` defines, each with its lexicon.
fn definitions(surface: &Surface) -> impl Iterator<Item = (&str, usize)> {
    let rules = surface.rules.iter().map(|rule| (&*rule.name.text, rule.lexicon));
    rules.chain(surface.tokens.iter().map(|token| (&*token.name.text, token.lexicon)))
}

/// What each definition of `file` is called in the macro, and whether the macro replaces it. A name
/// that an earlier file has, as two ABNF files have the core rules, gets a number.
fn new_names(grammar: &Surface, file: &Surface) -> FxHashMap<String, (String, bool)> {
    let own = FxHashSet::from_iter(definitions(grammar).filter(|it| it.1 == 0).map(|it| it.0));
    let mut taken = FxHashSet::from_iter(definitions(grammar).map(|it| it.0.to_owned()));
    let name = |(old, _): (&str, usize)| {
        let (stem, mut number) = (identifier(old), 1);
        let (mut new, is_replaced) = (stem.clone(), own.contains(&*stem));
        while !is_replaced && !taken.insert(new.clone()) {
            number += 1;
            new = format!("{stem}_{number}");
        }
        (old.to_owned(), (new, is_replaced))
    };
    definitions(file).map(name).collect()
}

/// Drops the reader's warnings about rules that are replaced, and those that the macro allows or
/// could not allow.
fn keep_own_diagnostics(parsed: &Parsed, file: &mut Parsed, is_replaced: &dyn Fn(&Text) -> bool) {
    let replaced = file.surface.rules.iter().filter(|rule| is_replaced(&rule.name));
    let replaced = Vec::from_iter(replaced.flat_map(|rule| rule.alternatives()).map(|it| it.span));
    file.diagnostics.retain(|found| {
        let is_wanted = found.lint.is_some_and(|lint| parsed.rust.lints.of(lint) != Some(None));
        let is_gone =
            replaced.iter().any(|span| (span.start..span.end).contains(&found.span.start));
        found.is_error() || is_wanted && !is_gone
    });
}
