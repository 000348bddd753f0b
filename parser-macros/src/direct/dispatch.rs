//! Joins the arms into one loop body.
//!
//! Rust has no `goto`, but a `break` out of a labelled block is a jump forward. So the arms are
//! laid out to make most of their successors come later, and only the rest go through the `match`
//! at the top of the loop, whose indirect jump is the harder to predict.

use super::arms::{ACCEPTED, Arm};
use crate::model::lifetime;
use proc_macro2::{Span, TokenStream};
use quote::quote;
use spinney_compiled::StateId;
use std::collections::{HashMap, HashSet};

/// The body of the loop `'__dispatch`. The first `starts` of `arms` are those of the entries.
pub(super) fn loop_body(arms: &[Arm], starts: usize) -> TokenStream {
    let label = |state: StateId| lifetime(&format!("__arm_{state}"), Span::call_site());
    let jump = |state: StateId| {
        let label = label(state);
        quote!(#state => break #label,)
    };
    let entries = arms.iter().map(|arm| jump(arm.state));
    let mut code = quote! {
        match __next {
            #(#entries)*
            #ACCEPTED => return Ok(()),
            _ => return Err(__stacks.stop.take().unwrap_or(Stop::Rejected(__at))),
        }
    };
    let mut placed = HashSet::new();
    for Arm { state, asks, function, successors } in postorder(arms, starts).into_iter().rev() {
        placed.insert(*state);
        let (label, forward) = (
            label(*state),
            successors.iter().filter(|next| !placed.contains(next)).map(|&next| jump(next)),
        );
        let (choose, chosen) = asks
            .then(|| {
                (
                    quote!(let __chosen = __probe.choose(__stacks.states.items(), __at, __meter)?;),
                    quote!(__chosen),
                )
            })
            .unzip();
        code = quote! {
            #label: { #code }
            #choose
            match #function(__input, __state, __stacks, &mut __at, &mut __last_end, #chosen) {
                #(#forward)*
                __other => {
                    __next = __other;
                    continue '__dispatch;
                }
            }
        };
    }
    code
}

fn postorder(arms: &[Arm], starts: usize) -> Vec<&Arm> {
    let mut unseen: HashMap<StateId, &Arm> =
        arms[starts..].iter().map(|arm| (arm.state, arm)).collect();
    let mut path: Vec<_> = arms[..starts].iter().map(|arm| (arm, arm.successors.iter())).collect();
    let mut order = Vec::new();
    while let Some((arm, successors)) = path.last_mut() {
        match successors.find_map(|next| unseen.remove(next)) {
            Some(next) => path.push((next, next.successors.iter())),
            None => {
                order.push(*arm);
                path.pop();
            }
        }
    }
    order
}
