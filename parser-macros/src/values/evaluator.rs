//! The code that turns one tree, given production by production, into its value. It serves every
//! engine, and the fast path of a grammar that is too big for direct code.

use super::recovery;
use super::reduce::{Site, Value, reduce};
use crate::model::Model;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use spinney_compiled::{Reduct, Symbol};

struct FromSteps {
    names: usize,
}

impl Site for FromSteps {
    fn terminal(&mut self, place: usize) -> TokenStream {
        quote!(__steps.terminal(#place))
    }

    fn span(&mut self) -> TokenStream {
        quote!(__steps.span())
    }

    fn fail(&self, stop: TokenStream) -> TokenStream {
        quote!(return Err(#stop))
    }

    fn may_be_repaired(&self) -> bool {
        true
    }

    fn fresh_name(&mut self) -> Ident {
        self.names += 1;
        format_ident!("__v{}", self.names)
    }
}

/// `__evaluate`, which leaves the tree's value on its stack; and `__SILENT`, the unit reductions
/// that it need not be told of.
pub(crate) fn functions(model: &Model, reducts: &[Reduct]) -> TokenStream {
    let arm = |(id, reduct): (usize, &Reduct)| {
        let stack = model.stack(Symbol::Rule(reduct.rule?));
        let operands = reduct
            .symbols
            .iter()
            .enumerate()
            .map(|(place, &symbol)| Value::of_stacked(model, symbol, place));
        let (mut code, value) =
            reduce(model, reduct, operands.collect(), &mut FromSteps { names: 0 });
        code.extend(value.spill(stack));
        let id = id as u32;
        (!code.is_empty()).then_some((id, code))
    };
    let arms: Vec<_> = reducts.iter().enumerate().filter_map(arm).collect();
    let (generics, params) = (&model.types.generics, model.common_params());
    let lifetimes = &model.types.lifetimes;
    let (mut functions, mut calls) = (TokenStream::new(), TokenStream::new());
    // Unoptimised, one function's frame would hold the locals of all reductions at once.
    for (id, code) in &arms {
        let name = format_ident!("__apply_{id}");
        functions.extend(quote! {
            #[inline]
            fn #name #generics(#params, __stacks: &mut __Stacks<'_, #lifetimes>, __steps: &Steps<'_>) -> Outcome<()> {
                #code
                Ok(())
            }
        });
        calls.extend(quote!(#id => #name(__input, __state, __stacks, __steps),));
    }
    let mut silent = Vec::from_iter(
        reducts.iter().map(|reduct| u8::from(reduct.rule.is_some() && reduct.symbols.len() == 1)),
    );
    arms.iter().for_each(|arm| silent[arm.0 as usize] = 0);
    let silent = Literal::byte_string(&silent);
    let (name, with_recovery) = match recovery::evaluator(model) {
        Some(outer) => (quote!(__evaluate_part), outer),
        None => (quote!(__evaluate), quote!()),
    };
    quote! {
        const __SILENT: &[u8] = #silent;
        #functions
        #with_recovery
        fn #name #generics(#params, __stacks: &mut __Stacks<'_, #lifetimes>, __steps: &mut Steps<'_>) -> Outcome<()> {
            while let Some(__production) = __steps.next_production()? {
                let __outcome: Outcome<()> = match __production { #calls _ => continue };
                __outcome?;
            }
            Ok(())
        }
    }
}
