//! What the generators share: the grammar, and which values are kept on which stack.

use super::tokens::Input;
use super::types::Types;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use spinney_compiled::{CompiledGrammar, ProductionId, RuleId, RuleKind, Symbol};
use spinney_compiler::lower::{Lowered, Meaning, Type};
use spinney_compiler::surface::{self, Alternative, ExprKind, Item, Parsed, RuleDef};
use std::collections::HashMap;

pub(crate) struct Model<'a> {
    pub input: &'a Input,
    pub parsed: &'a Parsed,
    pub lowered: &'a Lowered,
    pub grammar: &'a CompiledGrammar,
    pub types: Types<'a>,
    /// The path of the `spinney` crate.
    pub spinney: TokenStream,
    /// The type of each value stack.
    pub stacks: Vec<TokenStream>,
    /// For each rule whose values are kept, their stack.
    stack_of: Vec<Option<usize>>,
    /// Each rule's alternatives, by their place.
    alternatives: Vec<Vec<&'a Alternative>>,
}

/// An alternative of the source, as one production has it.
pub(crate) struct Written<'a> {
    pub instance: usize,
    pub place: usize,
    pub definition: usize,
    pub rule: &'a RuleDef,
    pub alternative: &'a Alternative,
    /// The items whose values it takes, each with the place of its symbol if it has one.
    pub taken: Vec<(&'a Item, Option<usize>)>,
}

impl Written<'_> {
    pub fn is_fallible(&self) -> bool {
        self.alternative.action.is_some_and(|action| action.fallible)
    }

    /// The function that makes its value.
    pub fn function(&self) -> Ident {
        format_ident!("__action_{}_{}", self.instance, self.place)
    }
}

impl<'a> Model<'a> {
    pub fn new(
        spinney: TokenStream,
        input: &'a Input,
        parsed: &'a Parsed,
        lowered: &'a Lowered,
    ) -> Self {
        let mut model = Self {
            input,
            parsed,
            lowered,
            grammar: &lowered.grammar,
            types: Types::new(input, parsed, lowered, &spinney),
            spinney,
            stacks: Vec::new(),
            stack_of: vec![None; lowered.origins.len()],
            alternatives: parsed.surface.rules.iter().map(RuleDef::alternatives).collect(),
        };
        model.assign_stacks();
        model
    }

    /// Keeps the values of named rules, and of the helpers that something takes. The others need
    /// no type. Types that are spelled alike share a stack.
    fn assign_stacks(&mut self) {
        let named =
            self.grammar.rule_ids().filter(|&rule| self.grammar[rule].kind == RuleKind::Named);
        let mut pending: Vec<RuleId> =
            named.chain(self.grammar.entries.iter().map(|entry| entry.rule)).collect();
        // Actions run whether or not their rule's value is wanted.
        pending.extend(
            self.grammar.rule_ids().filter(|&rule| self.grammar[rule].kind == RuleKind::Operators),
        );
        let (mut seen, mut by_type, mut by_spelling) =
            (vec![false; self.stack_of.len()], HashMap::new(), HashMap::new());
        while let Some(rule) = pending.pop() {
            if std::mem::replace(&mut seen[rule.index()], true) {
                continue;
            }
            let ty = &self.lowered.origins[rule.index()].ty;
            self.stack_of[rule.index()] = (*ty != Type::UNIT).then(|| {
                *by_type.entry(ty).or_insert_with(|| {
                    let rust = self.types.rust(ty);
                    *by_spelling.entry(rust.to_string()).or_insert_with(|| {
                        self.stacks.push(rust);
                        self.stacks.len() - 1
                    })
                })
            });
            for production in self.grammar.productions_of(rule) {
                let symbols = &self.grammar[production].symbols;
                pending.extend(
                    self.taken_places(production)
                        .into_iter()
                        .filter_map(|place| symbols[place].rule()),
                );
            }
        }
    }

    /// The stack that holds a symbol's values. A terminal's are made from its span instead.
    pub fn stack(&self, symbol: Symbol) -> Option<usize> {
        self.stack_of[symbol.rule()?.index()]
    }

    /// The stack of the rule that `production` derives.
    pub fn result_stack(&self, production: ProductionId) -> Option<usize> {
        self.stack(Symbol::Rule(self.grammar[production].rule))
    }

    pub fn written(&self, production: ProductionId) -> Option<Written<'a>> {
        let Meaning::Alternative { instance, alternative: place, slots } =
            &self.lowered.meanings[production.index()]
        else {
            return None;
        };
        let definition = self.lowered.instances[*instance].definition;
        let (rule, alternative) =
            (&self.parsed.surface.rules[definition], self.alternatives[definition][*place]);
        let items = &alternative.items;
        let is_named = |item: &Item| item.binding.as_ref().is_some_and(|name| name.text != "_");
        let places = match alternative.action {
            Some(_) => (0..items.len())
                .filter(|&i| is_named(&items[i]) || self.binds_by_pattern(&items[i]))
                .collect(),
            None if rule.ty.is_some() => {
                surface::default_items(&Vec::from_iter(items.iter().map(|item| &item.expr)))
            }
            None => Vec::new(),
        };
        let taken = places.into_iter().map(|place| (&items[place], slots[place])).collect();
        Some(Written { instance: *instance, place: *place, definition, rule, alternative, taken })
    }

    pub fn binds_by_pattern(&self, item: &Item) -> bool {
        let pattern = self
            .parsed
            .rust
            .pattern(item.expr.span)
            .filter(|_| matches!(item.expr.kind, ExprKind::Terminal(_)));
        pattern.is_some_and(|pattern| !pattern.bindings.is_empty())
    }

    /// The places of the symbols whose values `production` takes, should its own be wanted.
    fn taken_places(&self, production: ProductionId) -> Vec<usize> {
        match &self.lowered.meanings[production.index()] {
            Meaning::Alternative { .. } => self
                .written(production)
                .iter()
                .flat_map(|written| &written.taken)
                .filter_map(|taken| taken.1)
                .collect(),
            Meaning::Pick(places) => places.clone(),
            Meaning::Present | Meaning::FirstItem => vec![0],
            Meaning::NextItem => vec![0, self.grammar[production].symbols.len() - 1],
            Meaning::Absent | Meaning::EmptyList | Meaning::Covered => Vec::new(),
        }
    }

    /// The place of the symbol whose value is the production's own, unchanged and on one stack.
    pub fn passed_on(&self, production: ProductionId) -> Option<usize> {
        let place = match (&self.lowered.meanings[production.index()], self.written(production)) {
            (Meaning::Pick(places), _) if places.len() == 1 => places[0],
            (_, Some(Written { alternative, taken, .. }))
                if alternative.action.is_none() && taken.len() == 1 =>
            {
                taken[0].1?
            }
            _ => return None,
        };
        let stack = self.result_stack(production)?;
        (self.stack(self.grammar[production].symbols[place]) == Some(stack)).then_some(place)
    }

    /// The parameters that all generated functions start with.
    pub fn common_params(&self) -> TokenStream {
        let generics = &self.types.generics;
        quote!(__input: __Input #generics, __state: &mut __State #generics)
    }
}

pub(crate) fn stack_field(stack: usize) -> Ident {
    format_ident!("values{stack}")
}
