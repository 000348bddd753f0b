//! The `grammar!` macro: tokens in, tokens out. Use it through the `spinney` crate.
//!
//! A folder is a stage, and depends only on those before it: `model`, `values`, `direct` and
//! `expansion`.

mod direct;
mod expansion;
mod model;
mod values;

/// Takes the path of the `spinney` crate as one token, then the grammar.
#[doc(hidden)]
#[proc_macro]
pub fn grammar(tokens: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expansion::expand(tokens.into()).into()
}
