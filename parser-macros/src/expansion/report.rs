//! Diagnostics as code that makes rustc show them.

use crate::model::Input;
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use spinney_compiler::surface::{Diagnostic, Lint};

/// A `compile_error!`, which may stand as an item or as an expression.
pub(crate) fn error(input: &Input, diagnostic: &Diagnostic) -> TokenStream {
    let (first, last) = input.ends(diagnostic.span);
    // rustc underlines from the call's first token to its last.
    let (name, message) = (quote_spanned!(first=> ::core::compile_error!), &diagnostic.message);
    quote_spanned!(last=> #name { #message })
}

/// On stable Rust a macro can warn only by using something deprecated.
pub(crate) fn warning(input: &Input, diagnostic: &Diagnostic) -> TokenStream {
    let lint = diagnostic.lint.map_or("grammar", Lint::name);
    let name = Ident::new(lint, input.place(diagnostic.span));
    let silencer = diagnostic
        .lint
        .map(|_| format!("\nif it is meant, write `#[allow({lint})]` before the definition"));
    let note = diagnostic.message.clone() + &silencer.unwrap_or_default();
    let used = quote_spanned!(name.span()=> let _ = #name;);
    quote! {
        const _: () = {
            #[deprecated(note = #note)]
            #[allow(non_camel_case_types)]
            struct #name;
            #used
        };
    }
}
