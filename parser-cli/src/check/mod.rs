//! `spinney check`.

mod ambiguity;
mod probes;
mod rules;

use crate::args::{Check, Shared};
use crate::console::{Console, Sink};
use crate::grammar_file::{self, GrammarFile};
use crate::outcome::{Outcome, Status};
use crate::report::counted;
use ambiguity::Search;
use rustc_hash::FxHashSet;
use spinney_grammar::analysis::Analysis;
use spinney_grammar::cfg::{Cfg, InputKind, RuleId};
use spinney_grammar::encoding;
use spinney_grammar::formats::Format;
use spinney_grammar::lower::Lowered;
use spinney_grammar::lr::Automaton;
use spinney_grammar::pattern::{Pattern, PatternKind};
use std::io::{self, Write};

pub fn run(shared: &Shared, args: &Check, console: &mut Console) -> Outcome {
    let file = GrammarFile::read(&args.grammar, |bytes| encoding::decode(bytes, shared.encoding))?;
    let start = shared.start.as_deref();
    let chosen: Vec<_> = (file.grammars.iter())
        .map(|lowered| (lowered, starts(&file, lowered, start)))
        .filter(|(_, entries)| !entries.is_empty())
        .collect();
    if let (Some(start), []) = (start, &chosen[..]) {
        return Err(file.no_such_rule(start));
    }
    for warning in &file.warnings {
        console.diagnose(&file.report(warning))?;
    }
    for (number, (lowered, entries)) in chosen.into_iter().enumerate() {
        let checker = Checker { file: &file, lowered, analysis: Analysis::new(&lowered.cfg) };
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
        let before = file.text[..lowered.origins[rule.index()].span.start].trim_end();
        let scoped = before.strip_suffix(')').and_then(|before| before.rsplit_once('('));
        scoped.map_or(before, |(before, _)| before.trim_end()).ends_with("pub")
    };
    let entries = &lowered.cfg.entries;
    match start {
        Some(start) => Vec::from_iter(entries.iter().position(|entry| entry.name == start)),
        None => (0..entries.len()).take_while(|&i| i == 0 || is_public(entries[i].rule)).collect(),
    }
}

struct Checker<'a> {
    file: &'a GrammarFile,
    lowered: &'a Lowered,
    analysis: Analysis,
}

impl Checker<'_> {
    fn line_of(&self, rule: RuleId) -> usize {
        self.file.line_of(self.lowered.origins[rule.index()].span.start)
    }

    fn rules(&self, out: &mut dyn Write) -> io::Result<()> {
        let cfg = &self.lowered.cfg;
        let definitions: FxHashSet<_> =
            self.lowered.origins.iter().filter_map(|origin| origin.definition).collect();
        let mut place = self.file.name.clone();
        if self.file.grammars.len() > 1 {
            place = format!("{place}:{}", self.line_of(cfg.entries[0].rule));
        }
        let terminals: FxHashSet<_> = (cfg.terminal_ids().map(|id| cfg.pattern_of(id)))
            .filter(|pattern| !pattern.is_gap())
            .map(|pattern| &pattern.name)
            .collect();
        let (rules, terminals) =
            (counted(definitions.len(), "rule"), counted(terminals.len(), "terminal"));
        writeln!(out, "{place}: {rules}, {terminals}")?;
        for (label, names) in rules::findings(self.lowered, &self.analysis, &self.file.warnings) {
            writeln!(out, "  {label}: {}", names.join(", "))?;
        }
        Ok(())
    }

    fn start(&self, entry: usize, shared: &Shared, max: usize, out: &mut dyn Write) -> Outcome<()> {
        let (cfg, analysis) = (&self.lowered.cfg, &self.analysis);
        writeln!(out, "\nstarting at `{}`", cfg.entries[entry].name)?;
        if !analysis.productive.contains(cfg.entries[entry].rule.index()) {
            return Ok(writeln!(out, "  every input is rejected: the rule derives nothing")?);
        }
        let Err(obstacle) = Automaton::deterministic(cfg, analysis, &[entry]) else {
            writeln!(out, "  fast path: yes")?;
            return Ok(writeln!(
                out,
                "  unambiguous: proved, as its LR automaton has no conflict"
            )?);
        };
        let spelled = spelled_out(cfg);
        let parser = grammar_file::parser(spelled.clone(), entry, shared);
        let engine = format!("{:?}", parser.auto_engine()).to_lowercase();
        writeln!(out, "  fast path: no, so the engine is {engine}")?;
        let (rule, why) = obstacle.explain(cfg, analysis);
        // NLTK's notation and ABNF have no guards, keywords or precedence.
        let is_ours = matches!(self.file.format, Format::Bnf | Format::Rust);
        let why = if is_ours {
            why
        } else {
            why.replace("likely fix:", "likely fix, once rewritten as .bnf:")
        };
        let line = rule.map(|rule| format!("line {}: ", self.line_of(rule))).unwrap_or_default();
        writeln!(out, "    {line}{}", why.replace('\n', "\n    "))?;
        out.flush()?;

        Search { parser: &parser, cfg: &spelled, analysis, entry, max }.report(out)?;
        if cfg.input == InputKind::Elements {
            writeln!(out, "    each word stands for a token that matches only that pattern")?;
        }
        Ok(())
    }
}

/// The grammar as one over text. Only compiled code can match a token against a Rust pattern, so
/// each such pattern becomes a word: its own spelling.
fn spelled_out(cfg: &Cfg) -> Cfg {
    let mut cfg = cfg.clone();
    if cfg.input == InputKind::Elements {
        cfg.input = InputKind::Words;
        let mut taken = FxHashSet::default();
        for pattern in &mut cfg.patterns {
            let mut word = pattern.name.replace('"', "'").replace(char::is_whitespace, "·");
            while !taken.insert(word.clone()) {
                word.push('′');
            }
            *pattern = Pattern::new(pattern.name.clone(), PatternKind::Literal(word));
        }
    }
    cfg
}
