//! The patterns of a grammar over elements, as Rust code.

use crate::model::Model;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use spinney_grammar::cfg::PatternId;
use spinney_grammar::notation::PatternParts;
use spinney_grammar::surface::Span;

pub(crate) fn predicate(pattern: PatternId) -> Ident {
    format_ident!("__matches_{}", pattern.0)
}

/// A function for each pattern that says whether an element matches it.
pub(crate) fn predicates(model: &Model) -> TokenStream {
    let (Some(ty), generics) = (&model.types.element, &model.types.generics) else {
        return quote!();
    };
    let function = |(id, &span): (usize, &Span)| {
        let parts = model.parsed.rust.pattern(span)?;
        let (name, element) = (predicate(PatternId::new(id)), format_ident!("__element"));
        let (subject, pattern) = (subject(model, parts, &element), model.input.code(parts.pattern));
        let guard = parts.guard.map(|guard| model.input.code(guard)).into_iter();
        Some(quote! {
            #[inline]
            #[allow(dead_code, unused_variables, unused_mut, unreachable_patterns, clippy::all, clippy::pedantic, clippy::nursery)]
            fn #name #generics(#element: &'input #ty) -> ::core::primitive::bool {
                match #subject { #pattern #(if #guard)* => true, _ => false }
            }
        })
    };
    model.lowered.pattern_spans.iter().enumerate().filter_map(function).collect()
}

/// The body of `Rule::classify`.
pub(crate) fn classify(model: &Model) -> TokenStream {
    let tests = model.cfg.terminal_ids().map(|terminal| {
        let (matches, id) = (predicate(model.cfg[terminal].pattern), terminal.0);
        quote!(if #matches(&__input[__at]) { __terminals.push(#id); })
    });
    tests.collect()
}

/// Brings the bindings of the pattern at `span`, which `element` is known to match, into scope.
pub(crate) fn bind(model: &Model, span: Span, element: &Ident) -> TokenStream {
    let Some(parts) = model.parsed.rust.pattern(span) else { return quote!() };
    let (subject, pattern) = (subject(model, parts, element), model.input.code(parts.pattern));
    quote! {
        #[allow(unused_variables, unused_parens, irrefutable_let_patterns, clippy::all, clippy::pedantic)]
        let (#pattern) = #subject else { ::core::unreachable!() };
    }
}

/// Patterns see a reference to the element, except that string literals need a `&str`.
fn subject(model: &Model, parts: &PatternParts, element: &Ident) -> TokenStream {
    let is_reference =
        model.types.element.as_ref().is_some_and(|ty| ty.to_string().starts_with('&'));
    let text = if is_reference { quote!(*#element) } else { quote!(#element) };
    if parts.strings {
        quote!(::core::convert::AsRef::<::core::primitive::str>::as_ref(#text))
    } else {
        quote!(#element)
    }
}
