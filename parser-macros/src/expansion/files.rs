//! `use "file";`. Its readers take time to build, so they are behind a feature.

use proc_macro2::TokenStream;
use spinney_compiler::surface::{Diagnostic, Parsed};

/// Adds the files' rules to `parsed`, whose spans go up to `end`. Gives code that makes an edit to a
/// file rebuild the crate, and a function that moves a diagnostic from a file to its `use`.
#[cfg(feature = "use-files")]
pub(super) fn add(
    parsed: &mut Parsed,
    end: usize,
) -> (TokenStream, impl Fn(&mut Diagnostic) + use<>) {
    let root = std::path::PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let files = spinney_formats::UsedFiles::add_to(parsed, &root, end);
    let paths = files
        .paths()
        .filter_map(|path| std::path::absolute(path).ok()?.into_os_string().into_string().ok());
    let dependencies =
        quote::quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*);
    (dependencies, move |diagnostic: &mut Diagnostic| files.place(diagnostic))
}

#[cfg(not(feature = "use-files"))]
pub(super) fn add(
    parsed: &mut Parsed,
    _: usize,
) -> (TokenStream, impl Fn(&mut Diagnostic) + use<>) {
    let message =
        "`use` needs a feature; add `features = [\"use-files\"]` to spinney-core in Cargo.toml";
    for path in parsed.rust.uses.clone() {
        parsed.give_up_on_file(Diagnostic::error(path.span, message));
    }
    (TokenStream::new(), |_: &mut Diagnostic| {})
}
