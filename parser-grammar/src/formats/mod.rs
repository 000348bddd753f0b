//! Grammar files.

mod abnf;
mod abnf_core;
mod abnf_syntax;
mod nltk;
mod rust;
mod textbook;

use crate::check::compile_parsed;
use crate::diagnostic::{self, Diagnostic};
use crate::lower::Lowered;
use crate::notation::{self, Dialect, Parsed};
use crate::surface::{Alternative, Expr, ExprKind, Item, Level, RuleDef, Span, TerminalExpr, Text};
use rustc_hash::FxHashMap;

/// The notation of a grammar file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// The macro's notation without Rust code, or textbook BNF.
    Bnf,
    /// NLTK's, with or without weights.
    Cfg,
    /// RFC 5234 and RFC 7405.
    Abnf,
    /// The `grammar!` invocations of a Rust source file.
    Rust,
}

impl Format {
    /// The format for a file name's extension, without the dot and in any letter case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Some(match &*extension.to_ascii_lowercase() {
            "bnf" => Self::Bnf,
            "cfg" | "pcfg" => Self::Cfg,
            "abnf" => Self::Abnf,
            "rs" => Self::Rust,
            _ => return None,
        })
    }
}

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
        let (lowered, found) = compile_parsed(&parsed);
        if lowered.cfg.entries.is_empty() && !found.iter().any(Diagnostic::is_error) {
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
    diagnostic::tidy(&mut diagnostics);
    if diagnostics.iter().any(Diagnostic::is_error) {
        grammars.clear();
    }
    Loaded { grammars, diagnostics }
}

/// A grammar whose rules gather their alternatives from several definitions. The first starts.
#[derive(Default)]
struct Rules {
    parsed: Parsed,
    places: FxHashMap<String, usize>,
}

impl Rules {
    /// The alternatives so far of the rule filed under `key`, which is added if it is new.
    fn alternatives(&mut self, key: &str, name: &str, span: Span) -> &mut Vec<Alternative> {
        let rules = &mut self.parsed.surface.rules;
        let place = self.places.get(key).copied().unwrap_or_else(|| {
            self.places.insert(key.to_owned(), rules.len());
            rules.push(RuleDef {
                name: Text { text: name.to_owned(), span },
                public: rules.is_empty(),
                levels: vec![Level::default()],
                ..RuleDef::default()
            });
            rules.len() - 1
        });
        &mut rules[place].levels[0].alternatives
    }
}

/// An alternative of `exprs`, which stands at `place` if there is none.
fn alternative(exprs: Vec<Expr>, place: Span) -> Alternative {
    let ends = exprs.first().zip(exprs.last());
    let span =
        ends.map_or(place, |(first, last)| Span { start: first.span.start, end: last.span.end });
    let items = exprs.into_iter().map(|expr| Item { binding: None, expr }).collect();
    Alternative { items, span, ..Alternative::default() }
}

fn literal(text: &str) -> ExprKind {
    match text {
        "" => ExprKind::Empty,
        _ => ExprKind::Terminal(TerminalExpr::Literal(text.to_owned())),
    }
}
