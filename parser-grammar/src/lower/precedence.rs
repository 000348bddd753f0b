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

use super::terms::{Scope, Term, TermId};
use super::{Context, Draft, Lowering, MAX_SIZE, Meaning, Resolved};
use crate::cfg::{RuleId, RuleKind, Symbol};
use crate::surface::{Associativity, Level};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// The loosest levels allowed on a tree's edges. Levels count from 1, the tightest.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Bounds {
    left: usize,
    right: usize,
    /// The tree follows an operand directly, so it must not start like an infix operator.
    juxtaposed: bool,
}

/// Neighbouring alternatives with one level and form.
#[derive(Clone)]
struct Run {
    alternatives: Range<usize>,
    form: Form,
}

#[derive(Clone, Copy, PartialEq)]
struct Form {
    /// 0 for an alternative without operands, on which levels have no effect.
    level: usize,
    /// If it is left-open, the bound on its left operand's right edge.
    left: Option<usize>,
    /// If it is right-open, the bound on its right operand's left edge.
    right: Option<usize>,
    /// It is its one operand and nothing else.
    bare: bool,
    juxtaposition: bool,
}

/// A run with the bounds of its operands, and whether its prefix operators are restricted.
type RunKey = (usize, Option<Bounds>, Option<Bounds>, bool);

struct Table<'t> {
    term: TermId,
    context: Context,
    alternatives: &'t [Resolved],
    runs: Vec<Run>,
    /// The infix operators, in a rule that has both juxtaposition and a prefix operator like one.
    clash: Option<Clash>,
    variants: FxHashMap<Bounds, RuleId>,
    pending: Vec<(Bounds, RuleId)>,
    run_rules: FxHashMap<RunKey, Symbol>,
}

struct Clash {
    /// What stands between the operands of each infix alternative.
    infixes: Vec<Vec<TermId>>,
    /// The terminals that are an infix operator by themselves, as a place in `Lowering::bans`.
    ban: usize,
}

impl Lowering<'_> {
    pub(super) fn define_levels(
        &mut self,
        rule: RuleId,
        term: TermId,
        context: Context,
        levels: &[Level],
        alternatives: &[Resolved],
    ) {
        let mut runs: Vec<Run> = Vec::new();
        for (i, alternative) in alternatives.iter().enumerate() {
            let form = self.form(term, alternative, levels[alternative.level].associativity);
            match runs.last_mut() {
                Some(run) if run.form == form => run.alternatives.end = i + 1,
                _ => runs.push(Run { alternatives: i..i + 1, form }),
            }
        }
        let mut table = Table {
            term,
            context,
            alternatives,
            clash: self.clash(term, &runs, alternatives),
            runs,
            variants: FxHashMap::default(),
            pending: Vec::new(),
            run_rules: FxHashMap::default(),
        };
        let top =
            table.normal(Bounds { left: levels.len(), right: levels.len(), juxtaposed: false });
        table.variants.insert(top, rule);
        table.pending.push((top, rule));
        while let Some((bounds, variant)) = table.pending.pop() {
            if self.size > MAX_SIZE {
                self.overflow.get_or_insert(self.out.origins[rule.index()].span);
                return;
            }
            let drafts = (0..table.runs.len())
                .filter_map(|run| self.run_rule(&mut table, run, bounds))
                .map(|run| Draft::new([run], Meaning::Pick(vec![0])))
                .collect();
            self.define(variant, context, drafts);
        }
    }

    /// The places of an alternative's left and right operands. Guards do not hide one.
    fn operands(&self, own: TermId, terms: &[TermId]) -> (Option<usize>, Option<usize>) {
        let counts = |&term: &TermId| !matches!(self.terms.facts[term].term, Term::Not(_));
        let is_own = |&place: &usize| terms[place] == own;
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
        let terminals = self.single_terminals(singles.collect());
        self.bans.push(terminals);
        let has_prefix = runs.iter().any(|run| run.form.left.is_none() && run.form.right.is_some());
        has_prefix.then_some(Clash { infixes, ban: self.bans.len() - 1 })
    }

    /// The terminals that one of `pending` derives alone, through groups and rules.
    fn single_terminals(&mut self, mut pending: Vec<TermId>) -> FxHashSet<TermId> {
        let (mut seen, mut terminals) = (FxHashSet::default(), FxHashSet::default());
        while let Some(term) = pending.pop() {
            if !seen.insert(term) || seen.len() > super::MAX_INSTANCES {
                continue;
            }
            match self.terms.facts[term].term.clone() {
                Term::Terminal(_) | Term::Token(_) => drop(terminals.insert(term)),
                Term::Covered(item) => pending.push(item),
                Term::Group(alternatives) => {
                    pending.extend(alternatives.iter().filter(|a| a.0.len() == 1).map(|a| a.0[0]));
                }
                Term::Rule(definition, args) => {
                    let source = &self.surface.rules[definition];
                    let scope = Scope { params: &source.params, args: &args };
                    for written in source.alternatives() {
                        let items: Vec<_> = written
                            .items
                            .iter()
                            .map(|i| self.terms.resolve(&i.expr, scope))
                            .collect();
                        if let [only] = self.without_empties(&items).0[..] {
                            pending.push(only);
                        }
                    }
                }
                _ => {}
            }
        }
        terminals
    }

    /// The rule for a run's alternatives within `bounds`, if those allow it.
    fn run_rule(&mut self, table: &mut Table, place: usize, bounds: Bounds) -> Option<Symbol> {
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
        let key = (place, left, right, restricted);
        if let Some(&known) = table.run_rules.get(&key) {
            return Some(known);
        }
        let operands = [left, right].map(|bounds| bounds.map(|bounds| self.variant(table, bounds)));
        let drafts = (table.alternatives[alternatives].iter())
            .filter_map(|alternative| self.operator(table, alternative, operands, restricted))
            .collect();
        let rule = self.helper(table.term, RuleKind::Operators, table.context, drafts);
        table.run_rules.insert(key, rule);
        Some(rule)
    }

    fn operator(
        &mut self,
        table: &Table,
        alternative: &Resolved,
        operands: [Option<Symbol>; 2],
        restricted: bool,
    ) -> Option<Draft> {
        let terms = &alternative.terms;
        let (left, right) = self.operands(table.term, terms);
        let mut symbols = self.sequence(terms, table.context)?;
        for (place, operand) in [left, right].into_iter().zip(operands) {
            if let (Some(place), Some(operand)) = (place, operand) {
                symbols[place] = operand;
            }
        }
        if let (Some(clash), Some(right), true) = (&table.clash, right, restricted) {
            if clash.infixes.iter().any(|infix| *infix == terms[..right]) {
                return None;
            }
            if right == 1 {
                symbols[0] = self
                    .sequence(&terms[..1], Context { without: Some(clash.ban), ..table.context })?
                    [0];
            }
        }
        Some(Draft { symbols, meaning: alternative.meaning.clone(), weight: alternative.weight })
    }

    fn variant(&mut self, table: &mut Table, bounds: Bounds) -> Symbol {
        Symbol::Rule(*table.variants.entry(bounds).or_insert_with(|| {
            let variant = self.declare(table.term, RuleKind::Named, table.context);
            table.pending.push((bounds, variant));
            variant
        }))
    }
}

impl Table<'_> {
    /// The tightest bounds that allow the same trees, so that equal variants are one rule.
    fn normal(&self, bounds: Bounds) -> Bounds {
        let forms = || self.runs.iter().map(|run| (run.form.level, run.form.left, run.form.right));
        let mirrored = forms().map(|(level, left, right)| (level, right, left));
        Bounds {
            left: loosest_on_edge(forms(), bounds.left, bounds.right),
            right: loosest_on_edge(mirrored, bounds.right, bounds.left),
            ..bounds
        }
    }
}

/// The loosest level that can really occur on one edge. An operator that is open on both sides
/// must also meet the `far` bound, unless it lies within the operand of a one-sided operator.
fn loosest_on_edge(
    forms: impl Iterator<Item = (usize, Option<usize>, Option<usize>)> + Clone,
    near: usize,
    far: usize,
) -> usize {
    let open = forms.filter(|&(level, this_side, _)| this_side.is_some() && level <= near);
    let one_sided = open.clone().filter(|(_, _, other_side)| other_side.is_none());
    let far = one_sided.filter_map(|(_, bound, _)| bound).fold(far, usize::max);
    let possible = open.filter(|&(level, _, other_side)| other_side.is_none() || level <= far);
    possible.map(|(level, ..)| level).max().unwrap_or(0)
}
