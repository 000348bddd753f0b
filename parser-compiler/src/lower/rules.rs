//! The rules of the source, with one nonterminal for each context in which they are used.

use super::levels::Resolved;
use super::lowered::Meaning;
use super::state::{Context, Draft, Lowering, MAX_INSTANCES, MAX_SIZE, Pending, Place};
use super::terms::{Scope, Term, TermId};
use spinney_compiled::{RuleId, RuleKind, Symbol};

impl Lowering<'_> {
    /// The nonterminal for `term`, which is a rule or a `#[tight]` use of one, called from `outer`.
    pub(super) fn call(&mut self, term: TermId, outer: Context) -> Option<Symbol> {
        let (called, loosest) = match self.terms.facts[term].term {
            Term::Tight(called, level) => (called, Some(level)),
            _ => (term, None),
        };
        let Term::Rule(definition, args) = &self.terms.facts[called].term else { return None };
        let (definition, source) = (*definition, &self.surface.rules[*definition]);
        let may_change = self.skipping_matters() && outer.place != Place::Token;
        let inner = Context {
            skipping: source.skipping.filter(|_| may_change).unwrap_or(outer.skipping),
            muted: outer.muted
                && (!args.is_empty() || source.lexicon != 0 || self.active.contains(definition)),
            first: source.first.is_some(),
            ..outer
        };
        if inner == outer {
            self.reached.insert(definition);
            if source.has_precedence() {
                return Some(self.with_levels(called, inner, &source.levels, loosest));
            }
            let kind = if source.unlabelled { RuleKind::Unlabelled } else { RuleKind::Named };
            let rule = self.declare(called, kind, inner);
            self.pending.push_back((rule, Pending::Plain(called, inner)));
            return Some(Symbol::Rule(rule));
        }
        let called = self.symbol(term, inner);
        let Some(gap) = self.lexicon.gap.filter(|_| inner.skipping != outer.skipping) else {
            return Some(called);
        };
        // One wrapper for each nonterminal, whatever else differs between its callers.
        let plain = Context { skipping: outer.skipping, ..inner };
        if plain != outer {
            return Some(self.symbol(term, plain));
        }
        let skip = self.skipper(gap);
        let draft = if inner.skipping {
            Draft::new([skip, called], Meaning::Pick(vec![1]))
        } else {
            self.unskipped.extend(called.rule().filter(|_| inner.lexicon == 0));
            Draft::new([called, skip], Meaning::Pick(vec![0]))
        };
        Some(self.helper(term, RuleKind::Helper, plain, vec![draft]))
    }

    pub(super) fn define_pending(&mut self) {
        while let Some((rule, pending)) = self.pending.pop_front() {
            let instances = self.terms.instances.len();
            match pending {
                _ if self.size > MAX_SIZE
                    || instances > self.surface.rules.len() + MAX_INSTANCES =>
                {
                    self.overflow.get_or_insert(self.out.origins[rule.index()].span);
                }
                Pending::Plain(term, context) => self.define_plain(rule, term, context),
                Pending::Variant(operators, bounds) => self.define_variant(rule, operators, bounds),
            }
        }
    }

    fn define_plain(&mut self, rule: RuleId, term: TermId, context: Context) {
        let mut drafts = Vec::new();
        for Resolved { terms, meaning, weight, span, .. } in self.alternatives(term) {
            let symbols = self.sequence(&terms, context);
            drafts.extend(symbols.map(|symbols| Draft {
                symbols,
                meaning,
                weight,
                span: Some(span),
            }));
        }
        self.define(rule, context, drafts);
    }

    /// The alternatives of a term that is a rule.
    pub(super) fn alternatives(&mut self, term: TermId) -> Vec<Resolved> {
        let (facts, mut alternatives) = (&self.terms.facts[term], Vec::new());
        let (Term::Rule(definition, args), Some(instance)) = (facts.term.clone(), facts.instance)
        else {
            return alternatives;
        };
        let source = &self.surface.rules[definition];
        for (level, group) in source.levels.iter().enumerate() {
            let scope = Scope { params: &source.params, args: &args, level };
            for written in &group.alternatives {
                let items = Vec::from_iter(
                    written.items.iter().map(|item| self.terms.resolve(&item.expr, scope)),
                );
                let (terms, slots) = self.without_empties(&items);
                let meaning =
                    Meaning::Alternative { instance, alternative: alternatives.len(), slots };
                let (weight, span) = (written.weight.unwrap_or(1.0), written.span);
                alternatives.push(Resolved { level, terms, meaning, weight, span });
            }
        }
        alternatives
    }

    /// The terminals that one of `pending` derives alone, the rules on the way, and whether they
    /// derive nothing else.
    pub(super) fn single_terminals(
        &mut self,
        mut pending: Vec<TermId>,
    ) -> (Vec<TermId>, Vec<usize>, bool) {
        let (mut seen, mut terminals, mut rules) =
            (rustc_hash::FxHashSet::default(), Vec::new(), Vec::new());
        let mut is_all = true;
        while let Some(term) = pending.pop() {
            let is_new = seen.insert(term) && seen.len() <= MAX_INSTANCES;
            let alternatives = match self.terms.facts[term].term.clone() {
                Term::Terminal(_) | Term::Token(_) => {
                    terminals.extend(is_new.then_some(term));
                    continue;
                }
                Term::Covered(item) if is_new => vec![vec![item]],
                Term::Group(alternatives) if is_new => {
                    alternatives.into_iter().map(|it| it.0).collect()
                }
                Term::Rule(definition, _) if is_new => {
                    let source = &self.surface.rules[definition];
                    is_all &= source.when.is_none();
                    rules.push(definition);
                    self.alternatives(term).into_iter().map(|it| it.terms).collect()
                }
                _ => vec![Vec::new()],
            };
            for terms in alternatives {
                is_all &= terms.len() == 1;
                pending.extend(terms.first().filter(|_| terms.len() == 1));
            }
        }
        (terminals, rules, is_all)
    }

    /// The items that are symbols, and each item's place among those.
    pub(super) fn without_empties(&self, items: &[TermId]) -> (Vec<TermId>, Vec<Option<usize>>) {
        let mut kept = Vec::new();
        let slots = items.iter().map(|&item| {
            (self.terms.facts[item].term != Term::Empty).then(|| {
                kept.push(item);
                kept.len() - 1
            })
        });
        let slots = slots.collect();
        (kept, slots)
    }

    /// The symbols of an alternative, unless the context leaves it out.
    pub(super) fn sequence(&mut self, terms: &[TermId], context: Context) -> Option<Vec<Symbol>> {
        let without = context.without.filter(|_| terms.len() == 1);
        if without.is_some_and(|ban| self.bans[ban].contains(&terms[0])) {
            return None;
        }
        Some(terms.iter().map(|&term| self.symbol(term, Context { without, ..context })).collect())
    }
}
