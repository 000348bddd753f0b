//! The patterns of a grammar over elements, as Rust code.

use crate::model::Model;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use spinney_compiled::{InputKind, PatternId};
use spinney_compiler::surface::{PatternParts, Span};

pub(crate) fn predicate(pattern: PatternId) -> Ident {
    format_ident!("__matches_{}", pattern.0)
}

/// A function for each pattern that says whether an element matches it.
pub(crate) fn predicates(model: &Model) -> TokenStream {
    let (Some(ty), generics, false) =
        (&model.types.element, &model.types.generics, model.grammar.input == InputKind::Bytes)
    else {
        return quote!();
    };
    let function = |(id, &span): (usize, &Span)| {
        let parts = model.parsed.rust.pattern(span)?;
        let (name, test) = (predicate(PatternId::new(id)), matches(model, parts));
        Some(quote! {
            #[inline]
            #[allow(dead_code, unused_variables, unused_mut, unused_parens, unreachable_patterns, clippy::all, clippy::pedantic, clippy::nursery)]
            fn #name #generics(__element: &'input #ty) -> ::core::primitive::bool {
                #test
            }
        })
    };
    model.lowered.pattern_spans.iter().enumerate().filter_map(function).collect()
}

/// Whether `__element` matches.
pub(super) fn matches(model: &Model, parts: &PatternParts) -> TokenStream {
    let (subject, pattern) = test(model, parts, &format_ident!("__element"));
    let guard = parts.guard.map(|guard| model.input.code(guard)).into_iter();
    quote!(match #subject { #pattern #(if #guard)* => true, _ => false })
}

/// The body of `Rule::classify`.
pub(crate) fn classify(model: &Model) -> TokenStream {
    let tests = model.grammar.terminal_ids().map(|terminal| {
        let (matches, id) = (predicate(model.grammar[terminal].pattern), terminal.0);
        quote!(if #matches(&__input[__at]) { __terminals.push(#id); })
    });
    tests.collect()
}

/// Brings the bindings of the pattern at `span`, which `element` is known to match, into scope.
pub(crate) fn bind(model: &Model, span: Span, element: &Ident) -> TokenStream {
    let Some(parts) = model.parsed.rust.pattern(span) else { return quote!() };
    let (subject, pattern) = test(model, parts, element);
    quote! {
        #[allow(unused_variables, unused_parens, irrefutable_let_patterns, clippy::all, clippy::pedantic)]
        let (#pattern) = #subject else { ::core::unreachable!() };
    }
}

/// What to match, and the pattern to match it with. Bindings are references into the element.
fn test(model: &Model, parts: &PatternParts, element: &Ident) -> (TokenStream, TokenStream) {
    let pattern = model.input.code(parts.pattern);
    let place = proc_macro2::Span::call_site().located_at(model.input.place(parts.span));
    if parts.strings {
        let is_reference =
            model.types.element.as_ref().is_some_and(|ty| ty.to_string().starts_with('&'));
        let text = if is_reference { quote!(*#element) } else { quote!(#element) };
        (quote!(::core::convert::AsRef::<::core::primitive::str>::as_ref(#text)), pattern)
    } else if parts.names_references {
        (quote!(#element), pattern)
    } else {
        // A constant does not match through a reference, but it does within a borrowed array.
        (quote_spanned!(place=> ::core::array::from_ref(#element)), quote!([(#pattern)]))
    }
}
