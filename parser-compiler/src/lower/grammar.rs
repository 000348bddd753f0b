//! The order in which a grammar's parts are lowered.

use super::lowered::Lowered;
use super::state::{Context, Lexicon, Lowering, MAX_INSTANCES, MAX_SIZE};
use super::terms::{MAX_ARGUMENT_DEPTH, MAX_ARGUMENT_SIZE, Term, Terms};
use crate::automata::scanners::add_examples;
use crate::automata::{analyse, finish_guards};
use crate::surface::{Diagnostic, ExprKind, Surface};
use rustc_hash::{FxHashMap, FxHashSet};
use spinney_compiled::{Bits, CompiledGrammar, Entry, Symbol};

/// Lowers `surface` to a grammar with finished scanners.
pub(crate) fn lower(surface: &Surface) -> Lowered {
    let mut lowering = Lowering::new(surface);
    lowering.lower_tokens();
    lowering.in_each_lexicon(Lowering::open_lexicon);
    let plain = (0..surface.rules.len()).filter(|&rule| surface.rules[rule].params.is_empty());
    let (public, private): (Vec<_>, Vec<_>) = plain.partition(|&rule| surface.rules[rule].public);
    for &rule in &public {
        lowering.add_entry(rule);
    }
    // Unused rules still have actions to check and keywords to reserve.
    for &rule in &private {
        if !lowering.reached.contains(rule) && lowering.matters_unused(rule) {
            lowering.start_at(rule);
        }
    }
    lowering.in_each_lexicon(Lowering::close_lexicon);
    for &rule in
        private.iter().filter(|&&rule| surface.any_start && !surface.rules[rule].unlabelled)
    {
        lowering.add_entry(rule);
    }
    lowering.finish()
}

impl<'a> Lowering<'a> {
    fn new(surface: &'a Surface) -> Self {
        let grammar = CompiledGrammar { input: surface.input, ..CompiledGrammar::default() };
        Self {
            surface,
            terms: Terms::new(surface),
            lexicon: Lexicon::default(),
            parked: (0..surface.lexicons.len())
                .map(|number| Lexicon { number, ..Lexicon::default() })
                .collect(),
            terminal_ids: Default::default(),
            token_bodies: Vec::new(),
            scanners: Default::default(),
            out: Lowered { grammar, ..Lowered::default() },
            symbols: Default::default(),
            pending: Default::default(),
            reached: Bits::new(surface.rules.len()),
            active: rules_with_actions(surface),
            skippers: Default::default(),
            unskipped: Vec::new(),
            guards: Default::default(),
            operators: Vec::new(),
            operator_ids: Default::default(),
            variants: Default::default(),
            runs: Default::default(),
            bans: Vec::new(),
            size: 0,
            overflow: None,
        }
    }

    fn add_entry(&mut self, definition: usize) {
        if let Symbol::Rule(rule) = self.start_at(definition) {
            let name = self.surface.rules[definition].name.text.clone();
            self.out.grammar.entries.push(Entry { name, rule, skip: self.lexicon.gap });
        }
    }

    fn start_at(&mut self, definition: usize) -> Symbol {
        let span = self.surface.rules[definition].name.span;
        let term = self.terms.intern(Term::Rule(definition, Vec::new()), span);
        let symbol = self.symbol(term, Context { skipping: true, ..Context::default() });
        self.define_pending();
        symbol
    }

    fn finish(mut self) -> Lowered {
        self.require_regular_conditions();
        self.in_each_lexicon(Self::finish_patterns);
        let grammar = &mut self.out.grammar;
        grammar.analysis = analyse(grammar);
        finish_guards(grammar);
        add_examples(grammar);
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

fn rules_with_actions(surface: &Surface) -> Bits {
    let rules = &surface.rules;
    let mut pending: Vec<usize> =
        (0..rules.len()).filter(|&rule| rules[rule].has_action()).collect();
    let mut callers: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (caller, rule) in rules.iter().enumerate().filter(|_| !pending.is_empty()) {
        for expr in rule.expressions() {
            if let ExprKind::Name(name, _) = &expr.kind {
                callers.entry(name).or_default().push(caller);
            }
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
