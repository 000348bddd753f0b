//! Direct-coded recursive ascent for a grammar without conflicts: no chart, no tables, no native
//! recursion.
//!
//! A loop dispatches on the state. Each arm goes on through the following states in straight
//! code for as long as the size budget allows, keeping their values in locals, and only then puts
//! what is left on the heap stacks and returns to the loop.

mod arms;
mod decisions;
mod layout;
mod scanners;

use crate::model::Model;
use arms::Arms;
use proc_macro2::TokenStream;
use quote::quote;
use spinney_grammar::lr::Automaton;

/// An automaton with more states than this stays a table.
const MAX_STATES: usize = 500;

/// How many further decisions an arm may take before it returns to the loop, and the most shifts
/// and reductions that all arms may then hold. The first that fits is used.
const BUDGETS: [(usize, usize); 4] = [(3, 500), (2, 700), (1, 1100), (0, 3000)];

/// `__direct`, which leaves the input's value on its stack; none if that would be too much code.
pub(crate) fn generate(model: &Model, automaton: &Automaton) -> Option<TokenStream> {
    if automaton.states.len() > MAX_STATES {
        return None;
    }
    let layout = layout::Layout::new(model, automaton);
    let mut decisions = decisions::Decisions::new(model);
    let (arms, calls) = BUDGETS.into_iter().find_map(|(fuel, size)| {
        Arms::new(model, automaton, &layout, &mut decisions, size).generate(fuel)
    })?;
    let leading_skip = decisions.scanners.skip(model.cfg.entries.first()?.skip, &quote!(0));
    let decisions = decisions.into_functions();
    let (generics, params) = (&model.types.generics, model.common_params());
    let accepted = arms::ACCEPTED;
    Some(quote! {
        #decisions
        #arms
        fn __direct #generics(#params, __stacks: &mut __Stacks #generics, __meter: &mut Meter, mut __next: u32) -> Outcome<()> {
            let mut __at = #leading_skip;
            let (mut __last_end, mut __charged, mut __checkpoint) = (0, 0, 0);
            loop {
                if __at >= __checkpoint {
                    __checkpoint = __meter.checkpoint(&mut __charged, __at, __stacks.bytes())?;
                }
                __next = match __next {
                    #calls
                    #accepted => return Ok(()),
                    _ => return Err(__stacks.stop.take().unwrap_or(Stop::Rejected(__at))),
                };
            }
        }
    })
}

/// Unoptimised builds keep these calls, so that their frames stay small and they compile quickly.
fn inline_when_optimised() -> TokenStream {
    quote!(#[cfg_attr(not(debug_assertions), inline(always))])
}
