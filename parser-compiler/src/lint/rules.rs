//! Rules and levels that are never used, derive nothing, or repeat nothing.

use super::levels::Lints;
use crate::automata::components;
use crate::check::{Meaning, Uses};
use crate::surface::{Alternative, ExprKind, Lint, Surface};
use spinney_compiled::{Bits, RuleKind};

impl Lints<'_> {
    /// As in Rust, what a rule that may be unused uses counts as used.
    pub(super) fn unused(&mut self, uses: &Uses) {
        let Surface { rules, tokens, any_start, .. } = self.surface;
        let is_root = |&rule: &usize| {
            let exempt = rules[rule].name.text.starts_with('_');
            let visible =
                self.parts.rules.get(rule).is_some_and(|parts| parts.visibility.is_some());
            rules[rule].public
                || visible
                || exempt
                || self.severity(Lint::Unused, self.levels_of(rule)).is_none()
        };
        let mut pending = Vec::from_iter((0..rules.len()).filter(is_root).map(Meaning::Rule));
        if let (Some(first), true) = (rules.first(), pending.is_empty()) {
            let message =
                "no rule has a visibility, so nothing can be parsed; put `pub` before one";
            return self.warn(Lint::Unused, self.levels_of(0), first.name.span, message.to_owned());
        }
        let (mut used_rules, mut used_tokens) = (Bits::new(rules.len()), Bits::new(tokens.len()));
        // A `#[word]` token makes keywords even if no rule names it.
        let is_exempt = |&token: &usize| {
            let is_allowed = self.severity(Lint::Unused, self.parts.tokens.get(token)).is_none();
            tokens[token].word || tokens[token].name.text.starts_with('_') || is_allowed
        };
        pending.extend((0..tokens.len()).filter(is_exempt).map(Meaning::Token));
        pending.extend(uses.tokens[tokens.len()..].iter().flatten());
        while let Some(meaning) = pending.pop() {
            match meaning {
                Meaning::Rule(rule) if used_rules.insert(rule) => pending.extend(&uses.rules[rule]),
                Meaning::Token(token) if used_tokens.insert(token) => {
                    pending.extend(&uses.tokens[token])
                }
                _ => {}
            }
        }
        let fix =
            if *any_start { "use it or remove it" } else { "use it, remove it or make it `pub`" };
        for (i, rule) in rules.iter().enumerate().filter(|&(i, _)| !used_rules.contains(i)) {
            let message = format!("the rule `{}` is never used; {fix}", rule.name.text);
            self.warn(Lint::Unused, self.levels_of(i), rule.name.span, message);
        }
        for (i, token) in tokens.iter().enumerate().filter(|&(i, _)| !used_tokens.contains(i)) {
            let message =
                format!("the token `{}` is never used; use it or remove it", token.name.text);
            self.warn(Lint::Unused, self.parts.tokens.get(i), token.name.span, message);
        }
    }

    /// Names only the causes: the cycles of barren rules that lead to no other barren rule.
    pub(super) fn derives_nothing(&mut self) {
        let (lowered, analysis) = (self.lowered, &self.lowered.grammar.analysis);
        let (grammar, definitions) = (&lowered.grammar, self.surface.rules.len());
        let is_barren = |rule: &usize| !analysis.productive.contains(*rule);
        let mut edges = vec![Vec::new(); grammar.rules.len()];
        for production in grammar.productions.iter().filter(|p| is_barren(&p.rule.index())) {
            let callees = production.symbols.iter().filter_map(|s| Some(s.rule()?.index()));
            edges[production.rule.index()].extend(callees.filter(is_barren));
        }
        let definition = |rule: usize| lowered.origins[rule].definition;
        let named = analysis
            .productive
            .iter()
            .filter(|&r| matches!(grammar.rules[r].kind, RuleKind::Named | RuleKind::Unlabelled));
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
                self.warn(Lint::DerivesNothing, self.levels_of(rule), name.span, message);
            }
        }
    }

    /// `#[left]` and its kin on a level that has no operand.
    pub(super) fn idle_associativity(&mut self) {
        for (place, rule) in self.surface.rules.iter().enumerate() {
            let name = &rule.name.text;
            let has_operand = |alternative: &Alternative| {
                let items =
                    alternative.items.iter().map(|item| match &item.expr.unwrapped().kind {
                        ExprKind::Tight(operand) => &operand.unwrapped().kind,
                        kind => kind,
                    });
                let mut symbols = items.filter(|kind| {
                    !matches!(kind, ExprKind::Empty | ExprKind::Span | ExprKind::Guard(..))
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
                    self.warn(Lint::Unused, self.levels_of(place), first.span, message);
                }
            }
        }
    }

    pub(super) fn nullable_repetition(&mut self) {
        let (lowered, analysis) = (self.lowered, &self.lowered.grammar.analysis);
        let grammar = &lowered.grammar;
        for list in grammar.rule_ids().filter(|&rule| grammar[rule].kind == RuleKind::List) {
            let symbols = grammar.productions_of(list).flat_map(|id| &grammar[id].symbols);
            if symbols.into_iter().all(|&symbol| analysis.is_nullable(symbol)) {
                let span = lowered.origins[list.index()].span;
                let message = "this repeats something that can be empty, which gives infinitely \
                               many trees; make the item take some input";
                self.warn_at(Lint::NullableRepetition, span, message.to_owned());
            }
        }
    }
}
