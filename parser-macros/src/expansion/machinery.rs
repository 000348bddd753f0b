//! The part of the expansion that holds none of the user's tokens: the tables, the value stacks
//! and the `Rule`s.

use crate::direct;
use crate::model::{Model, stack_field};
use crate::values::{elements, evaluator, functions};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use spinney_compiled::codec::Codec;
use spinney_compiled::{
    Automaton, Bits, ByteSet, CompiledGrammar, InputKind, Pattern, PatternKind, Reduct, State,
    Strategy, Symbol, Tables, TerminalId,
};
use spinney_compiler::lower::fit_to_markers;

fn encoded(value: &impl Codec) -> Literal {
    let mut bytes = Vec::new();
    value.put(&mut bytes);
    Literal::byte_string(&bytes)
}

pub(super) fn machinery(model: &Model, marker: &Ident, tables: &Tables) -> TokenStream {
    let (grammar, spinney, generics) = (model.grammar, &model.spinney, &model.types.generics);
    let mut runnable = grammar.clone();
    fit_to_markers(&mut runnable);
    let (grammar_bytes, table_bytes, functions) =
        (encoded(&runnable), encoded(tables), functions::table(model));
    let automaton = tables.fast().map(|automaton| &**automaton);
    let start = |entry: usize| {
        let strategy = tables.strategies[entry].1;
        Some((automaton?.start(entry).filter(|_| strategy != Strategy::TopDown)?, strategy))
    };
    let has_fast_entry = (0..grammar.entries.len()).any(|entry| start(entry).is_some());
    let direct = automaton
        .filter(|_| has_fast_entry)
        .and_then(|automaton| direct::generate(model, automaton));
    let plain: Vec<Reduct>;
    let reducts = match automaton.filter(|_| has_fast_entry && direct.is_none()) {
        Some(automaton) => &automaton.reducts,
        None => {
            plain = Reduct::all_of(grammar);
            &plain
        }
    };
    let evaluator = evaluator::functions(model, reducts);
    let fields: Vec<_> = (0..model.stacks.len()).map(stack_field).collect();
    let field_types = (0..model.stacks.len()).map(|stack| format_ident!("__Value{stack}"));
    let classify = (grammar.input == InputKind::Elements).then(|| {
        let tests = elements::classify(model);
        quote!(fn __classify #generics(__input: __Input #generics, __at: usize, __terminals: &mut Vec<u32>) { #tests })
    });
    let start = |entry: usize| start(entry).filter(|_| direct.is_some());
    let rules =
        (0..grammar.entries.len()).map(|entry| rule_impl(model, marker, entry, start(entry)));
    let probing = (0..grammar.entries.len())
        .filter(|&entry| matches!(start(entry), Some((_, Strategy::Forking))));
    let without_conflicts = (0..grammar.entries.len())
        .filter(|&entry| matches!(start(entry), Some((_, Strategy::Deterministic))));
    let is_plain = automaton.is_some_and(|automaton| next_byte_decides(grammar, automaton));
    let (follows_tables, lifetimes) = (direct.is_none(), &model.types.lifetimes);
    quote! {
        #[allow(unused, unreachable_code, unreachable_patterns, non_local_definitions, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        const _: () = {
            use #spinney::__private::{
                Action, Arc, Embedded, Function, GuardId, Meter, Outcome, Plan, Probe, ROOM, Room, Stack, Steps, Stop, Symbol, Untyped, Vec,
                bytes_of, char_at, first_item, give_up, or_inserted, pass_gap, pop, push, run_until, run_within, span_from, top,
            };
            use ::core::primitive::{bool, char, str, u8, u16, u32, u64, usize};
            use ::core::prelude::v1::*;

            static __TABLES: Embedded = Embedded::new(#grammar_bytes, #table_bytes, #functions);

            struct __Stacks<'__room, #lifetimes> {
                /// For direct code: return states, where rules began, and terminals' spans.
                states: Stack<'__room, u32>,
                #(#fields: Stack<'__room, #field_types #generics>,)*
                starts: Stack<'__room, usize>,
                spans: Stack<'__room, (usize, usize)>,
                stop: Option<Stop>,
                lifetimes: ::core::marker::PhantomData<fn(__Input #generics, __State #generics)>,
            }

            impl<'__room, #lifetimes> __Stacks<'__room, #lifetimes> {
                #[inline]
                fn new(mut __room: Room<'__room>) -> Self {
                    let (__room, __lifetimes) = (&mut __room, ::core::marker::PhantomData);
                    Self {
                        states: Stack::within(__room), #(#fields: Stack::within(__room),)*
                        starts: Stack::within(__room), spans: Stack::within(__room), stop: None, lifetimes: __lifetimes,
                    }
                }

                fn bytes(&self) -> usize {
                    use ::core::mem::size_of_val;
                    #(size_of_val(self.#fields.items()) +)* size_of_val(self.states.items()) + size_of_val(self.starts.items()) + size_of_val(self.spans.items())
                }
            }

            impl<const ENTRY: usize> #marker<ENTRY> {
                const IS_DIRECT: bool = false #(|| ENTRY == #without_conflicts)*;
                const IS_PLAIN: bool = Self::IS_DIRECT && #is_plain;
            }

            impl<const ENTRY: usize> Untyped for #marker<ENTRY> {
                fn entry(&self) -> (&Arc<Plan>, usize) {
                    (__TABLES.plan(), ENTRY)
                }

                fn follows_tables(&self) -> bool {
                    #follows_tables
                }

                fn silent_reducts(&self) -> &'static [u8] {
                    __SILENT
                }

                fn probes(&self) -> bool {
                    false #(|| ENTRY == #probing)*
                }
            }

            #(#rules)*
            #classify
            #evaluator
            #direct
        };
    }
}

/// Whether no state has two terminals with a first byte in common, and nothing else can cause an
/// error: a guard, a condition, a longer terminal, or one that is never closed.
fn next_byte_decides(grammar: &CompiledGrammar, automaton: &Automaton) -> bool {
    let is_disjoint = |state: &State| {
        let mut terminals = Bits::of(
            grammar.terminals.len() + 1,
            state
                .transitions
                .iter()
                .filter_map(|transition| Some(transition.0.terminal()?.index())),
        );
        for (_, lookahead) in &state.reductions {
            terminals.union(lookahead);
        }
        terminals.remove(grammar.end_of_input().index());
        let mut first_bytes = terminals
            .iter()
            .map(|terminal| grammar.pattern_of(TerminalId::new(terminal)).first_bytes);
        first_bytes
            .try_fold(ByteSet::default(), |seen, own| {
                seen.and(own).is_empty().then(|| seen.or(own))
            })
            .is_some()
    };
    let is_simple = |pattern: &Pattern| {
        pattern.rivals.is_empty()
            && pattern.then.is_none()
            && !matches!(pattern.kind, PatternKind::Nested(..))
    };
    grammar.input.is_scanned()
        && grammar.patterns.iter().all(is_simple)
        && !grammar.rule_ids().any(|rule| grammar.is_conditional(rule))
        && automaton.states.iter().all(is_disjoint)
}

fn rule_impl(
    model: &Model,
    marker: &Ident,
    entry: usize,
    start: Option<(u32, Strategy)>,
) -> TokenStream {
    let (spinney, generics, params) =
        (&model.spinney, &model.types.generics, model.common_params());
    let (ty, value) = match model.stack(Symbol::Rule(model.grammar.entries[entry].rule)) {
        Some(stack) => {
            let (ty, field) = (format_ident!("__Value{stack}"), stack_field(stack));
            (quote!(#ty #generics), quote!(pop(&mut __stacks.#field)))
        }
        None => (quote!(()), quote!(())),
    };
    let classify = (model.grammar.input == InputKind::Elements).then(|| {
        quote! {
            fn classify(&self, __input: __Input #generics, __at: usize, __terminals: &mut Vec<u32>) {
                __classify(__input, __at, __terminals);
            }
        }
    });
    let when = functions::when_method(model);
    let bytes = (model.grammar.input == InputKind::Bytes).then(|| {
        quote!(fn bytes<'__a>(&self, __input: __Input #generics) -> Option<&'__a [u8]> where __Input #generics: '__a { Some(__input) })
    });
    let direct = start.map(|(start, strategy)| {
        let run = quote!({
            let mut __room = ROOM;
            let mut __stacks = __Stacks::new(&mut __room);
            __direct(__input, __state, &mut __stacks, __meter, __probe, #start).map(|()| #value)
        });
        if strategy == Strategy::Forking {
            quote!(fn direct_probing(&self, #params, __meter: &mut Meter, __probe: &mut dyn Probe) -> Outcome<#ty> #run)
        } else {
            quote!(fn direct(&self, #params, __meter: &mut Meter) -> Option<Outcome<#ty>> { let __probe = &mut (); Some(#run) })
        }
    });
    quote! {
        impl #generics #spinney::Rule<__Input #generics, __State #generics> for #marker<#entry> {
            type Value = #ty;

            #classify
            #when
            #bytes
            #direct

            fn evaluate(&self, __steps: &mut Steps<'_>, #params) -> Outcome<#ty> {
                let mut __room = ROOM;
                let mut __stacks = __Stacks::new(&mut __room);
                __evaluate(__input, __state, &mut __stacks, __steps).map(|()| #value)
            }
        }
    }
}
