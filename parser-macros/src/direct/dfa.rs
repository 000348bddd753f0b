//! A table automaton as nested loops.

use super::bytes::{byte_pattern, run_over};
use crate::model::lifetime;
use proc_macro2::TokenStream;
use quote::quote;
use spinney_compiled::{DEAD, Dfa, DfaState};
use spinney_compiler::automata::beyond_ascii;
use std::collections::BTreeMap;

/// There is a copy of a state for each way to it. An automaton that needs more copies than this
/// stays a table.
const MAX_BLOCKS: usize = 80;

/// An expression for the end of the match at `__at`, which returns `None` if there is none. It
/// leaves a character beyond ASCII that needs a closer look to `by_tables`.
pub(super) fn written_out(
    dfa: &Dfa,
    is_text: bool,
    by_tables: &TokenStream,
) -> Option<TokenStream> {
    let code = DfaWriter { dfa, is_text, by_tables, path: Vec::new(), room: MAX_BLOCKS }
        .state(dfa.start)?;
    Some(quote!('__matched: { let mut __last = None; #code }))
}

struct DfaWriter<'a> {
    dfa: &'a Dfa,
    is_text: bool,
    by_tables: &'a TokenStream,
    /// The states whose loops are open.
    path: Vec<DfaState>,
    room: usize,
}

impl DfaWriter<'_> {
    /// Code that runs on from `state` and breaks out of `'__matched` with the end.
    fn state(&mut self, state: DfaState) -> Option<TokenStream> {
        let label = lifetime(&format!("__state_{state}"), proc_macro2::Span::call_site());
        if self.path.contains(&state) {
            return Some(quote!(continue #label));
        }
        self.room = self.room.checked_sub(1)?;
        self.path.push(state);
        let mut by_target: BTreeMap<DfaState, Vec<u8>> = BTreeMap::new();
        (0..=if self.is_text { 127 } else { 255 })
            .for_each(|byte| by_target.entry(self.dfa.next(state, byte)).or_default().push(byte));
        let mut arms = TokenStream::new();
        let leads: Vec<u8> = (128..=255)
            .filter(|&byte| self.is_text && self.dfa.next(state, byte) != DEAD)
            .collect();
        match (!leads.is_empty()).then(|| beyond_ascii(self.dfa, state)) {
            None => {}
            // The input is valid UTF-8, so whole characters pass without being decoded.
            Some(Some(target)) if target == state => {
                by_target.entry(state).or_default().extend(128..=255)
            }
            Some(Some(target)) => {
                let rest = self.state(target)?;
                arms.extend(quote!(Some(__lead @ 128..) => { __at += __lead.leading_ones() as usize; #rest }));
            }
            Some(None) => {
                let (leads, by_tables) = (byte_pattern(&leads), self.by_tables);
                arms.extend(quote!(Some(#leads) => #by_tables,));
            }
        }
        by_target.remove(&DEAD);
        let run = by_target.remove(&state).map(|bytes| run_over(&bytes));
        for (target, bytes) in by_target {
            let (bytes, rest) = (byte_pattern(&bytes), self.state(target)?);
            arms.extend(quote!(Some(#bytes) => { __at += 1; #rest }));
        }
        self.path.pop();
        let (note, stop) = if self.dfa.accepts(state) {
            (quote!(__last = Some(__at);), quote!(__at))
        } else {
            (quote!(), quote!(__last?))
        };
        Some(
            quote!(#label: loop { #run #note match __bytes.get(__at) { #arms _ => break '__matched #stop } }),
        )
    }
}
