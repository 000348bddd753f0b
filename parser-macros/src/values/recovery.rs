//! `#[recover(value)]`: the code that gives a rule that value in the place of its own.

use crate::model::{Model, stack_field};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use spinney_compiled::{RuleId, Symbol};
use spinney_compiler::surface::Span;

/// The rules that recover, each with its code and the function for that.
fn recovering<'a>(model: &'a Model) -> impl Iterator<Item = (RuleId, Span, Ident)> + 'a {
    model.grammar.rule_ids().filter(|&rule| model.grammar[rule].recovers).filter_map(|rule| {
        let code =
            model.parsed.surface.rules[model.lowered.origins[rule.index()].definition?].recover?;
        Some((rule, code, format_ident!("__recover_{}", rule.0)))
    })
}

/// Like an action, each value may use the state.
pub(crate) fn definitions(model: &Model) -> TokenStream {
    let (generics, state_type) = (&model.types.generics, &model.types.state);
    let state = model
        .parsed
        .rust
        .state
        .as_ref()
        .map_or(quote!(_), |state| model.input.code(state.name.span));
    let definition = |(rule, code, name): (RuleId, Span, Ident)| {
        let (ty, value) =
            (model.types.rust(&model.lowered.origins[rule.index()].ty), model.input.code(code));
        quote! {
            #[allow(dead_code, unused_variables, clippy::all, clippy::pedantic, clippy::nursery)]
            fn #name #generics(_: __Input #generics, #state: &mut #state_type) -> #ty { #value }
        }
    };
    recovering(model).map(definition).collect()
}

/// `__evaluate` around `__evaluate_part`, if any rule recovers.
pub(super) fn evaluator(model: &Model) -> Option<TokenStream> {
    recovering(model).next()?;
    let field = |rule: RuleId| model.stack(Symbol::Rule(rule)).map(stack_field);
    let drops = model.grammar.rule_ids().filter_map(|rule| {
        let (field, id) = (field(rule)?, rule.0);
        Some(quote!(#id => drop(pop(&mut __stacks.#field)),))
    });
    let values = recovering(model).map(|(rule, _, name)| {
        let (id, value) = (rule.0, quote!(#name(__input, __state)));
        field(rule).map_or(
            quote!(#id => drop(#value),),
            |field| quote!(#id => push(&mut __stacks.#field, #value),),
        )
    });
    let (generics, params) = (&model.types.generics, model.common_params());
    let lifetimes = &model.types.lifetimes;
    Some(quote! {
        fn __evaluate #generics(#params, __stacks: &mut __Stacks<'_, #lifetimes>, __steps: &mut Steps<'_>) -> Outcome<()> {
            loop {
                let __outcome = __evaluate_part(__input, __state, __stacks, __steps);
                let Some(__replacement) = __steps.replacement(__outcome)? else { return Ok(()) };
                for __rule in __replacement.dropped {
                    match __rule { #(#drops)* _ => {} }
                }
                match __replacement.rule { #(#values)* _ => {} }
            }
        }
    })
}
