//! Why an input gave no value.

mod diagnose;
mod expected;
mod hint;

pub(crate) use diagnose::{Rejection, diagnose};

use crate::limits::Exceeded;
use crate::plan::Plan;
use crate::tape::StepKind;
use crate::tree::Tree;
use spinney_grammar::cfg::{InputKind, RuleId, RuleKind, Symbol, TerminalId};
use std::fmt::{self, Write};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// What a failing action gives.
pub type BoxError = Box<dyn std::error::Error + Send + Sync>;

/// Messages cut the input that they quote, and the readings that they show, to this many characters.
const MAX_QUOTED_CHARS: usize = 80;
const MAX_READING_CHARS: usize = 2000;

/// Why an input gave no value. It prints as `1:5: expected "(", "-" or number, found "*"`.
pub struct Error(Box<Details>);

/// The kinds of [`Error`]. `Syntax` outranks `Ambiguous`, which outranks the first `Action`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input has no tree.
    Syntax,
    /// The input has several trees where one was asked for, or infinitely many where they were
    /// all to be combined.
    Ambiguous,
    /// An action failed; its error is the [`source`](std::error::Error::source).
    Action,
    /// The call exceeded its [`Limits`](crate::Limits), or was cancelled.
    Limit,
    /// A tree was given to a parser, or with an input, that it did not come from.
    Mismatch,
    /// Combinators make no grammar, for instance because of a bad regex. Every call gives this.
    Grammar,
}

struct Details {
    span: Range<usize>,
    place: Place,
    cause: Cause,
}

#[derive(Clone, Copy)]
enum Place {
    Nowhere,
    Text { line: usize, column: usize },
    Element,
}

enum Cause {
    Syntax(Syntax),
    Action(BoxError),
    Limit(Exceeded),
    Other(ErrorKind, String),
}

/// The names and the hint are worked out only if they are asked for.
struct Syntax {
    plan: Arc<Plan>,
    terminals: Vec<TerminalId>,
    names: OnceLock<Vec<String>>,
    found: String,
    /// The input from the error on, as far as a hint may need it.
    excerpt: String,
    /// The first word from the error on that the grammar lacks.
    unknown_word: Option<String>,
}

impl Error {
    fn at(kind: InputKind, text: &str, span: Range<usize>, cause: Cause) -> Self {
        let place = match text.get(..span.start).filter(|_| kind != InputKind::Elements) {
            Some(before) => {
                let (line, column) = line_and_column(before);
                Place::Text { line, column }
            }
            None => Place::Element,
        };
        Self(Box::new(Details { span, place, cause }))
    }

    pub(crate) fn action(
        kind: InputKind,
        text: &str,
        span: Range<usize>,
        source: BoxError,
    ) -> Self {
        Self::at(kind, text, span, Cause::Action(source))
    }

    pub(crate) fn ambiguous(
        kind: InputKind,
        text: &str,
        span: Range<usize>,
        rule: &str,
        readings: &[Tree; 2],
    ) -> Self {
        let [one, other] = readings.each_ref().map(|tree| shortened(tree, MAX_READING_CHARS));
        let subject = match text.get(span.clone()).filter(|_| kind != InputKind::Elements) {
            Some(covered) => quoted(covered),
            None => format!("elements {span:?}"),
        };
        let alike = if readings[0] == readings[1] {
            format!(", which differ in {}", unseen_difference(readings))
        } else {
            String::new()
        };
        let message =
            format!("ambiguous `{rule}`: {subject} can be read as {one} or as {other}{alike}");
        Self::ambiguous_at(kind, text, span, message)
    }

    pub(crate) fn ambiguous_at(
        kind: InputKind,
        text: &str,
        span: Range<usize>,
        message: String,
    ) -> Self {
        Self::at(kind, text, span, Cause::Other(ErrorKind::Ambiguous, message))
    }

    /// An error that concerns no place in the input.
    pub(crate) fn unplaced(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            span: 0..0,
            place: Place::Nowhere,
            cause: Cause::Other(kind, message.into()),
        }))
    }

    /// What kind of error it is.
    pub fn kind(&self) -> ErrorKind {
        match self.0.cause {
            Cause::Syntax(_) => ErrorKind::Syntax,
            Cause::Action(_) => ErrorKind::Action,
            Cause::Limit(_) => ErrorKind::Limit,
            Cause::Other(kind, _) => kind,
        }
    }

    /// Where it is, in bytes or elements: what was found, the smallest ambiguous span, or the
    /// alternative whose action failed. For a limit it is `0..0`.
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }

    /// The line and the column of the span's start, counting from 1, columns in characters.
    /// There is none for a limit, or if the input was a slice of elements.
    pub fn line_column(&self) -> Option<(usize, usize)> {
        match self.0.place {
            Place::Text { line, column } => Some((line, column)),
            Place::Nowhere | Place::Element => None,
        }
    }

    /// For a syntax error, every terminal that could stand at its place, as the grammar spells
    /// it: sorted, with `end of input` last. For other kinds it is empty.
    pub fn expected(&self) -> &[String] {
        let Cause::Syntax(Syntax { plan, terminals, names, .. }) = &self.0.cause else {
            return &[];
        };
        names.get_or_init(|| {
            let key = |&terminal| {
                (terminal == plan.cfg.end_of_input(), plan.cfg.name_of(Symbol::Terminal(terminal)))
            };
            let mut names: Vec<_> = terminals.iter().map(key).collect();
            names.sort_unstable();
            names.dedup();
            names.into_iter().map(|(_, name)| name.to_owned()).collect()
        })
    }

    /// For a syntax error, what stood at its place, as the message shows it.
    pub fn found(&self) -> Option<&str> {
        match &self.0.cause {
            Cause::Syntax(syntax) => Some(&syntax.found),
            _ => None,
        }
    }

    /// For a syntax error, its likely cause if one is known: white space in a grammar without
    /// `skip`, a word that the grammar lacks, or one that differs from the grammar's only in letter
    /// case or Unicode normalisation.
    pub fn hint(&self) -> Option<String> {
        match &self.0.cause {
            Cause::Syntax(syntax) => syntax.hint(),
            _ => None,
        }
    }
}

impl From<Exceeded> for Error {
    fn from(exceeded: Exceeded) -> Self {
        Self(Box::new(Details { span: 0..0, place: Place::Nowhere, cause: Cause::Limit(exceeded) }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.place {
            Place::Nowhere => {}
            Place::Text { line, column } => write!(f, "{line}:{column}: ")?,
            Place::Element => write!(f, "element {}: ", self.0.span.start)?,
        }
        match &self.0.cause {
            Cause::Syntax(syntax) => {
                match self.expected() {
                    [] => f.write_str("the grammar allows nothing here")?,
                    [only] => write!(f, "expected {only}")?,
                    [others @ .., last] => write!(f, "expected {} or {last}", others.join(", "))?,
                }
                write!(f, ", found {}", syntax.found)?;
                let hint = syntax.unknown_word.as_ref().and_then(|_| syntax.hint());
                hint.map_or(Ok(()), |hint| write!(f, "; {hint}"))
            }
            Cause::Action(source) => source.fmt(f),
            Cause::Other(_, message) => f.write_str(message),
            Cause::Limit(Exceeded::Steps(steps)) => {
                write!(f, "the limit of {steps} steps was reached; raise it with `Limits::steps`")
            }
            Cause::Limit(Exceeded::Memory(bytes)) => {
                write!(
                    f,
                    "the memory limit of {bytes} bytes was reached; raise it with `Limits::memory`"
                )
            }
            Cause::Limit(Exceeded::Cancelled) => f.write_str("the call was cancelled"),
            Cause::Limit(Exceeded::Size) => f.write_str(
                "the input is too long for the limit of 32-bit indices; parse it in parts",
            ),
            Cause::Limit(Exceeded::Depth(depth)) => {
                write!(
                    f,
                    "the reference engine's depth limit of {depth} calls was reached; use another engine"
                )
            }
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} error at {:?}: {self}", self.kind(), self.span())
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.0.cause {
            Cause::Action(source) => Some(&**source),
            _ => None,
        }
    }
}

/// The line and column that follow `before`. A line ends with LF, CRLF or a lone CR.
pub(crate) fn line_and_column(before: &str) -> (usize, usize) {
    let ends = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
    (1 + ends, 1 + before.chars().rev().take_while(|c| !matches!(c, '\n' | '\r')).count())
}

/// The first difference between two trees that print alike.
fn unseen_difference([one, other]: &[Tree; 2]) -> String {
    let cfg = &one.origin().0.cfg;
    let mut kinds = one.steps().iter().zip(other.steps()).map(|(a, b)| [a.kind(), b.kind()]);
    // The productions of a rule with precedence are not its alternatives.
    let is_as_written =
        |rule: RuleId| cfg[rule].kind == RuleKind::Named && !cfg.has_precedence(&cfg[rule].name);
    match kinds.find(|[a, b]| a != b) {
        Some([StepKind::Read(a), StepKind::Read(b)]) if cfg[a].pattern != cfg[b].pattern => {
            format!("reading {} or {}", cfg.pattern_of(a).name, cfg.pattern_of(b).name)
        }
        Some([StepKind::Apply(a), StepKind::Apply(b)])
            if cfg[a].rule == cfg[b].rule && is_as_written(cfg[a].rule) =>
        {
            let rule = &cfg[cfg[a].rule];
            let [a, b] = [a, b].map(|id| id.0 - rule.productions.start + 1);
            format!("taking alternative {a} or {b} of `{}`", rule.name)
        }
        _ => "the alternatives that they take".to_owned(),
    }
}

fn quoted(text: &str) -> String {
    match text.char_indices().nth(MAX_QUOTED_CHARS) {
        Some((cut, _)) => format!("{:?}…", &text[..cut]),
        None => format!("{text:?}"),
    }
}

fn shortened(value: &impl fmt::Display, chars: usize) -> String {
    /// Fails when it is full, which stops the formatting.
    struct Bounded(String, usize);
    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            for c in text.chars() {
                self.1 = self.1.checked_sub(1).ok_or(fmt::Error)?;
                self.0.push(c);
            }
            Ok(())
        }
    }
    let mut out = Bounded(String::new(), chars);
    if write!(out, "{value}").is_err() { out.0 + "…" } else { out.0 }
}
