//! The one lowering: repetition, groups, parameters, precedence and `skip` become plain
//! productions. Afterwards every symbol is a terminal that reads input or a nonterminal.
//!
//! Lowering never fails. A name that is not defined derives nothing and a bad regex matches
//! nothing, so that a front end can report those itself and still use the rest.

mod expressions;
mod foreign;
mod meaning;
mod precedence;
mod terminals;
mod terms;

pub use meaning::{Embedding, Instance, Lowered, Meaning, Origin, Type};
pub use terms::{MAX_ARGUMENT_DEPTH, MAX_ARGUMENT_SIZE, spelling};

use crate::bits::Bits;
use crate::cfg::{Cfg, Entry, PatternId, Production, Rule, RuleId, RuleKind, Symbol};
use crate::diagnostic::Diagnostic;
use crate::surface::{Expr, ExprKind, Span, Surface};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use terms::{Scope, Term, TermId, Terms};

/// The most instances of rules with parameters.
pub const MAX_INSTANCES: usize = 10_000;

/// The most symbols and productions, counted together, in a lowered grammar.
pub const MAX_SIZE: usize = 4_000_000;

/// Lowers `surface`.
pub fn lower(surface: &Surface) -> Lowered {
    let mut lowering = Lowering::new(surface);
    let plain = || (0..surface.rules.len()).filter(|&rule| surface.rules[rule].params.is_empty());
    let (public, private): (Vec<_>, Vec<_>) = plain().partition(|&rule| surface.rules[rule].public);
    for &rule in &public {
        lowering.add_entry(rule);
    }
    // Unused rules still have actions to check and keywords to reserve.
    for &rule in &private {
        if !lowering.reached.contains(rule) {
            lowering.start_at(rule);
        }
    }
    lowering.terminals.keywords_closed = true;
    for &rule in private.iter().filter(|_| surface.any_start) {
        lowering.add_entry(rule);
    }
    lowering.finish()
}

/// What a term's surroundings make of it. One term gives one nonterminal for each context.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Context {
    skipping: bool,
    /// Under `$`, where no action runs.
    muted: bool,
    /// Within a `#[first]` rule.
    first: bool,
    /// Leaves out the alternatives that are just a terminal of this set of [`Lowering::bans`].
    without: Option<usize>,
}

/// A production before it has its place.
struct Draft {
    symbols: Vec<Symbol>,
    meaning: Meaning,
    weight: f64,
}

impl Draft {
    fn new(symbols: impl Into<Vec<Symbol>>, meaning: Meaning) -> Self {
        Self { symbols: symbols.into(), meaning, weight: 1.0 }
    }
}

struct Lowering<'a> {
    surface: &'a Surface,
    terms: Terms<'a>,
    terminals: terminals::Terminals,
    out: Lowered,
    symbols: FxHashMap<(TermId, Context), Symbol>,
    /// The rules of the source that have a nonterminal but no productions yet.
    pending: VecDeque<(RuleId, TermId, Context)>,
    reached: Bits,
    /// The rules from which an action can be reached; only they differ under `$`.
    active: Bits,
    /// For each gap pattern, the rule that passes over it if it is there.
    skippers: FxHashMap<PatternId, Symbol>,
    bans: Vec<FxHashSet<TermId>>,
    size: usize,
    /// The first rule that did not fit within the limits.
    overflow: Option<Span>,
}

impl<'a> Lowering<'a> {
    fn new(surface: &'a Surface) -> Self {
        let mut out = Lowered {
            cfg: Cfg { input: surface.input, ..Cfg::default() },
            meanings: Vec::new(),
            origins: Vec::new(),
            pattern_spans: Vec::new(),
            instances: Vec::new(),
            foreign: Vec::new(),
            errors: Vec::new(),
        };
        Self {
            surface,
            terms: Terms::new(surface),
            terminals: terminals::Terminals::new(surface, &mut out),
            out,
            symbols: FxHashMap::default(),
            pending: VecDeque::new(),
            reached: Bits::new(surface.rules.len()),
            active: rules_with_actions(surface),
            skippers: FxHashMap::default(),
            bans: Vec::new(),
            size: 0,
            overflow: None,
        }
    }

    fn add_entry(&mut self, definition: usize) {
        if let Symbol::Rule(rule) = self.start_at(definition) {
            let name = self.surface.rules[definition].name.text.clone();
            self.out.cfg.entries.push(Entry { name, rule, skip: self.terminals.gap });
        }
    }

    fn start_at(&mut self, definition: usize) -> Symbol {
        let span = self.surface.rules[definition].name.span;
        let term = self.terms.intern(Term::Rule(definition, Vec::new()), span);
        let symbol = self
            .symbol(term, Context { skipping: true, muted: false, first: false, without: None });
        while let Some((rule, term, context)) = self.pending.pop_front() {
            if self.size > MAX_SIZE
                || self.terms.instances.len() > self.surface.rules.len() + MAX_INSTANCES
            {
                self.overflow.get_or_insert(self.out.origins[rule.index()].span);
            } else {
                self.define_named(rule, term, context);
            }
        }
        symbol
    }

    /// The nonterminal for a rule of the source, as called from `outer`.
    fn call(&mut self, term: TermId, definition: usize, has_args: bool, outer: Context) -> Symbol {
        let source = &self.surface.rules[definition];
        let inner = Context {
            skipping: source
                .skipping
                .filter(|_| self.terminals.skipping_matters())
                .unwrap_or(outer.skipping),
            muted: outer.muted && (has_args || self.active.contains(definition)),
            first: source.first.is_some(),
            without: outer.without,
        };
        if inner == outer {
            let kind = if source.unlabelled { RuleKind::Unlabelled } else { RuleKind::Named };
            let rule = self.declare(term, kind, inner);
            self.reached.insert(definition);
            self.pending.push_back((rule, term, inner));
            return Symbol::Rule(rule);
        }
        let called = self.symbol(term, inner);
        let Some(gap) = self.terminals.gap.filter(|_| inner.skipping != outer.skipping) else {
            return called;
        };
        // One wrapper for each nonterminal, whatever else differs between its callers.
        let plain = Context { skipping: outer.skipping, ..inner };
        if plain != outer {
            return self.symbol(term, plain);
        }
        let skip = self.skipper(gap);
        let draft = if inner.skipping {
            Draft::new([skip, called], Meaning::Pick(vec![1]))
        } else {
            Draft::new([called, skip], Meaning::Pick(vec![0]))
        };
        self.helper(term, RuleKind::Helper, plain, vec![draft])
    }

    fn define_named(&mut self, rule: RuleId, term: TermId, context: Context) {
        let facts = &self.terms.facts[term];
        let (Term::Rule(definition, args), Some(instance)) = (facts.term.clone(), facts.instance)
        else {
            return;
        };
        let source = &self.surface.rules[definition];
        let scope = Scope { params: &source.params, args: &args };
        let mut alternatives = Vec::new();
        for (level, group) in source.levels.iter().enumerate() {
            for written in &group.alternatives {
                let items = written.items.iter().map(|item| self.terms.resolve(&item.expr, scope));
                let (terms, slots) = {
                    let items: Vec<_> = items.collect();
                    self.without_empties(&items)
                };
                let meaning =
                    Meaning::Alternative { instance, alternative: alternatives.len(), slots };
                let weight = written.weight.unwrap_or(1.0);
                alternatives.push(Resolved { level, terms, meaning, weight });
            }
        }
        if source.levels.len() > 1
            || source.levels.iter().any(|level| level.associativity.is_some())
        {
            self.define_levels(rule, term, context, &source.levels, &alternatives);
            return;
        }
        let drafts = (alternatives.into_iter())
            .filter_map(|Resolved { terms, meaning, weight, .. }| {
                Some(Draft { symbols: self.sequence(&terms, context)?, meaning, weight })
            })
            .collect();
        self.define(rule, context, drafts);
    }

    /// The items that are symbols, and each item's place among those.
    fn without_empties(&self, items: &[TermId]) -> (Vec<TermId>, Vec<Option<usize>>) {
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
    fn sequence(&mut self, terms: &[TermId], context: Context) -> Option<Vec<Symbol>> {
        let without = context.without.filter(|_| terms.len() == 1);
        if without.is_some_and(|ban| self.bans[ban].contains(&terms[0])) {
            return None;
        }
        Some(terms.iter().map(|&term| self.symbol(term, Context { without, ..context })).collect())
    }

    fn declare(&mut self, term: TermId, kind: RuleKind, context: Context) -> RuleId {
        let facts = &self.terms.facts[term];
        let definition = match facts.term {
            Term::Rule(definition, _) if kind != RuleKind::Helper => Some(definition),
            _ => None,
        };
        let origin = Origin {
            span: definition.map_or(facts.span, |rule| self.surface.rules[rule].name.span),
            definition,
            ty: if context.muted { Type::UNIT } else { facts.ty.clone() },
        };
        self.declare_as(facts.name.clone(), kind, context.first, origin)
    }

    fn declare_as(
        &mut self,
        name: String,
        kind: RuleKind,
        first_only: bool,
        origin: Origin,
    ) -> RuleId {
        let source = origin.definition.map(|rule| &self.surface.rules[rule]);
        let has_action = source.is_some_and(|rule| rule.alternatives().any(|a| a.action.is_some()));
        self.out.cfg.rules.push(Rule { name, kind, first_only, has_action, productions: 0..0 });
        self.out.origins.push(origin);
        RuleId::new(self.out.origins.len() - 1)
    }

    fn define(&mut self, rule: RuleId, context: Context, drafts: Vec<Draft>) {
        let start = self.out.meanings.len() as u32;
        for Draft { symbols, meaning, weight } in drafts {
            self.size += 1 + symbols.len();
            self.out.cfg.productions.push(Production { rule, symbols, weight });
            self.out.meanings.push(if context.muted { Meaning::UNIT } else { meaning });
        }
        self.out.cfg.rules[rule.index()].productions = start..self.out.meanings.len() as u32;
    }

    fn helper(
        &mut self,
        term: TermId,
        kind: RuleKind,
        context: Context,
        drafts: Vec<Draft>,
    ) -> Symbol {
        let rule = self.declare(term, kind, context);
        self.define(rule, context, drafts);
        Symbol::Rule(rule)
    }

    fn finish(mut self) -> Lowered {
        let mut reported = FxHashSet::default();
        for call in self.terms.oversized.iter().filter(|call| reported.insert(call.span)) {
            let message = format!(
                "the arguments of `{}` grow past {MAX_ARGUMENT_SIZE} items or {MAX_ARGUMENT_DEPTH} levels, \
                 so its expansion may never end; \
                 pass a rule's own parameters on unchanged, or give a large argument a rule of its own",
                call.text
            );
            self.out.errors.push(Diagnostic::error(call.span, message));
        }
        if let Some(span) = self.overflow.filter(|_| reported.is_empty()) {
            let message = format!(
                "the grammar expands past {MAX_SIZE} symbols or {MAX_INSTANCES} instances of rules with \
                 parameters; pass a rule's own parameters on unchanged, and use smaller repetition counts"
            );
            self.out.errors.push(Diagnostic::error(span, message));
        }
        Lowered { instances: self.terms.instances, ..self.out }
    }
}

/// An alternative of a named rule, before its terms become symbols.
struct Resolved {
    level: usize,
    terms: Vec<TermId>,
    meaning: Meaning,
    weight: f64,
}

fn rules_with_actions(surface: &Surface) -> Bits {
    let rules = &surface.rules;
    let has_action = |&rule: &usize| rules[rule].alternatives().any(|a| a.action.is_some());
    let mut pending: Vec<usize> = (0..rules.len()).filter(has_action).collect();
    let mut callers: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (caller, rule) in rules.iter().enumerate().filter(|_| !pending.is_empty()) {
        let mut exprs: Vec<&Expr> =
            rule.alternatives().flat_map(|a| &a.items).map(|i| &i.expr).collect();
        while let Some(expr) = exprs.pop() {
            if let ExprKind::Name(name, _) = &expr.kind {
                callers.entry(name).or_default().push(caller);
            }
            exprs.extend(expr.children());
        }
    }
    let mut active = Bits::new(rules.len());
    while let Some(rule) = pending.pop() {
        if active.insert(rule) {
            pending.extend(callers.get(&*rules[rule].name.text).into_iter().flatten());
        }
    }
    active
}
