//! From a file to forests: what `count` and `parse` share. It may depend on `grammar_file`, but on
//! no export and no command.

mod hints;
mod line_ends;
mod parallel;
pub mod quoting;
mod source;

use crate::args::{Inputs, Shared};
use crate::console::{Console, Sink};
use crate::grammar_file::{self, GrammarFile};
use crate::outcome::{Outcome, Status};
use crate::report::{self, Place};
use annotate_snippets::Level;
use hints::Hints;
use line_ends::LineEnds;
use source::Source;
use spinney::{Error, ErrorKind, Forest, Grammar, SyntaxTree, TreeParser};
use std::borrow::Cow;
use std::io;

/// The inputs of a run, and the parser for them.
pub struct Job {
    pub parser: TreeParser,
    /// The reference engine, if accepted inputs are to get its forest where it can make one.
    pub reference: Option<TreeParser>,
    /// Whether an input without a tree is repaired.
    pub recovers: bool,
    grammar: Grammar,
    hints: Hints,
    source: Source,
    line_ends: LineEnds,
    by_lines: bool,
    traced: bool,
}

/// One input, parsed.
pub struct Input<'a> {
    file: Option<&'a str>,
    /// Its number under `--lines`.
    pub line: Option<usize>,
    /// As it was parsed, which may be with other line ends than it came with.
    pub text: &'a str,
    /// As it came.
    given: &'a str,
    pub forest: Result<Forest, Error>,
    /// Whether the job's reference engine made the forest.
    pub is_by_reference: bool,
    hint: Option<String>,
}

impl Job {
    pub fn open(shared: &Shared, inputs: &Inputs, sink: &mut dyn Sink) -> Outcome<Self> {
        let decode = |bytes: &[u8]| grammar_file::decode_beside_input(bytes, shared.encoding);
        let (grammar, entry) =
            GrammarFile::read(&inputs.grammar, decode)?.into_text_grammar(shared, sink)?;
        let (hints, line_ends) = (Hints::of(&grammar, entry, shared), LineEnds::of(&grammar));
        let (grammar, parser) = grammar_file::parser(grammar, entry, shared);
        Ok(Self {
            source: Source::open(inputs.file.as_deref(), shared)?,
            line_ends,
            parser,
            grammar,
            hints,
            reference: None,
            recovers: false,
            by_lines: inputs.lines,
            traced: inputs.trace,
        })
    }

    /// Has `answer` write the result for each input, in order.
    pub fn run(
        self,
        console: &mut Console,
        answer: impl Fn(&Input, &mut dyn Sink) -> io::Result<Status> + Send + Sync + 'static,
    ) -> Outcome {
        let Self {
            parser,
            reference,
            recovers,
            grammar,
            hints,
            source,
            line_ends,
            by_lines,
            traced,
        } = self;
        let file = source.file.clone();
        let handle = move |line: Option<usize>, given: &str, sink: &mut dyn Sink| {
            let (text, forest) = match line {
                Some(_) => parse_line(&parser, given),
                None => line_ends.parse(&parser, given),
            };
            let hint =
                forest.as_ref().err().and_then(|error| hints.find(&grammar, &parser, &text, error));
            let mut input = Input {
                file: file.as_deref(),
                line,
                text: &text,
                given,
                forest,
                hint,
                is_by_reference: false,
            };
            let (repaired, mut status) =
                (recovers.then(|| input.repaired(&parser)).flatten(), Status::Accepted);
            if let Some(tree) = &repaired {
                input.hint = None;
                for error in tree.errors() {
                    status = input.fail(error, sink)?;
                }
                (input.text, input.forest) = (tree.repaired(), parser.forest(tree.repaired()));
            }
            if let Some(reference) = reference.as_ref().filter(|_| input.forest.is_ok()) {
                match reference.forest(input.text) {
                    Ok(forest) => (input.forest, input.is_by_reference) = (Ok(forest), true),
                    Err(_) => {
                        input.note("this is too much for the reference engine; using auto", sink)?
                    }
                }
            }
            if traced {
                input.trace(
                    reference.as_ref().filter(|_| input.is_by_reference).unwrap_or(&parser),
                    sink,
                )?;
            }
            Ok(status.max(answer(&input, sink)?))
        };
        if by_lines {
            parallel::run(source, console, move |line, text, sink| handle(Some(line), text, sink))
        } else {
            io::Write::flush(console)?;
            Ok(handle(None, &source.into_text()?, console)?)
        }
    }
}

/// A line stands for itself, unless it is accepted only as a sentence that `generate` has quoted.
fn parse_line<'a>(parser: &TreeParser, line: &'a str) -> (Cow<'a, str>, Result<Forest, Error>) {
    let forest = parser.forest(line);
    if forest.is_err()
        && let Some(sentence) = quoting::unquoted(line)
        && let Ok(forest) = parser.forest(&*sentence)
    {
        return (sentence.into(), Ok(forest));
    }
    (line.into(), forest)
}

impl Input<'_> {
    /// The tree of a rejected input once it is repaired. A limit becomes the input's error.
    fn repaired(&mut self, parser: &TreeParser) -> Option<SyntaxTree> {
        self.forest.as_ref().err().filter(|error| error.kind() == ErrorKind::Syntax)?;
        parser.syntax_tree(self.text).map_err(|error| self.forest = Err(error)).ok()
    }

    /// The text, with the line ends that it came with.
    pub fn as_given(&self) -> String {
        let mut text = self.text.to_owned();
        let lost_end = self.given.ends_with('\n')
            && self.given.matches('\n').count() > text.matches('\n').count();
        if self.line.is_some() || lost_end {
            text.push('\n');
        }
        if self.given.contains("\r\n") && !text.contains("\r\n") {
            text.replace('\n', "\r\n")
        } else {
            text
        }
    }

    /// A run of its own, so that the trace is of the one text that the result is of.
    fn trace(&self, parser: &TreeParser, sink: &mut dyn Sink) -> io::Result<()> {
        let prefix = self.line.map(|line| format!("{line}: ")).unwrap_or_default();
        let mut written = Ok(());
        let _ = parser.trace(self.text, |event| {
            if written.is_ok() {
                written = sink.diagnose(&format!("{prefix}{event}"));
            }
        });
        written
    }

    /// The line and column of an error within the whole file.
    pub fn line_column(&self, error: &Error) -> Option<(usize, usize)> {
        error.line_column().map(|(line, column)| (self.line.unwrap_or(line), column))
    }

    pub fn fail(&self, error: &Error, sink: &mut dyn Sink) -> io::Result<Status> {
        let cause = report::cause(error);
        sink.diagnose(&match self.line_column(error) {
            None => report::error(&self.placed(&cause)),
            Some((line, column)) => {
                let (file, text, span) = (self.file, self.text, error.span());
                let hint = self.hint.clone().or_else(|| error.hint()).or_else(|| {
                    unseen_cause(text, error)
                        .filter(|_| error.repair().is_none())
                        .map(str::to_owned)
                });
                Place { file, text, span, line, column }.report(
                    Level::ERROR,
                    &cause,
                    hint.as_deref(),
                )
            }
        })?;
        Ok(Status::of(error))
    }

    pub fn note(&self, message: &str, sink: &mut dyn Sink) -> io::Result<()> {
        sink.diagnose(&report::note(&self.placed(message)))
    }

    fn placed(&self, message: &str) -> String {
        match (self.file, self.line) {
            (Some(file), Some(line)) => format!("{file}:{line}: {message}"),
            (None, Some(line)) => format!("line {line}: {message}"),
            (_, None) => message.to_owned(),
        }
    }
}

/// What the source line cannot show, since it looks like what was expected.
fn unseen_cause(text: &str, error: &Error) -> Option<&'static str> {
    let wants_return = || {
        let is_return = |name: &String| {
            name.starts_with("\"\\r") || name == "'\\r'" || name.eq_ignore_ascii_case("%x0D")
        };
        error.expected().iter().any(is_return)
    };
    Some(match text.get(error.span().start..)?.chars().next()? {
        '\n' if wants_return() => "the grammar wants lines to end in CRLF, and this ends in LF",
        '\n' | '\r' if !text[error.span().start..].trim().is_empty() => {
            "if each line is an input of its own, add --lines"
        }
        '\u{a0}' | '\u{202f}' => "this is a non-breaking space; write a plain one",
        '\t' => "this is a tab, which the grammar does not take here",
        _ => return None,
    })
}
