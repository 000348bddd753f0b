//! Warnings about grammars that work, but probably not as meant.

use super::names::Meaning;
use super::unwrapped;
use crate::analysis::{Analysis, components};
use crate::bits::Bits;
use crate::cfg::{RuleKind, Symbol};
use crate::diagnostic::{Diagnostic, Lint};
use crate::lower::Lowered;
use crate::notation::{Allows, RustParts};
use crate::surface::{Alternative, ExprKind, Span, Surface};
use rustc_hash::FxHashSet;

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

    /// Warns within the rule that holds `span`.
    fn warn_at(&mut self, lint: Lint, span: Span, message: String) {
        let after = self.surface.rules.partition_point(|rule| rule.name.span.start <= span.start);
        self.warn(lint, after.saturating_sub(1), span, message);
    }

    /// As in Rust, what a rule that may be unused uses counts as used.
    pub fn unused(&mut self, uses: &[Vec<Meaning>]) {
        let Surface { rules, tokens, any_start, .. } = self.surface;
        let is_root = |&rule: &usize| {
            let exempt = rules[rule].name.text.starts_with('_');
            let visible =
                self.parts.rules.get(rule).is_some_and(|parts| parts.visibility.is_some());
            rules[rule].public || visible || exempt || self.rule_allows(Lint::Unused, rule)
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

    /// `#[left]` and its kin on a level that has no operand.
    pub fn idle_associativity(&mut self) {
        for (place, rule) in self.surface.rules.iter().enumerate() {
            let name = &rule.name.text;
            let has_operand = |alternative: &Alternative| {
                let items = alternative.items.iter().map(|item| &unwrapped(&item.expr).kind);
                let mut symbols = items.filter(|kind| {
                    !matches!(kind, ExprKind::Empty | ExprKind::Span | ExprKind::Not(_))
                });
                let mut edges = [symbols.next(), symbols.next_back()].into_iter().flatten();
                edges.any(|edge| matches!(edge, ExprKind::Name(used, _) if used == name))
            };
            for level in rule.levels.iter().filter(|level| level.associativity.is_some()) {
                if let Some(first) = level.alternatives.first()
                    && !level.alternatives.iter().any(has_operand)
                {
                    let message = format!(
                        "precedence has no effect on this level, since no alternative starts or \
                         ends with `{name}`; write the operators here, as in `{name} \"+\" {name}`"
                    );
                    self.warn(Lint::Unused, place, first.span, message);
                }
            }
        }
    }

    /// `!a b`, where `b` matches only if `a` does.
    pub fn barred_terminals(&mut self, lowered: &Lowered) {
        let (cfg, mut seen) = (&lowered.cfg, FxHashSet::default());
        for production in &cfg.productions {
            for pair in production.symbols.windows(2) {
                if let [Symbol::Rule(guard), Symbol::Terminal(terminal)] = *pair
                    && let (Some(barred), next) = (cfg.guard_of(guard), cfg[terminal].pattern)
                    && seen.insert((barred, next))
                    && cfg.shadows(barred, next)
                {
                    let (barred, next) = (&cfg[barred].name, &cfg[next].name);
                    let message = format!(
                        "`!{barred} {next}` never matches, because {barred} matches wherever \
                         {next} does; remove the `!{barred}`, or make the two differ"
                    );
                    self.warn_at(
                        Lint::DerivesNothing,
                        lowered.origins[production.rule.index()].span,
                        message,
                    );
                }
            }
        }
    }

    pub fn nullable_repetition(&mut self, lowered: &Lowered, analysis: &Analysis) {
        let cfg = &lowered.cfg;
        for list in cfg.rule_ids().filter(|&rule| cfg[rule].kind == RuleKind::List) {
            let symbols = cfg.productions_of(list).flat_map(|id| &cfg[id].symbols);
            if symbols.into_iter().all(|&symbol| analysis.is_nullable(symbol)) {
                let span = lowered.origins[list.index()].span;
                let message = "this repeats something that can be empty, which gives infinitely \
                               many trees; make the item take some input";
                self.warn_at(Lint::NullableRepetition, span, message.to_owned());
            }
        }
    }
}
