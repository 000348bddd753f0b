//! A grammar file, read with its diagnostics.

use crate::args::Shared;
use crate::console::Sink;
use crate::outcome::{Outcome, Status, Stop};
use crate::report::{self, Place, counted};
use annotate_snippets::Level;
use spinney::{Engine, Grammar, TreeParser};
use spinney_compiled::{CompiledGrammar, InputKind};
use spinney_compiler::lower::Lowered;
use spinney_compiler::surface::{Diagnostic, Lint};
use spinney_formats::Format;
use spinney_formats::encoding::{self, DecodeError, Encoding};
use std::fs::File;
use std::io::Read;
use std::path::Path;

const MAX_FILE_BYTES: u64 = 1 << 28;
const MAX_ERRORS_SHOWN: usize = 25;
const MAX_RULES_SUGGESTED: usize = 12;

pub struct GrammarFile {
    pub name: String,
    pub text: String,
    pub format: Format,
    pub grammars: Vec<Lowered>,
    pub warnings: Vec<Diagnostic>,
    line_starts: Vec<usize>,
}

impl GrammarFile {
    pub fn read(
        path: &Path,
        decode: impl FnOnce(&[u8]) -> Result<String, DecodeError>,
    ) -> Outcome<Self> {
        let name = path.display().to_string();
        let fault = |cause: &dyn std::fmt::Display| Stop::unusable(format!("{name}: {cause}"));
        let file = File::open(path).map_err(|error| fault(&error))?;
        let format = (path.extension().and_then(|end| Format::from_extension(end.to_str()?)))
            .ok_or_else(|| {
                fault(&"a grammar's name must end in .bnf, .cfg, .pcfg, .abnf or .rs")
            })?;
        let mut bytes = Vec::new();
        file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(|error| fault(&error))?;
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(fault(&"a grammar file may have at most 256 MiB"));
        }
        let text = decode(&bytes).map_err(|error| fault(&error))?;

        let loaded = spinney_formats::read(&text, format);
        let ends = text.match_indices(['\n', '\r']).map(|(at, _)| at);
        let ends = ends.filter(|&at| !text[at..].starts_with("\r\n"));
        let line_starts = [0].into_iter().chain(ends.map(|at| at + 1)).collect();
        let file = Self {
            name,
            text,
            format,
            grammars: loaded.grammars,
            warnings: Vec::new(),
            line_starts,
        };
        if file.grammars.is_empty() {
            return Err(file.refusal(&loaded.diagnostics));
        }
        Ok(Self { warnings: loaded.diagnostics, ..file })
    }

    fn refusal(&self, errors: &[Diagnostic]) -> Stop {
        let (shown, rest) = errors.split_at(errors.len().min(MAX_ERRORS_SHOWN));
        let mut reports: Vec<_> = shown.iter().map(|error| self.report(error)).collect();
        if !rest.is_empty() {
            reports.push(report::note(&format!("and {}", counted(rest.len(), "more error"))));
        }
        Stop::Fatal(Status::Unusable, reports.join("\n"))
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    pub fn report(&self, diagnostic: &Diagnostic) -> String {
        let span = diagnostic.span.start..diagnostic.span.end;
        let line = self.line_of(span.start);
        let before = self.text.get(self.line_starts[line - 1]..span.start).unwrap_or_default();
        let column = before.chars().count() + 1;
        let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
        let place = Place { file: Some(&self.name), text: &self.text, span, line, column };
        place.report(level, &diagnostic.message, None)
    }

    /// The grammar to parse text with, and its start, after a line about any warnings.
    pub fn into_text_grammar(
        mut self,
        shared: &Shared,
        sink: &mut dyn Sink,
    ) -> Outcome<(CompiledGrammar, usize)> {
        let start = shared.start.as_deref();
        let entry_of = |grammar: &CompiledGrammar| {
            grammar.entries.iter().position(|entry| start.is_none_or(|start| entry.name == start))
        };
        let candidates: Vec<(usize, usize)> = (self.grammars.iter().enumerate())
            .filter_map(|(place, lowered)| Some((place, entry_of(&lowered.grammar)?)))
            .collect();
        let reads_text = |(place, _): &&(usize, usize)| {
            self.grammars[*place].grammar.input != InputKind::Elements
        };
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
        let suspect = self.warnings.iter().filter(|warning| warning.lint != Some(Lint::Unused));
        if let count @ 1.. = suspect.count() {
            let (name, warnings) = (&self.name, counted(count, "warning"));
            sink.diagnose(&report::warning(&format!(
                "{name} has {warnings}; see `spinney check`"
            )))?;
        }
        Ok((self.grammars.swap_remove(place).grammar, entry))
    }

    pub fn no_such_rule(&self, start: &str) -> Stop {
        let entries = self.grammars.iter().flat_map(|lowered| &lowered.grammar.entries);
        let mut names: Vec<&str> = entries.map(|entry| entry.name.as_str()).collect();
        names.sort_by_key(|name| !name.eq_ignore_ascii_case(start));
        if names.len() > MAX_RULES_SUGGESTED {
            names.splice(MAX_RULES_SUGGESTED.., ["…"]);
        }
        let (file, names) = (&self.name, names.join(", "));
        Stop::unusable(format!("{file} has no rule `{start}` to start at; it has {names}"))
    }
}

/// For a run with an input, which `--encoding` may be meant for alone: a grammar that is valid
/// UTF-8 or has a byte-order mark is read as what it plainly is.
pub fn decode_beside_input(bytes: &[u8], named: Option<Encoding>) -> Result<String, DecodeError> {
    let is_marked = matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    let is_plain = is_marked || !bytes.contains(&0) && str::from_utf8(bytes).is_ok();
    encoding::decode(bytes, named.filter(|_| !is_plain))
}

/// The parser of one entry of a grammar that reads text, as the flags configure it.
pub fn parser(grammar: CompiledGrammar, entry: usize, shared: &Shared) -> TreeParser {
    let name = grammar.entries[entry].name.clone();
    Grammar::__from_lowered([grammar])
        .and_then(|grammar| grammar.parser_for(&name))
        .expect("the grammar reads text and has this entry")
        .engine(shared.engine().unwrap_or(Engine::Auto))
        .limits(shared.limits())
}
