//! From a file's text to compiled grammars.

use crate::format::Format;
use crate::parse::{Source, parse};
use crate::used::follow_uses;
use spinney_compiler::lower::Lowered;
use spinney_compiler::surface::{Diagnostic, RustSyntax, tidy};
use spinney_compiler::{Compiled, compile};
use std::path::Path;

/// What a grammar file holds.
#[derive(Clone, Debug)]
pub struct Loaded {
    /// Its grammars, each with its default start as the first entry. There is at least one, unless
    /// there is an error; then there is none.
    pub grammars: Vec<Lowered>,
    /// Its errors, or else its warnings, in order. Spans are byte offsets, which go on into
    /// the imports.
    pub diagnostics: Vec<Diagnostic>,
    /// What the grammars were compiled from.
    pub source: Source,
}

/// Reads, checks and lowers the grammars in `text`.
pub fn read(text: &str, format: Format) -> Loaded {
    read_at(text, format, None, None)
}

/// [`read`], with imports from the folder of `path`, the text's own file. Without a reader of
/// `rust`, nothing is known of the patterns in a grammar of elements.
pub fn read_at(
    text: &str,
    format: Format,
    path: Option<&Path>,
    rust: Option<&dyn RustSyntax>,
) -> Loaded {
    let mut source = parse(text, format, path, rust);
    follow_uses(&mut source, text.len(), path);
    let (mut grammars, mut diagnostics) = (Vec::new(), source.errors.clone());
    for (parsed, span) in &source.grammars {
        let Compiled { lowered, diagnostics: found } = compile(parsed);
        if lowered.grammar.entries.is_empty() && !found.iter().any(Diagnostic::is_error) {
            let example = match format {
                Format::Bnf | Format::Rust => "s ::= \"a\";",
                Format::Ebnf => "s ::= 'a'",
                Format::Antlr => "s : 'a' ;",
                Format::Cfg => "S -> 'a'",
                Format::Abnf => "s = \"a\"",
            };
            let message =
                format!("this grammar has no rule to start at; add one, as in `{example}`");
            diagnostics.push(Diagnostic::error(*span, message));
        }
        grammars.push(lowered);
        diagnostics.extend(found);
    }
    tidy(&mut diagnostics);
    if diagnostics.iter().any(Diagnostic::is_error) {
        grammars.clear();
    }
    Loaded { grammars, diagnostics, source }
}
