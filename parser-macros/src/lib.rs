//! The `grammar!` macro: tokens in, tokens out. Use it through the `spinney` crate.

mod actions;
#[cfg(test)]
mod damage;
mod direct;
mod elements;
mod evaluator;
mod expand;
mod fast_path;
mod input;
mod model;
mod reduce;
mod report;
mod returns;
mod types;

/// Takes the path of the `spinney` crate as one token, then the grammar.
#[doc(hidden)]
#[proc_macro]
pub fn grammar(tokens: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand::expand(tokens.into()).into()
}
