//! Tests of single bytes, and loops over runs of them.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// [`run_over`] for skipped text, where several blanks are mostly an indentation.
pub(super) fn pass_blanks(bytes: &[u8]) -> TokenStream {
    if bytes.is_empty() {
        return quote!();
    }
    let test = byte_test(bytes);
    let spaces =
        bytes.contains(&b' ').then(|| quote!(__at = run_within(__bytes, __at, b' ', b' ');));
    quote!(while let Some(&__byte) = __bytes.get(__at) { if #test { __at += 1; #spaces } else { break; } })
}

/// Advances `__at` over `bytes`, which are sorted.
pub(super) fn run_over(bytes: &[u8]) -> TokenStream {
    let Some(&below) = bytes.first() else { return quote!() };
    let stops: Vec<u8> = (below..=255).filter(|byte| bytes.binary_search(byte).is_err()).collect();
    if stops.len() <= 3 && stops.is_ascii() && below <= 128 {
        return quote!(__at = run_until(__bytes, __at, [#(#stops),*], #below););
    }
    if let [(low, high @ ..128)] = ranges(bytes).collect::<Vec<_>>()[..]
        && low < high
    {
        return quote!(__at = run_within(__bytes, __at, #low, #high););
    }
    let test = byte_test(bytes);
    quote!(while let Some(&__byte) = __bytes.get(__at) { if #test { __at += 1; } else { break; } })
}

/// Whether `__byte` is one of `bytes`, which are sorted.
pub(super) fn byte_test(bytes: &[u8]) -> TokenStream {
    if ranges(bytes).count() == 1 {
        let pattern = byte_pattern(bytes);
        return quote!(::core::matches!(__byte, #pattern));
    }
    let table: Vec<u8> = (0..=255).map(|byte| bytes.binary_search(&byte).is_ok().into()).collect();
    let table = Literal::byte_string(&table);
    quote!(#table[__byte as usize] != 0)
}

pub(super) fn byte_pattern(bytes: &[u8]) -> TokenStream {
    let ranges = ranges(bytes)
        .map(|(low, high)| if low == high { quote!(#low) } else { quote!(#low..=#high) });
    quote!(#(#ranges)|*)
}

fn ranges(bytes: &[u8]) -> impl Iterator<Item = (u8, u8)> {
    bytes.chunk_by(|a, b| a.checked_add(1) == Some(*b)).map(|run| (run[0], run[run.len() - 1]))
}
