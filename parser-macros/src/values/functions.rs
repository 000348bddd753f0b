//! The user's code that takes part in recognition: `#[when]`, `then`, and patterns on bytes.

use super::elements;
use crate::model::Model;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use spinney_compiled::{FunctionId, InputKind};
use spinney_compiler::lower::{FunctionRole, FunctionSource};

pub(crate) fn name(function: FunctionId) -> Ident {
    format_ident!("__function_{}", function.0)
}

fn all<'a>(model: &'a Model) -> impl Iterator<Item = (FunctionId, FunctionSource)> + 'a {
    (0..).map(FunctionId).zip(model.lowered.functions.iter().copied())
}

/// A function for each, in which the user's path or closure finds the types that it must take.
pub(crate) fn definitions(model: &Model) -> TokenStream {
    let (generics, slice) = (&model.types.generics, &model.types.slice);
    let (flag, length) =
        (quote!(::core::primitive::bool), quote!(::core::option::Option<::core::primitive::usize>));
    let definition = |(id, FunctionSource { role, code })| {
        let (name, user) = (name(id), model.input.code(code));
        let (params, result, body) = match role {
            FunctionRole::Then => {
                let typed = quote!(let __function: fn(#slice, #slice) -> #length = #user;);
                (
                    quote!(__opening: #slice, __rest: #slice),
                    &length,
                    quote!(#typed __function(__opening, __rest)),
                )
            }
            FunctionRole::Byte => {
                let test = elements::matches(model, model.parsed.rust.pattern(code)?);
                (quote!(__text: #slice), &flag, quote!(let __element = &__text[0]; #test))
            }
            _ => {
                let typed = quote!(let __function: fn(#slice) -> #flag = #user;);
                (quote!(__text: #slice), &flag, quote!(#typed __function(__text)))
            }
        };
        Some(quote! {
            #[inline]
            #[allow(dead_code, unused_variables, unused_mut, unused_parens, unreachable_patterns, clippy::all, clippy::pedantic, clippy::nursery)]
            fn #name #generics(#params) -> #result { #body }
        })
    };
    all(model).filter_map(definition).collect()
}

/// The closure that gives them to the runtime.
pub(crate) fn table(model: &Model) -> TokenStream {
    let entries =
        all(model).map(|(id, source)| match (name(id), source.role, model.grammar.input) {
            (_, _, InputKind::Elements) => quote!(Function::Absent),
            (name, FunctionRole::Then, InputKind::Bytes) => {
                quote!(Function::ThenBytes(|__opening, __rest| #name(__opening, __rest)))
            }
            (name, FunctionRole::Then, _) => {
                quote!(Function::ThenText(|__opening, __rest| #name(__opening, __rest)))
            }
            (name, _, InputKind::Bytes) => quote!(Function::WhenBytes(|__text| #name(__text))),
            (name, ..) => quote!(Function::WhenText(Arc::new(|__text: &str| #name(__text)))),
        });
    if model.lowered.functions.is_empty() {
        quote!(Vec::new)
    } else {
        quote!(|| Vec::from([#(#entries),*]))
    }
}

/// `Rule::when`, by which the runtime asks about elements that it cannot see.
pub(crate) fn when_method(model: &Model) -> Option<TokenStream> {
    let generics = &model.types.generics;
    let arms = all(model).filter(|(_, source)| source.role == FunctionRole::When).map(|(id, _)| {
        let (number, name) = (id.0, name(id));
        quote!(#number => #name(&__input[__span]),)
    });
    (model.grammar.input == InputKind::Elements && !model.lowered.functions.is_empty()).then(|| {
        quote! {
            fn when(&self, __input: __Input #generics, __function: u32, __span: ::core::ops::Range<usize>) -> bool {
                match __function { #(#arms)* _ => true }
            }
        }
    })
}
