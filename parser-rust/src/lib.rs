//! Rust's own syntax within a grammar, read by `syn`, for the macro and the command. It is apart from
//! the compiler so that a program which loads grammars does not build `syn` for itself.
//!
//! This crate is a part of `spinney` and has no stable interface of its own.

mod patterns;

use spinney_compiler::surface::{RustPattern, RustSyntax};
use syn::parse::Parser;

/// The reader.
#[derive(Clone, Copy, Debug)]
pub struct Syn;

impl RustSyntax for Syn {
    fn is_type(&self, source: &str) -> bool {
        syn::parse_str::<syn::Type>(source).is_ok()
    }

    fn pattern(&self, source: &str, fields: &mut Vec<String>) -> Option<RustPattern> {
        let pattern = syn::Pat::parse_multi_with_leading_vert.parse_str(source).ok()?;
        Some(patterns::inspect(&pattern, fields))
    }
}
