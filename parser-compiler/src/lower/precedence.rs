//! Precedence levels as plain rules.
//!
//! An operator is *left-open* if it starts with an operand, and *right-open* if it ends with
//! one. A tree is kept if, at every operator, each right-open operator down the right edge of
//! its left operand and each left-open operator down the left edge of its right operand binds
//! tighter than it, or as tightly where associativity allows. Looking down the whole edge is
//! what lets a loose prefix operator stand to the right of a tight infix one and then take all
//! that follows.
//!
//! So the rule gets one variant for each pair of bounds on its two edges. A variant only chooses
//! a *run* of neighbouring alternatives, which keeps the source's order and shares the
//! alternatives between variants.

use super::levels::{Bounds, Clash, Form, Operators, Resolved, Run};
use super::lowered::Meaning;
use super::state::{Context, Draft, Lowering, Pending};
use super::terms::{Term, TermId};
use crate::surface::{Associativity, Level};
use spinney_compiled::{RuleId, RuleKind, Symbol};
use std::rc::Rc;

impl Lowering<'_> {
    /// The variant of the rule `term` that allows the levels up to `loosest`, or all.
    pub(super) fn with_levels(
        &mut self,
        term: TermId,
        context: Context,
        levels: &[Level],
        loosest: Option<usize>,
    ) -> Symbol {
        let id = self.operator_ids.get(&(term, context)).copied().unwrap_or_else(|| {
            let table = self.table(term, levels);
            self.operators.push((Rc::new(table), context));
            self.operator_ids.insert((term, context), self.operators.len() - 1);
            self.operators.len() - 1
        });
        let loosest = loosest.unwrap_or(levels.len());
        let bounds = Bounds { left: loosest, right: loosest, juxtaposed: false };
        self.variant(id, self.operators[id].0.normal(bounds))
    }

    fn table(&mut self, term: TermId, levels: &[Level]) -> Operators {
        let alternatives = self.alternatives(term);
        let mut runs: Vec<Run> = Vec::new();
        for (i, alternative) in alternatives.iter().enumerate() {
            let form = self.form(term, alternative, levels[alternative.level].associativity);
            match runs.last_mut() {
                Some(run) if run.form == form => run.alternatives.end = i + 1,
                _ => runs.push(Run { alternatives: i..i + 1, form }),
            }
        }
        let clash = self.clash(term, &runs, &alternatives);
        Operators { term, alternatives, runs, clash }
    }

    pub(super) fn define_variant(&mut self, variant: RuleId, id: usize, bounds: Bounds) {
        let drafts = (0..self.operators[id].0.runs.len())
            .filter_map(|run| self.run_rule(id, run, bounds))
            .map(|run| Draft::new([run], Meaning::Pick(vec![0])))
            .collect();
        self.define(variant, self.operators[id].1, drafts);
    }

    /// The places of an alternative's left and right operands. Guards do not hide one.
    fn operands(&self, own: TermId, terms: &[TermId]) -> (Option<usize>, Option<usize>) {
        let counts = |&term: &TermId| !matches!(self.terms.facts[term].term, Term::Guard(..));
        let is_own = |&place: &usize| {
            terms[place] == own
                || matches!(self.terms.facts[terms[place]].term, Term::Tight(rule, _) if rule == own)
        };
        (
            terms.iter().position(counts).filter(is_own),
            terms.iter().rposition(counts).filter(is_own),
        )
    }

    fn form(
        &self,
        own: TermId,
        alternative: &Resolved,
        associativity: Option<Associativity>,
    ) -> Form {
        let (left, right) = self.operands(own, &alternative.terms);
        let level = alternative.level + 1;
        let bound = |side| if associativity.is_none_or(|a| a == side) { level } else { level - 1 };
        let bare = left.is_some() && left == right;
        Form {
            level: if bare || left.or(right).is_none() { 0 } else { level },
            left: left.filter(|_| !bare).map(|_| bound(Associativity::Left)),
            right: right.filter(|_| !bare).map(|_| bound(Associativity::Right)),
            bare,
            juxtaposition: left.is_some_and(|left| right == Some(left + 1)),
        }
    }

    fn clash(&mut self, own: TermId, runs: &[Run], alternatives: &[Resolved]) -> Option<Clash> {
        runs.iter().find(|run| run.form.juxtaposition)?;
        let infixes: Vec<Vec<TermId>> = (alternatives.iter())
            .filter_map(|alternative| match self.operands(own, &alternative.terms) {
                (Some(left), Some(right)) if left + 1 < right => {
                    Some(alternative.terms[left + 1..right].to_vec())
                }
                _ => None,
            })
            .collect();
        let singles = infixes.iter().filter(|infix| infix.len() == 1).map(|infix| infix[0]);
        let (terminals, ..) = self.single_terminals(singles.collect());
        self.bans.push(terminals.into_iter().collect());
        let has_prefix = runs.iter().any(|run| run.form.left.is_none() && run.form.right.is_some());
        has_prefix.then_some(Clash { infixes, ban: self.bans.len() - 1 })
    }

    /// The rule for a run's alternatives within `bounds`, if those allow it.
    fn run_rule(&mut self, id: usize, place: usize, bounds: Bounds) -> Option<Symbol> {
        let (table, context) = self.operators[id].clone();
        let Run { alternatives, form } = table.runs[place].clone();
        if form.left.is_some() && form.level > bounds.left
            || form.right.is_some() && form.level > bounds.right
        {
            return None;
        }
        let left = if form.bare {
            Some(bounds)
        } else {
            form.left.map(|right| table.normal(Bounds { right, ..bounds }))
        };
        let juxtaposed = form.juxtaposition && table.clash.is_some();
        let right =
            form.right.map(|left| table.normal(Bounds { left, right: bounds.right, juxtaposed }));
        let restricted = bounds.juxtaposed && left.is_none() && right.is_some();
        let key = (id, (place, left, right, restricted));
        if let Some(&known) = self.runs.get(&key) {
            return Some(known);
        }
        let operands = [left, right].map(|bounds| bounds.map(|bounds| self.variant(id, bounds)));
        let drafts = (table.alternatives[alternatives].iter())
            .filter_map(|alternative| {
                self.operator((&table, context), alternative, operands, restricted)
            })
            .collect();
        let rule = self.helper(table.term, RuleKind::Operators, context, drafts);
        self.runs.insert(key, rule);
        Some(rule)
    }

    fn operator(
        &mut self,
        (table, context): (&Operators, Context),
        alternative: &Resolved,
        operands: [Option<Symbol>; 2],
        restricted: bool,
    ) -> Option<Draft> {
        let terms = &alternative.terms;
        let (left, right) = self.operands(table.term, terms);
        let mut symbols = self.sequence(terms, context)?;
        for (place, operand) in [left, right].into_iter().zip(operands) {
            // A `#[tight]` operand is within tighter bounds already.
            if let (Some(place), Some(operand)) = (place, operand)
                && terms[place] == table.term
            {
                symbols[place] = operand;
            }
        }
        if let (Some(clash), Some(right), true) = (&table.clash, right, restricted) {
            if clash.infixes.iter().any(|infix| *infix == terms[..right]) {
                return None;
            }
            if right == 1 {
                symbols[0] =
                    self.sequence(&terms[..1], Context { without: Some(clash.ban), ..context })?[0];
            }
        }
        let Resolved { meaning, weight, span, .. } = alternative;
        Some(Draft { symbols, meaning: meaning.clone(), weight: *weight, span: Some(*span) })
    }

    fn variant(&mut self, id: usize, bounds: Bounds) -> Symbol {
        Symbol::Rule(self.variants.get(&(id, bounds)).copied().unwrap_or_else(|| {
            let variant =
                self.declare(self.operators[id].0.term, RuleKind::Named, self.operators[id].1);
            self.variants.insert((id, bounds), variant);
            self.pending.push_back((variant, Pending::Variant(id, bounds)));
            variant
        }))
    }
}
