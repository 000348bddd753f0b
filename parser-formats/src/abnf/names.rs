//! ABNF's names: any letter case, `=/`, and the core rules.

use super::core_rules::CORE_RULES;
use super::pages::without_page_breaks;
use super::syntax::{Definition, definitions};
use crate::rules::{Rules, alternative};
use rustc_hash::FxHashMap;
use spinney_compiler::surface::{
    Diagnostic, Expr, ExprKind, Lint, LintLevels, Parsed, RuleParts, Span,
};

pub fn parse(text: &str) -> Parsed {
    let mut rules = Rules::default();
    let text = without_page_breaks(text);
    let own = definitions(&text, &mut rules.parsed.diagnostics);
    let core = definitions(CORE_RULES, &mut Vec::new());
    let mut names = Names { own: FxHashMap::default(), core: &core, used: Vec::new() };
    for Definition { name, span, .. } in own.iter().filter(|definition| !definition.adds) {
        if names.own.insert(name.to_ascii_lowercase(), name).is_some() {
            let message = format!(
                "the rule `{name}` is defined twice (letter case does not count); write `=/` to \
                 add alternatives, or rename one"
            );
            rules.parsed.diagnostics.push(Diagnostic::error(*span, message));
        }
    }
    for Definition { name, span, .. } in own.iter().filter(|definition| definition.adds) {
        names.own.entry(name.to_ascii_lowercase()).or_insert_with(|| {
            let message = format!("`=/` adds to a rule, but `{name}` is not defined; write `=`");
            rules.parsed.diagnostics.push(Diagnostic::error(*span, message));
            name
        });
    }
    for Definition { name, span, mut alternatives, .. } in own {
        alternatives.iter_mut().flatten().for_each(|expr| names.resolve(expr, None));
        let key = name.to_ascii_lowercase();
        let alternatives = alternatives.into_iter().map(|exprs| alternative(exprs, span));
        rules.alternatives(&key, names.own[&key], span).extend(alternatives);
    }
    let (own_rules, mut added) = (rules.parsed.surface.rules.len(), 0);
    while let Some(&(definition, span)) = names.used.get(added) {
        let alternatives = names.core_body(definition, span).into_iter();
        let name = definition.name;
        rules
            .alternatives(name, name, span)
            .extend(alternatives.map(|exprs| alternative(exprs, span)));
        added += 1;
    }
    // A core rule that only unused rules use is nothing that the author could remove.
    let lints = LintLevels { own: vec![(Lint::Unused, None)], ..LintLevels::default() };
    rules.parsed.rust.rules.resize(own_rules, RuleParts::default());
    rules.parsed.rust.rules.resize(own_rules + added, RuleParts { lints, ..RuleParts::default() });
    rules.parsed
}

struct Names<'a> {
    /// The file's rules by their names in lower case, as their definitions spell them.
    own: FxHashMap<String, &'a str>,
    core: &'a [Definition<'a>],
    /// The core rules in use, each with the first place in the file that needs it.
    used: Vec<(&'a Definition<'a>, Span)>,
}

impl Names<'_> {
    /// A core rule's alternatives, which have no place in the file but that of their `user`.
    fn core_body(&mut self, definition: &Definition, user: Span) -> Vec<Vec<Expr>> {
        let mut alternatives = definition.alternatives.clone();
        alternatives.iter_mut().flatten().for_each(|expr| self.resolve(expr, Some(user)));
        alternatives
    }

    /// Spells each name as its definition does. `user` is given within a core rule.
    fn resolve(&mut self, expr: &mut Expr, user: Option<Span>) {
        expr.span = user.unwrap_or(expr.span);
        match &mut expr.kind {
            ExprKind::Name(name, _) => {
                let core = self.core.iter().find(|core| core.name.eq_ignore_ascii_case(name));
                match (self.own.get(&name.to_ascii_lowercase()), core) {
                    // The file has taken the name, so the core rule's meaning is written out.
                    (Some(_), Some(core)) if user.is_some() => {
                        expr.kind = ExprKind::Group(self.core_body(core, expr.span));
                    }
                    (Some(&own), _) => own.clone_into(name),
                    (None, Some(core)) => {
                        core.name.clone_into(name);
                        if self.used.iter().all(|(used, _)| used.name != core.name) {
                            self.used.push((core, expr.span));
                        }
                    }
                    (None, None) => {}
                }
            }
            ExprKind::Optional(item)
            | ExprKind::Repeat { item, .. }
            | ExprKind::Counted { item, .. } => {
                self.resolve(item, user);
            }
            ExprKind::Group(alternatives) => {
                alternatives.iter_mut().flatten().for_each(|expr| self.resolve(expr, user));
            }
            _ => {}
        }
    }
}
