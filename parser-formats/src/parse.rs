//! From a file's text to surface grammars.

use crate::dialect::Dialect;
use crate::ebnf::{self, Standard};
use crate::format::Format;
use crate::sources::{Folder, Import};
use crate::{abnf, antlr, nltk, rust, textbook};
use spinney_compiler::notation;
use spinney_compiler::surface::{Diagnostic, Parsed, RustSyntax, Span};
use std::path::Path;

/// A grammar file, as its reader leaves it.
#[derive(Clone, Debug)]
pub struct Source {
    /// Its notation.
    pub dialect: Dialect,
    /// Its grammars, each with its own diagnostics and its place. Only Rust source has several.
    pub grammars: Vec<(Parsed, Span)>,
    /// The errors that belong to no one grammar.
    pub errors: Vec<Diagnostic>,
    /// The other files that were read.
    pub imports: Vec<Import>,
}

/// Reads the grammars in `text`. Imports are read from the folder of `path`, the text's own file.
pub(crate) fn parse(
    text: &str,
    format: Format,
    path: Option<&Path>,
    rust: Option<&dyn RustSyntax>,
) -> Source {
    let (dialect, mut errors) = (Dialect::of(text, format), Vec::new());
    let mut folder = Folder { main: path, main_length: text.len(), imports: Vec::new() };
    let whole = |parsed| vec![(parsed, Span::default())];
    let mut grammars = match dialect {
        Dialect::Own => whole(notation::parse_file(text)),
        Dialect::Textbook => whole(textbook::parse(text)),
        Dialect::W3c => whole(ebnf::parse(text, Standard::W3c, format == Format::Ebnf)),
        Dialect::Iso => whole(ebnf::parse(text, Standard::Iso, true)),
        Dialect::Nltk => whole(nltk::parse(text)),
        Dialect::Abnf => whole(abnf::parse(text)),
        Dialect::Antlr => whole(antlr::parse(text, &mut folder)),
        Dialect::Rust => rust::parse(text, rust, &mut errors),
    };
    grammars.iter_mut().for_each(|(parsed, _)| parsed.surface.any_start = true);
    Source { dialect, grammars, errors, imports: folder.imports }
}
