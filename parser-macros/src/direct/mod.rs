//! Direct-coded recursive ascent for a grammar without conflicts: no chart, no tables, no native
//! recursion.
//!
//! A loop has an arm for each state that makes a real decision. From there the arm goes on in
//! straight code through reductions and small decisions, keeping values in locals, and only then
//! puts what is left on the heap stacks. Going further ahead makes more code, and is slower.

mod arms;
mod decisions;
mod dispatch;
mod layout;
mod scanners;

use crate::model::Model;
use arms::Arms;
use proc_macro2::TokenStream;
use quote::quote;
use spinney_grammar::lr::Automaton;

/// An automaton with more states than this stays a table.
const MAX_STATES: usize = 600;

/// With more shifts than this, arms share their scanning code instead of each having a copy.
const MAX_SHIFTS_WITH_OWN_SCANNERS: usize = 200;

/// `__direct`, which leaves the input's value on its stack; none if that would be too much code.
pub(crate) fn generate(model: &Model, automaton: &Automaton) -> Option<TokenStream> {
    if automaton.states.len() > MAX_STATES {
        return None;
    }
    let layout = layout::Layout::new(model, automaton);
    let transitions = automaton.states.iter().flat_map(|state| &state.transitions);
    let shifts = transitions.filter(|(symbol, _)| symbol.rule().is_none()).count();
    let mut decisions = decisions::Decisions::new(model, shifts <= MAX_SHIFTS_WITH_OWN_SCANNERS);
    let (functions, arms) = Arms::new(model, automaton, &layout, &mut decisions).generate()?;
    let body = dispatch::loop_body(&arms, automaton.starts.len());
    let leading_skip = decisions.scanners.skip(model.cfg.entries.first()?.skip, &quote!(0));
    let decisions = decisions.into_functions();
    let (generics, params) = (&model.types.generics, model.common_params());
    Some(quote! {
        #decisions
        #functions
        #[cold]
        #[inline(never)]
        fn __check #generics(__stacks: &__Stacks #generics, __meter: &mut Meter, __charged: &mut usize, __at: usize) -> Outcome<usize> {
            Ok(__meter.checkpoint(__charged, __at, __stacks.bytes())?)
        }
        fn __direct #generics(#params, __stacks: &mut __Stacks #generics, __meter: &mut Meter, mut __next: u32) -> Outcome<()> {
            let mut __at = #leading_skip;
            let (mut __last_end, mut __charged, mut __checkpoint) = (0, 0, 0);
            '__dispatch: loop {
                if __at >= __checkpoint {
                    __checkpoint = __check(__stacks, __meter, &mut __charged, __at)?;
                }
                #body
            }
        }
    })
}

/// Unoptimised builds keep all calls, so that their frames stay small and they compile quickly.
/// The optimiser takes minutes over one huge function, so large grammars keep some too.
fn inline_if(is_small: bool) -> TokenStream {
    if is_small {
        quote!(#[cfg_attr(not(debug_assertions), inline(always))])
    } else {
        quote!(#[inline(never)])
    }
}
