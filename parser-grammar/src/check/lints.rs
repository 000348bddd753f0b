//! Warnings about grammars that work, but probably not as meant.

use super::names::Meaning;
use crate::analysis::{Analysis, components};
use crate::bits::Bits;
use crate::cfg::RuleKind;
use crate::diagnostic::{Diagnostic, Lint};
use crate::lower::Lowered;
use crate::notation::{Allows, RustParts};
use crate::surface::{Span, Surface};

pub(super) struct Lints<'a> {
    pub surface: &'a Surface,
    pub parts: &'a RustParts,
    pub found: &'a mut Vec<Diagnostic>,
}

impl Lints<'_> {
    fn allowed(&self, lint: Lint, own: Option<&Allows>) -> bool {
        own.into_iter().chain([&self.parts.allows]).any(|allows| allows.lints.contains(&lint))
    }

    fn rule_allows(&self, lint: Lint, rule: usize) -> bool {
        self.allowed(lint, self.parts.rules.get(rule).map(|parts| &parts.allows))
    }

    fn warn(&mut self, lint: Lint, rule: usize, span: Span, message: String) {
        if !self.rule_allows(lint, rule) {
            self.found.push(Diagnostic::lint(lint, span, message));
        }
    }

    /// As in Rust, what a rule that may be unused uses counts as used.
    pub fn unused(&mut self, uses: &[Vec<Meaning>]) {
        let Surface { rules, tokens, any_start, .. } = self.surface;
        let is_root = |&rule: &usize| {
            let exempt = rules[rule].name.text.starts_with('_');
            rules[rule].public || exempt || self.rule_allows(Lint::Unused, rule)
        };
        let mut pending: Vec<usize> = (0..rules.len()).filter(is_root).collect();
        if let (Some(first), true) = (rules.first(), pending.is_empty()) {
            let message =
                "no rule has a visibility, so nothing can be parsed; put `pub` before one";
            return self.warn(Lint::Unused, 0, first.name.span, message.to_owned());
        }
        let (mut used_rules, mut used_tokens) = (Bits::new(rules.len()), Bits::new(tokens.len()));
        while let Some(rule) = pending.pop() {
            if used_rules.insert(rule) {
                for &meaning in &uses[rule] {
                    match meaning {
                        Meaning::Rule(used) => pending.push(used),
                        Meaning::Token(used) => drop(used_tokens.insert(used)),
                        Meaning::Parameter(_) => {}
                    }
                }
            }
        }
        let fix =
            if *any_start { "use it or remove it" } else { "use it, remove it or make it `pub`" };
        for (i, rule) in rules.iter().enumerate().filter(|&(i, _)| !used_rules.contains(i)) {
            let message = format!("the rule `{}` is never used; {fix}", rule.name.text);
            self.warn(Lint::Unused, i, rule.name.span, message);
        }
        // A `#[word]` token makes keywords even if no rule names it.
        for (i, token) in tokens.iter().enumerate().filter(|(_, token)| !token.word) {
            let name = &token.name.text;
            let exempt =
                name.starts_with('_') || self.allowed(Lint::Unused, self.parts.tokens.get(i));
            if !exempt && !used_tokens.contains(i) {
                let message = format!("the token `{name}` is never used; use it or remove it");
                self.found.push(Diagnostic::lint(Lint::Unused, token.name.span, message));
            }
        }
    }

    /// Names only the causes: the cycles of barren rules that lead to no other barren rule.
    pub fn derives_nothing(&mut self, lowered: &Lowered, analysis: &Analysis) {
        let (cfg, definitions) = (&lowered.cfg, self.surface.rules.len());
        let is_barren = |rule: &usize| !analysis.productive.contains(*rule);
        let mut edges = vec![Vec::new(); cfg.rules.len()];
        for production in cfg.productions.iter().filter(|p| is_barren(&p.rule.index())) {
            let callees = production.symbols.iter().filter_map(|s| Some(s.rule()?.index()));
            edges[production.rule.index()].extend(callees.filter(is_barren));
        }
        let definition = |rule: usize| lowered.origins[rule].definition;
        let named = analysis.productive.iter().filter(|&r| cfg.rules[r].kind == RuleKind::Named);
        let mut settled = Bits::of(definitions, named.filter_map(definition));
        // The variants that precedence makes of one rule stand or fall together.
        let mut previous = vec![None; definitions];
        for rule in 0..edges.len() {
            let source = definition(rule).filter(|&source| !settled.contains(source));
            if let Some(sibling) = source.and_then(|source| previous[source].replace(rule)) {
                edges[rule].push(sibling);
                edges[sibling].push(rule);
            }
        }
        let component = components(&edges);
        let leaves = |&rule: &usize| edges[rule].iter().any(|&to| component[to] != component[rule]);
        let echoes = Bits::of(edges.len(), (0..edges.len()).filter(leaves).map(|r| component[r]));
        let is_cause = |&rule: &usize| !edges[rule].is_empty() && !echoes.contains(component[rule]);
        for rule in (0..edges.len()).filter(is_cause).filter_map(definition) {
            if settled.insert(rule) {
                let name = &self.surface.rules[rule].name;
                let message = format!(
                    "the rule `{}` derives nothing, because its recursion never ends; add an \
                     alternative that does not lead back to it",
                    name.text
                );
                self.warn(Lint::DerivesNothing, rule, name.span, message);
            }
        }
    }

    pub fn nullable_repetition(&mut self, lowered: &Lowered, analysis: &Analysis) {
        let cfg = &lowered.cfg;
        for list in cfg.rule_ids().filter(|&rule| cfg[rule].kind == RuleKind::List) {
            let symbols = cfg.productions_of(list).flat_map(|id| &cfg[id].symbols);
            if symbols.into_iter().all(|&symbol| analysis.is_nullable(symbol)) {
                let span = lowered.origins[list.index()].span;
                let after =
                    self.surface.rules.partition_point(|rule| rule.name.span.start <= span.start);
                let message = "this repeats something that can be empty, which gives infinitely \
                               many trees; make the item take some input";
                self.warn(
                    Lint::NullableRepetition,
                    after.saturating_sub(1),
                    span,
                    message.to_owned(),
                );
            }
        }
    }
}
