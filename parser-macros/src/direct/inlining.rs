//! How much code is copied into its callers.

use proc_macro2::TokenStream;
use quote::quote;

/// A decision among this few terminals is so little code that an arm takes it in its stride.
pub(super) const MAX_INLINED_TERMINALS: usize = 3;

/// Unoptimised builds keep all calls, so that their frames stay small and they compile quickly.
/// The optimiser takes minutes over one huge function, so large grammars keep some too.
pub(super) fn inline_if(is_small: bool) -> TokenStream {
    if is_small {
        quote!(#[cfg_attr(not(debug_assertions), inline(always))])
    } else {
        quote!(#[inline(never)])
    }
}
