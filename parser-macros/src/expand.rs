//! Puts the expansion together.
//!
//! Beside the visible rules' functions it adds one private type to the user's scope. All else is
//! in an unnamed constant: first what holds the user's own types and code, then, in an inner
//! scope whose imports cannot touch those, the machinery.

use crate::input::Input;
use crate::model::{Model, stack_field};
use crate::{actions, direct, elements, evaluator, fast_path, report};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use spinney_grammar::cfg::Symbol;
use spinney_grammar::lr::{Automaton, Reduct};
use spinney_grammar::notation::{self, Dialect};
use spinney_grammar::{check, codec};
use std::collections::HashSet;

pub(crate) fn expand(tokens: TokenStream) -> TokenStream {
    let mut tokens = tokens.into_iter();
    let spinney = TokenStream::from_iter(tokens.next());
    let input = Input::new(tokens);
    let parsed = notation::parse(&input.tokens, Dialect::Macro);
    let (lowered, mut diagnostics) = check::compile_parsed(&parsed);
    let model = Model::new(spinney, &input, &parsed, &lowered);
    diagnostics.extend(model.types.unknown_lifetimes());
    let mut automaton = None;
    if !diagnostics.iter().any(|diagnostic| diagnostic.is_error()) {
        match fast_path::automaton(&lowered, parsed.surface.deterministic) {
            Ok(found) => automaton = found,
            Err(conflict) => diagnostics.push(conflict),
        }
    }
    let (errors, warnings): (Vec<_>, Vec<_>) =
        diagnostics.iter().partition(|diagnostic| diagnostic.is_error());
    let mut errors = errors.into_iter().map(|error| report::error(&input, error));
    let warnings = warnings.into_iter().map(|warning| report::warning(&input, warning));

    let visible = visible_rules(&model);
    let marker = format_ident!(
        "__Grammar_{}",
        visible.first().map_or("", |&rule| &parsed.surface.rules[rule].name.text)
    );
    // A type that depends on the first error keeps rustc quiet about values of unknown type.
    let unknown = errors.next();
    let is_sound = unknown.is_none() && !visible.is_empty();
    let unknown = unknown
        .map(|error| quote!(type __Unknown = <[(); #error] as ::core::iter::IntoIterator>::Item;));
    let declaration = is_sound.then(|| quote!(#[allow(non_camel_case_types)] struct #marker<const ENTRY: ::core::primitive::usize>;));
    let machinery = is_sound.then(|| machinery(&model, &marker, automaton.as_ref()));
    let functions = visible
        .iter()
        .enumerate()
        .map(|(entry, &rule)| function(&model, rule, is_sound.then_some((&marker, entry))));
    let (aliases, actions, predicates) =
        (aliases(&model), actions::functions(&model), elements::predicates(&model));
    quote! {
        #declaration
        #(#functions)*
        const _: () = {
            #unknown
            #(#errors)*
            #(#warnings)*
            #aliases
            #predicates
            #actions
            #machinery
        };
    }
}

/// The rules that become functions. In a sound grammar they are its entries, in order.
fn visible_rules(model: &Model) -> Vec<usize> {
    let mut names = HashSet::new();
    let rules = model.parsed.surface.rules.iter().enumerate();
    rules
        .filter(|(_, rule)| rule.public && rule.params.is_empty() && names.insert(&rule.name.text))
        .map(|(place, _)| place)
        .collect()
}

/// In a broken grammar the function is still there, so that its callers cause no further error.
fn function(model: &Model, rule: usize, entry: Option<(&Ident, usize)>) -> TokenStream {
    let Model { input, spinney, types, .. } = model;
    let (definition, parts) = (&model.parsed.surface.rules[rule], &model.parsed.rust.rules[rule]);
    let attributes = parts.attributes.iter().map(|&attribute| input.code(attribute));
    let allows = actions::allow_attribute(model, &parts.allows);
    let (visibility, name) =
        (parts.visibility.map(|span| input.code(span)), input.code(definition.name.span));
    let (generics, slice, state, value) =
        (&types.generics, &types.slice, &types.state, types.declared(rule));
    let body = match entry {
        Some((marker, entry)) => quote!(#spinney::Parser::__from_static(&#marker::<#entry>)),
        None => quote!(::core::panic!()),
    };
    quote! {
        #(#attributes)*
        #allows
        #[inline]
        #[allow(clippy::type_complexity, clippy::needless_pub_self, private_interfaces)]
        #visibility const fn #name() -> #spinney::Parser<dyn for #generics #spinney::Rule<#slice, #state, Value = #value>> {
            #body
        }
    }
}

fn aliases(model: &Model) -> TokenStream {
    let (types, generics) = (&model.types, &model.types.generics);
    let values =
        model.stacks.iter().enumerate().map(|(stack, ty)| (format_ident!("__Value{stack}"), ty));
    let all = [(format_ident!("__Input"), &types.slice), (format_ident!("__State"), &types.state)]
        .into_iter()
        .chain(values);
    all.map(|(name, ty)| quote!(#[allow(dead_code, unused_lifetimes, clippy::all, clippy::pedantic)] type #name #generics = #ty;)).collect()
}

fn machinery(model: &Model, marker: &Ident, automaton: Option<&Automaton>) -> TokenStream {
    let (cfg, spinney, generics) = (model.cfg, &model.spinney, &model.types.generics);
    let tables = Literal::byte_string(&codec::encode(cfg, automaton));
    let direct = automaton.and_then(|automaton| direct::generate(model, automaton));
    let plain: Vec<Reduct>;
    let reducts = match automaton.filter(|_| direct.is_none()) {
        Some(automaton) => &automaton.reducts,
        None => {
            plain = Reduct::of_productions(cfg).collect();
            &plain
        }
    };
    let evaluator = evaluator::functions(model, reducts);
    let fields: Vec<_> = (0..model.stacks.len()).map(stack_field).collect();
    let field_types = (0..model.stacks.len()).map(|stack| format_ident!("__Value{stack}"));
    let classify = model.types.element.as_ref().map(|_| {
        let tests = elements::classify(model);
        quote!(fn __classify #generics(__input: __Input #generics, __at: usize, __terminals: &mut Vec<u32>) { #tests })
    });
    let rules = (0..cfg.entries.len()).map(|entry| {
        let start =
            automaton.and_then(|automaton| automaton.start(entry)).filter(|_| direct.is_some());
        rule_impl(model, marker, entry, start)
    });
    let follows_tables = direct.is_none();
    quote! {
        #[allow(unused, unreachable_code, unreachable_patterns, non_local_definitions, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        const _: () = {
            use #spinney::__private::{
                Embedded, Meter, Outcome, Plan, Steps, Stop, Untyped, char_at, first_item, pass_gap, pop, push, run_until, run_within, span_from, top,
            };
            use ::core::primitive::{bool, char, str, u8, u16, u32, u64, usize};
            use ::std::prelude::v1::*;

            static __TABLES: Embedded = Embedded::new(#tables);

            struct __Stacks #generics {
                #(#fields: Vec<#field_types #generics>,)*
                /// For direct code: return states, where rules began, and terminals' spans.
                states: Vec<u32>,
                starts: Vec<usize>,
                spans: Vec<(usize, usize)>,
                stop: Option<Stop>,
                lifetimes: ::core::marker::PhantomData<fn(__Input #generics, __State #generics)>,
            }

            impl #generics __Stacks #generics {
                #[inline]
                fn new() -> Self {
                    let __lifetimes = ::core::marker::PhantomData;
                    Self { #(#fields: Vec::new(),)* states: Vec::new(), starts: Vec::new(), spans: Vec::new(), stop: None, lifetimes: __lifetimes }
                }

                fn bytes(&self) -> usize {
                    use ::core::mem::size_of_val;
                    #(size_of_val(&*self.#fields) +)* size_of_val(&*self.states) + size_of_val(&*self.starts) + size_of_val(&*self.spans)
                }
            }

            impl<const ENTRY: usize> Untyped for #marker<ENTRY> {
                fn entry(&self) -> (&::std::sync::Arc<Plan>, usize) {
                    (__TABLES.plan(), ENTRY)
                }

                fn follows_tables(&self) -> bool {
                    #follows_tables
                }
            }

            #(#rules)*
            #classify
            #evaluator
            #direct
        };
    }
}

fn rule_impl(model: &Model, marker: &Ident, entry: usize, start: Option<u32>) -> TokenStream {
    let (spinney, generics, params) =
        (&model.spinney, &model.types.generics, model.common_params());
    let (ty, value) = match model.stack(Symbol::Rule(model.cfg.entries[entry].rule)) {
        Some(stack) => {
            let (ty, field) = (format_ident!("__Value{stack}"), stack_field(stack));
            (quote!(#ty #generics), quote!(pop(&mut __stacks.#field)))
        }
        None => (quote!(()), quote!(())),
    };
    let classify = model.types.element.as_ref().map(|_| {
        quote! {
            fn classify(&self, __input: __Input #generics, __at: usize, __terminals: &mut Vec<u32>) {
                __classify(__input, __at, __terminals);
            }
        }
    });
    let direct = start.map(|start| {
        quote! {
            fn direct(&self, #params, __meter: &mut Meter) -> Option<Outcome<#ty>> {
                let mut __stacks = __Stacks::new();
                Some(__direct(__input, __state, &mut __stacks, __meter, #start).map(|()| #value))
            }
        }
    });
    quote! {
        impl #generics #spinney::Rule<__Input #generics, __State #generics> for #marker<#entry> {
            type Value = #ty;

            #classify
            #direct

            fn evaluate(&self, __steps: &mut Steps<'_>, #params) -> Outcome<#ty> {
                let mut __stacks = __Stacks::new();
                __evaluate(__input, __state, &mut __stacks, __steps).map(|()| #value)
            }
        }
    }
}
