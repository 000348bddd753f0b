//! `spinney check`: `rules` reports on single rules, and `ambiguity` searches for a sentence with
//! two trees. It reads no input.

mod ambiguity;
mod rules;

use crate::args::{Check, Shared};
use crate::console::{Console, Sink};
use crate::grammar_file::{self, GrammarFile, NEEDS_RUST};
use crate::outcome::{Outcome, Status};
use crate::report::counted;
use ambiguity::Search;
use rustc_hash::FxHashSet;
use spinney_compiled::{CompiledGrammar, InputKind, PatternKind, RuleId};
use spinney_compiler::lint::conflict;
use spinney_compiler::lower::Lowered;
use spinney_compiler::surface::Span;
use spinney_formats::Dialect;
use spinney_formats::encoding;
use std::io::{self, Write};

pub fn run(shared: &Shared, args: &Check, console: &mut Console) -> Outcome {
    let file = GrammarFile::read(&args.grammar, |bytes| encoding::decode(bytes, shared.encoding))?;
    let start = shared.start.as_deref();
    let chosen: Vec<_> = (file.loaded.grammars.iter())
        .map(|lowered| (lowered, starts(&file, lowered, start)))
        .filter(|(_, entries)| !entries.is_empty())
        .collect();
    if let (Some(start), []) = (start, &chosen[..]) {
        return Err(file.no_such_rule(start));
    }
    for warning in &file.loaded.diagnostics {
        console.diagnose(&file.report(warning))?;
    }
    for (number, (lowered, entries)) in chosen.into_iter().enumerate() {
        let checker = Checker { file: &file, lowered };
        console.write_all(if number == 0 { b"" } else { b"\n" })?;
        checker.rules(console)?;
        for entry in entries {
            console.flush()?;
            checker.start(entry, shared, args.max, console)?;
        }
    }
    Ok(Status::Accepted)
}

/// The entries to check: the one named, or else the first and each further one that is `pub`.
fn starts(file: &GrammarFile, lowered: &Lowered, start: Option<&str>) -> Vec<usize> {
    let is_public = |rule: RuleId| {
        let before = file
            .text
            .get(..lowered.origins[rule.index()].span.start)
            .unwrap_or_default()
            .trim_end();
        let scoped = before.strip_suffix(')').and_then(|before| before.rsplit_once('('));
        scoped.map_or(before, |(before, _)| before.trim_end()).ends_with("pub")
    };
    let entries = &lowered.grammar.entries;
    match start {
        Some(start) => Vec::from_iter(entries.iter().position(|entry| entry.name == start)),
        None => (0..entries.len()).take_while(|&i| i == 0 || is_public(entries[i].rule)).collect(),
    }
}

struct Checker<'a> {
    file: &'a GrammarFile,
    lowered: &'a Lowered,
}

impl Checker<'_> {
    fn line_of(&self, rule: RuleId) -> usize {
        self.file.place(self.lowered.origins[rule.index()].span).line
    }

    fn rules(&self, out: &mut dyn Write) -> io::Result<()> {
        let grammar = &self.lowered.grammar;
        let definitions: FxHashSet<_> =
            self.lowered.origins.iter().filter_map(|origin| origin.definition).collect();
        let mut place = self.file.name.clone();
        if self.file.loaded.grammars.len() > 1 {
            place = format!("{place}:{}", self.line_of(grammar.entries[0].rule));
        }
        let terminals: FxHashSet<_> = (grammar.terminal_ids().map(|id| grammar.pattern_of(id)))
            .filter(|pattern| !pattern.is_gap())
            .map(|pattern| &pattern.name)
            .collect();
        let (rules, terminals) =
            (counted(definitions.len(), "rule"), counted(terminals.len(), "terminal"));
        writeln!(out, "{place}: {rules}, {terminals}")?;
        if let dialect @ (Dialect::Textbook | Dialect::W3c | Dialect::Iso) =
            self.file.loaded.source.dialect
        {
            writeln!(out, "  read as {dialect}")?;
        }
        for (label, names) in rules::findings(self.lowered, &self.file.loaded.diagnostics) {
            writeln!(out, "  {label}: {}", names.join(", "))?;
        }
        Ok(())
    }

    fn start(&self, entry: usize, shared: &Shared, max: usize, out: &mut dyn Write) -> Outcome<()> {
        let grammar = &self.lowered.grammar;
        writeln!(out, "\nstarting at `{}`", grammar.entries[entry].name)?;
        if !grammar.analysis.productive.contains(grammar.entries[entry].rule.index()) {
            return Ok(writeln!(out, "  every input is rejected: the rule derives nothing")?);
        }
        let Some(obstacle) = conflict(self.lowered, &[entry]) else {
            writeln!(out, "  fast path: yes")?;
            return Ok(writeln!(
                out,
                "  unambiguous: proved, as its LR automaton has no conflict"
            )?);
        };
        let spelled = spelled_out(grammar);
        let (_, parser) = grammar_file::parser(spelled.clone(), entry, shared);
        let engine = format!("{:?}", parser.auto_engine()).to_lowercase();
        writeln!(out, "  fast path: no, so the engine is {engine}")?;
        let why = obstacle.message;
        // The other notations have no guards, keywords or precedence.
        let is_ours = matches!(self.file.loaded.source.dialect, Dialect::Own | Dialect::Rust);
        let why = if is_ours {
            why
        } else {
            why.replace("likely fix:", "likely fix, once rewritten as .bnf:")
        };
        let line = match obstacle.span {
            span if span == Span::default() => String::new(),
            span => format!("line {}: ", self.file.place(span).line),
        };
        writeln!(out, "    {line}{}", why.replace('\n', "\n    "))?;
        if let Some((span, part)) = obstacle.related {
            writeln!(out, "    line {}: {part}", self.file.place(span).line)?;
        }
        if !grammar.functions.is_empty() {
            return Ok(writeln!(out, "  ambiguity: not searched for, since {NEEDS_RUST}")?);
        } else if grammar.input == InputKind::Bytes {
            return Ok(writeln!(
                out,
                "  ambiguity: not searched for, since the search writes only text"
            )?);
        }
        out.flush()?;

        Search { parser: &parser, grammar: &spelled, entry, max }.report(out)?;
        if grammar.input == InputKind::Elements {
            writeln!(out, "    each word stands for a token that matches only that pattern")?;
        }
        Ok(())
    }
}

/// The grammar as one over text. Only compiled code can match a token against a Rust pattern, so
/// each such pattern becomes a word: its own spelling.
fn spelled_out(grammar: &CompiledGrammar) -> CompiledGrammar {
    let mut grammar = grammar.clone();
    if grammar.input == InputKind::Elements {
        grammar.input = InputKind::Words;
        let mut taken = FxHashSet::default();
        for pattern in &mut grammar.patterns {
            let mut word = pattern.name.replace('"', "'").replace(char::is_whitespace, "·");
            while !taken.insert(word.clone()) {
                word.push('′');
            }
            pattern.example = word.into_bytes();
            pattern.kind = PatternKind::Literal(pattern.example.clone());
        }
    }
    grammar
}
