//! Puts the expansion together.
//!
//! Beside the visible rules' functions it adds one private type to the user's scope. All else is
//! in an unnamed constant: first what holds the user's own types and code, then, in an inner
//! scope whose imports cannot touch those, the machinery.

use super::machinery::machinery;
use super::{files, report};
use crate::model::{Input, Model};
use crate::values::{actions, elements, functions, recovery};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use spinney_compiler::notation::parse_macro;
use spinney_compiler::surface::Diagnostic;
use spinney_compiler::{Compiled, compile_with_tables};
use spinney_rust::Syn;
use std::collections::HashSet;

pub(crate) fn expand(tokens: TokenStream) -> TokenStream {
    let mut tokens = tokens.into_iter();
    let spinney = TokenStream::from_iter(tokens.next());
    let input = Input::new(tokens);
    let mut parsed = parse_macro(&input.tokens, Some(&Syn));
    let (dependencies, place) = files::add(&mut parsed, input.tokens.len());
    let (Compiled { lowered, mut diagnostics }, tables) = compile_with_tables(&parsed);
    let model = Model::new(spinney, &input, &parsed, &lowered);
    diagnostics.extend(model.types.errors.iter().cloned());
    diagnostics.iter_mut().for_each(place);
    // rustc shows one place for each error.
    let related = diagnostics
        .iter()
        .filter(|found| found.is_error())
        .filter_map(|found| found.related.clone());
    diagnostics.extend(Vec::from_iter(related.map(|(span, note)| Diagnostic::error(span, note))));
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
    let machinery = tables.filter(|_| is_sound).map(|tables| machinery(&model, &marker, &tables));
    let (conditions, stand_ins) = (functions::definitions(&model), recovery::definitions(&model));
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
            #dependencies
            #unknown
            #(#errors)*
            #(#warnings)*
            #aliases
            #predicates
            #conditions
            #stand_ins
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
    let allows = actions::allow_attribute(model, &parts.lints);
    let (visibility, name) =
        (parts.visibility.map(|span| input.code(span)), input.code(definition.name.span));
    let (generics, slice, state, value) =
        (&types.generics, &types.slice, &types.state, &types.declared[rule]);
    let body = match entry {
        Some((marker, entry)) => quote! {
            if #marker::<#entry>::IS_PLAIN {
                #spinney::Parser::__from_plain(&#marker::<#entry>)
            } else if #marker::<#entry>::IS_DIRECT {
                #spinney::Parser::__from_direct(&#marker::<#entry>)
            } else {
                #spinney::Parser::__from_static(&#marker::<#entry>)
            }
        },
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
