//! A grammar file, read with its diagnostics.

use crate::args::Shared;
use crate::console::Sink;
use crate::outcome::{Outcome, Status, Stop};
use crate::report::{self, Place, counted};
use annotate_snippets::Level;
use spinney::{Engine, Grammar, TreeParser};
use spinney_compiled::CompiledGrammar;
use spinney_compiler::surface::{Diagnostic, Lint, Span};
use spinney_formats::encoding::{self, DecodeError, Encoding};
use spinney_formats::{Format, Import, Loaded, read_at, read_bytes};
use std::path::Path;

pub const NEEDS_RUST: &str =
    "this grammar has `#[when]` or `then`, and the command cannot run Rust code";

const MAX_ERRORS_SHOWN: usize = 25;
const MAX_RULES_SUGGESTED: usize = 12;

pub struct GrammarFile {
    pub name: String,
    pub text: String,
    /// It has a grammar, so its diagnostics are warnings.
    pub loaded: Loaded,
    /// In all its files, as spans count.
    line_starts: Vec<usize>,
}

impl GrammarFile {
    pub fn read(
        path: &Path,
        decode: impl FnOnce(&[u8]) -> Result<String, DecodeError>,
    ) -> Outcome<Self> {
        let name = path.display().to_string();
        let fault = |cause: &dyn std::fmt::Display| Stop::unusable(format!("{name}: {cause}"));
        let bytes = read_bytes(path).map_err(|error| fault(&error))?;
        let format = Format::of(path).map_err(|error| fault(&error))?;
        let text = decode(&bytes).map_err(|error| fault(&error))?;

        let loaded = read_at(&text, format, Some(path), Some(&spinney_rust::Syn));
        let imported =
            loaded.source.imports.iter().flat_map(|import| line_starts(&import.text, import.start));
        let line_starts = line_starts(&text, 0).chain(imported).collect();
        let file = Self { name, text, loaded, line_starts };
        if file.loaded.grammars.is_empty() {
            return Err(file.refusal(&file.loaded.diagnostics));
        }
        Ok(file)
    }

    fn refusal(&self, errors: &[Diagnostic]) -> Stop {
        let (shown, rest) = errors.split_at(errors.len().min(MAX_ERRORS_SHOWN));
        let mut reports: Vec<_> = shown.iter().map(|error| self.report(error)).collect();
        if !rest.is_empty() {
            reports.push(report::note(&format!("and {}", counted(rest.len(), "more error"))));
        }
        Stop::Fatal(Status::Unusable, reports.join("\n"))
    }

    pub fn place(&self, whole: Span) -> Place<'_> {
        let (import, span) = Import::locate(&self.loaded.source.imports, whole);
        let (file, text) =
            import.map_or((Some(&*self.name), &self.text), |it| (it.path.to_str(), &it.text));
        let offset = whole.start - span.start;
        let lines = self.line_starts.partition_point(|&start| start <= whole.start);
        let line = lines - self.line_starts.partition_point(|&start| start < offset);
        let before = text.get(self.line_starts[lines - 1] - offset..span.start).unwrap_or_default();
        Place { file, text, span: span.start..span.end, line, column: before.chars().count() + 1 }
    }

    pub fn report(&self, diagnostic: &Diagnostic) -> String {
        let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
        let mut report = self.place(diagnostic.span).report(level, &diagnostic.message, None);
        if let Some((span, part)) = &diagnostic.related {
            report += "\n";
            report += &self.place(*span).report(Level::NOTE, part, None);
        }
        report
    }

    /// The grammar to parse text with, and its start, after a line about any warnings.
    pub fn into_text_grammar(
        mut self,
        shared: &Shared,
        sink: &mut dyn Sink,
    ) -> Outcome<(CompiledGrammar, usize)> {
        let (place, entry) = self.text_grammar(shared, sink)?;
        let grammar = self.loaded.grammars.swap_remove(place).grammar;
        if !grammar.functions.is_empty() {
            return Err(Stop::unusable(format!(
                "{}: {NEEDS_RUST}; call its parser from Rust",
                self.name
            )));
        }
        Ok((grammar, entry))
    }

    /// The same, by its place among the grammars.
    pub fn text_grammar(&self, shared: &Shared, sink: &mut dyn Sink) -> Outcome<(usize, usize)> {
        let start = shared.start.as_deref();
        let entry_of = |grammar: &CompiledGrammar| {
            grammar.entries.iter().position(|entry| start.is_none_or(|start| entry.name == start))
        };
        let candidates: Vec<(usize, usize)> = (self.loaded.grammars.iter().enumerate())
            .filter_map(|(place, lowered)| Some((place, entry_of(&lowered.grammar)?)))
            .collect();
        let reads_text =
            |(place, _): &&(usize, usize)| self.loaded.grammars[*place].grammar.input.is_text();
        let Some(&(place, entry)) = candidates.iter().find(reads_text) else {
            return Err(match start {
                Some(start) if candidates.is_empty() => self.no_such_rule(start),
                _ => Stop::unusable(format!(
                    "{}: this grammar has `input […]`, so it reads tokens and not text; \
                     only `spinney check` can use it",
                    self.name
                )),
            });
        };
        let suspect =
            self.loaded.diagnostics.iter().filter(|warning| warning.lint != Some(Lint::Unused));
        if let count @ 1.. = suspect.count() {
            let (name, warnings) = (&self.name, counted(count, "warning"));
            sink.diagnose(&report::warning(&format!(
                "{name} has {warnings}; see `spinney check`"
            )))?;
        }
        Ok((place, entry))
    }

    pub fn no_such_rule(&self, start: &str) -> Stop {
        let entries = self.loaded.grammars.iter().flat_map(|lowered| &lowered.grammar.entries);
        let mut names: Vec<&str> = entries.map(|entry| entry.name.as_str()).collect();
        names.sort_by_key(|name| !name.eq_ignore_ascii_case(start));
        if names.len() > MAX_RULES_SUGGESTED {
            names.splice(MAX_RULES_SUGGESTED.., ["…"]);
        }
        let (file, names) = (&self.name, names.join(", "));
        Stop::unusable(format!("{file} has no rule `{start}` to start at; it has {names}"))
    }
}

fn line_starts(text: &str, offset: usize) -> impl Iterator<Item = usize> {
    let ends = text.match_indices(['\n', '\r']).map(|(at, _)| at);
    let ends = ends.filter(|&at| !text[at..].starts_with("\r\n"));
    [0].into_iter().chain(ends.map(|at| at + 1)).map(move |at| offset + at)
}

/// For a run with an input, which `--encoding` may be meant for alone: a grammar that is valid
/// UTF-8 or has a byte-order mark is read as what it plainly is.
pub fn decode_beside_input(bytes: &[u8], named: Option<Encoding>) -> Result<String, DecodeError> {
    let is_marked = matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    let is_plain = is_marked || !bytes.contains(&0) && str::from_utf8(bytes).is_ok();
    encoding::decode(bytes, named.filter(|_| !is_plain))
}

/// A grammar that reads text, and the parser of one of its entries, as the flags configure it.
pub fn parser(grammar: CompiledGrammar, entry: usize, shared: &Shared) -> (Grammar, TreeParser) {
    let name = grammar.entries[entry].name.clone();
    let grammar = Grammar::__from_lowered([grammar]).expect("the grammar reads text");
    let parser = grammar.parser_for(&name).expect("the grammar has this entry");
    (grammar, parser.engine(shared.engine().unwrap_or(Engine::Auto)).limits(shared.limits()))
}
