//! From a file's text to compiled grammars.

use crate::format::Format;
use crate::{abnf, nltk, rust, textbook};
use spinney_compiler::lower::Lowered;
use spinney_compiler::notation::{self, Dialect};
use spinney_compiler::surface::{Diagnostic, Span, tidy};
use spinney_compiler::{Compiled, compile};

/// What a grammar file holds.
#[derive(Clone, Debug)]
pub struct Loaded {
    /// Its grammars, each with its default start as the first entry. There is at least one, unless
    /// there is an error; then there is none.
    pub grammars: Vec<Lowered>,
    /// Its errors, or else its warnings, in order. Spans are byte offsets.
    pub diagnostics: Vec<Diagnostic>,
}

/// Reads, checks and lowers the grammars in `text`.
pub fn read(text: &str, format: Format) -> Loaded {
    let (mut grammars, mut diagnostics) = (Vec::new(), Vec::new());
    let whole = |parsed| vec![(parsed, Span::default())];
    let sources = match format {
        Format::Bnf if textbook::is_textbook(text) => whole(textbook::parse(text)),
        Format::Bnf => whole(notation::parse_text(text, Dialect::File)),
        Format::Cfg => whole(nltk::parse(text)),
        Format::Abnf => whole(abnf::parse(text)),
        Format::Rust => rust::parse(text, &mut diagnostics),
    };
    for (mut parsed, span) in sources {
        parsed.surface.any_start = true;
        let Compiled { lowered, diagnostics: found } = compile(&parsed);
        if lowered.grammar.entries.is_empty() && !found.iter().any(Diagnostic::is_error) {
            let example = match format {
                Format::Bnf | Format::Rust => "s ::= \"a\";",
                Format::Cfg => "S -> 'a'",
                Format::Abnf => "s = \"a\"",
            };
            let message =
                format!("this grammar has no rule to start at; add one, as in `{example}`");
            diagnostics.push(Diagnostic::error(span, message));
        }
        grammars.push(lowered);
        diagnostics.extend(found);
    }
    tidy(&mut diagnostics);
    if diagnostics.iter().any(Diagnostic::is_error) {
        grammars.clear();
    }
    Loaded { grammars, diagnostics }
}
