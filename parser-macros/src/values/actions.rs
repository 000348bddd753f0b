//! One function for each alternative that makes a value. The user's tokens keep their places, so
//! rustc's errors and an editor's completion land in the user's code.

use super::elements;
use super::returns::wrap_returns;
use crate::model::{Model, Written};
use proc_macro2::{Delimiter, Group, Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use spinney_compiled::ProductionId;
use spinney_compiler::lower::{Meaning, Type};
use spinney_compiler::surface::{Action, ExprKind, LintLevels};
use std::collections::HashSet;

pub(crate) fn functions(model: &Model) -> TokenStream {
    let mut seen = HashSet::new();
    let productions = (0..model.grammar.productions.len()).map(ProductionId::new);
    let function = |production| match model.written(production) {
        _ if model.passed_on(production).is_some() => None,
        Some(written) if written.alternative.action.is_none() && written.rule.ty.is_none() => None,
        Some(written) => seen
            .insert((written.instance, written.place))
            .then(|| alternative(model, production, &written)),
        None => group_alternative(model, production),
    };
    productions.filter_map(function).collect()
}

pub(crate) fn allow_attribute(model: &Model, allows: &LintLevels) -> TokenStream {
    let lints =
        allows.rust.iter().chain(&model.parsed.rust.lints.rust).map(|&lint| model.input.code(lint));
    lints.map(|lint| quote!(#[allow(#lint)])).collect()
}

fn alternative(model: &Model, production: ProductionId, written: &Written) -> TokenStream {
    let Model { input, types, spinney, .. } = model;
    let action = written.alternative.action;
    let (mut params, mut values, mut patterns) = (Vec::new(), Vec::new(), Vec::new());
    for (number, &(item, slot)) in written.taken.iter().enumerate() {
        let ty = match slot {
            Some(slot) => {
                types.rust(&model.lowered.type_of(model.grammar[production].symbols[slot]))
            }
            None if matches!(item.expr.kind, ExprKind::Span) => {
                quote!(::core::ops::Range<::core::primitive::usize>)
            }
            None => quote!(()),
        };
        let mut value = Ident::new(&format!("__item{number}"), input.place(item.expr.span));
        let binding = item
            .binding
            .as_ref()
            .filter(|_| action.is_some())
            .map(|binding| input.code(binding.span));
        if action.is_some() && model.binds_by_pattern(item) {
            value.set_span(proc_macro2::Span::call_site());
            patterns.push(elements::bind(model, item.expr.span, &value));
            patterns.extend(binding.map(|binding| quote!(let #binding = #value;)));
            params.push(quote!(#value: #ty));
        } else {
            let name = binding.unwrap_or_else(|| quote!(#value));
            params.push(quote!(#name: #ty));
        }
        values.push(value);
    }
    let ty = if written.rule.ty.is_some() {
        types.rust(&Type::Declared(written.instance))
    } else {
        quote!(())
    };
    let body = match action {
        Some(action) => action_body(model, written, action, &ty, &patterns),
        None => {
            let value = tuple(&values, input.place(written.alternative.span));
            quote!({ #value })
        }
    };
    let result = match written.rule.ty {
        _ if written.is_fallible() => {
            quote!(-> ::core::result::Result<#ty, #spinney::__private::BoxError>)
        }
        Some(_) => quote!(-> #ty),
        None => quote!(),
    };
    let (name, generics) = (written.function(), &types.generics);
    let state =
        model.parsed.rust.state.as_ref().map_or(quote!(_), |state| input.code(state.name.span));
    let state_type = &types.state;
    let allows = allow_attribute(model, &model.parsed.rust.rules[written.definition].lints);
    // The input is passed for the bounds that its type implies between the lifetimes.
    let params = quote!(_: __Input #generics, #[allow(unused_variables)] #state: &mut #state_type, #(#params),*);
    let mut params = Group::new(Delimiter::Parenthesis, params);
    // Where the rule has no type, rustc then suggests one in the right place: after its name.
    params.set_span(input.ends(written.rule.name.span).1);
    quote! {
        #[inline]
        #[allow(dead_code, unused_braces, clippy::too_many_arguments, clippy::needless_pass_by_value, clippy::unnecessary_wraps,
            clippy::ptr_arg, clippy::type_complexity, clippy::boxed_local, clippy::vec_box, clippy::mut_mut,
            clippy::trivially_copy_pass_by_ref, clippy::semicolon_if_nothing_returned, clippy::used_underscore_binding,
            clippy::extra_unused_lifetimes, clippy::elidable_lifetime_names, clippy::missing_const_for_fn)]
        #allows
        fn #name #generics #params #result #body
    }
}

fn action_body(
    model: &Model,
    written: &Written,
    action: Action,
    ty: &TokenStream,
    patterns: &[TokenStream],
) -> TokenStream {
    // A parameter in lower case may be a variable's name too, so only those like types are replaced.
    let is_like_type = |name: &str| name.starts_with(char::is_uppercase);
    let block =
        model.types.substitute(model.input.code(action.code), written.instance, is_like_type);
    if !action.fallible && patterns.is_empty() {
        return block;
    }
    if !action.fallible {
        return quote!({ #(#patterns)* #block });
    }
    // The block's value and each `return` have an error type of their own, and are converted
    // where they stand. The closure's error type is left to `?` and to macros such as `bail!`.
    let (spinney, place) = (&model.spinney, model.input.place(action.code));
    let (private, result) = (quote!(#spinney::__private), quote!(::core::result::Result));
    let convert = Ident::new("convert", place);
    let finished = |value| quote!(#result::Ok(#private::ActionResult::<#ty, _>(#value).#convert()));
    let block = wrap_returns(block, &finished);
    let last = finished(quote!(__result));
    quote!({
        #[allow(unused_imports)]
        use #private::ConvertError as _;
        #(#patterns)*
        let __outer = #private::call(|| {
            #[allow(clippy::diverging_sub_expression)]
            let __result: #result<#ty, _> = #block;
            #[allow(unreachable_code)]
            #last
        });
        #private::ActionResult(__outer).#convert().flatten()
    })
}

pub(crate) fn group_function(production: ProductionId) -> Ident {
    format_ident!("__group_{}", production.0)
}

/// A group's type is that of its first alternative; this is where rustc finds one that differs.
fn group_alternative(model: &Model, production: ProductionId) -> Option<TokenStream> {
    let Meaning::Pick(places) = &model.lowered.meanings[production.index()] else { return None };
    model.result_stack(production)?;
    let origin = &model.lowered.origins[model.grammar[production].rule.index()];
    let place = model.input.place(origin.span);
    let values: Vec<_> =
        places.iter().map(|number| Ident::new(&format!("__item{number}"), place)).collect();
    let types = places.iter().map(|&slot| {
        model.types.rust(&model.lowered.type_of(model.grammar[production].symbols[slot]))
    });
    let (name, generics) = (group_function(production), &model.types.generics);
    let (ty, value) = (model.types.rust(&origin.ty), tuple(&values, place));
    Some(quote! {
        #[inline]
        #[allow(dead_code, clippy::all, clippy::pedantic, clippy::nursery)]
        fn #name #generics(_: __Input #generics, #(#values: #types),*) -> #ty { #value }
    })
}

fn tuple(values: &[Ident], place: proc_macro2::Span) -> TokenStream {
    if let [only] = values {
        return quote!(#only);
    }
    let mut tuple = Group::new(Delimiter::Parenthesis, quote_spanned!(place=> #(#values),*));
    tuple.set_span(place);
    quote!(#tuple)
}
