//! Why an input gave no value.

use super::explanation::Explanation;
use super::quoting::line_and_column;
use super::repair::Repair;
use super::roles::{Role, roles};
use super::syntax::{Syntax, Unfinished};
use crate::input::Text;
use crate::plan::Plan;
use crate::support::{Exceeded, Map};
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;
use spinney_compiled::InputKind;

/// What a failing action gives.
pub type BoxError = Box<dyn core::error::Error + Send + Sync>;

/// Why an input gave no value. It prints as `1:5: expected "(", "-" or number, found "*"`.
///
/// # Example
///
/// ```
/// spinney::grammar! {
///     skip r"\s+";
///     token number = r"[0-9]+";
///     pub list ::= "[" number ** "," "]";
/// }
///
/// let error = list().parse("[1,\n 2 3]").unwrap_err();
/// assert_eq!(error.kind(), spinney::ErrorKind::Syntax);
/// assert_eq!((error.span(), error.line_column()), (7..8, Some((2, 4))));
/// assert_eq!(error.expected(), [r#"",""#, r#""]""#]);
/// assert_eq!(error.found(), Some(r#""3""#));
/// if let Some(hint) = error.hint() {
///     println!("help: {hint}");
/// }
/// ```
pub struct Error(Box<Details>);

/// The kinds of [`Error`]. `Syntax` outranks `Ambiguous`, which outranks the first `Action`.
///
/// [`Error`](crate::Error) has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input has no tree.
    Syntax,
    /// The input has several trees where one was asked for, or infinitely many where they were
    /// all to be combined.
    Ambiguous,
    /// An action failed; its error is the [`source`](core::error::Error::source).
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
    Byte,
    Element,
}

pub(super) enum Cause {
    Syntax(Syntax),
    Action(BoxError),
    Limit(Exceeded),
    /// Two readings, and what would leave one.
    Readings(String, String),
    Other(ErrorKind, String),
}

impl Error {
    pub(super) fn at(kind: InputKind, text: Text, span: Range<usize>, cause: Cause) -> Self {
        let before = text.as_str().get(..span.start).filter(|_| kind.is_text());
        Self::on_line(kind, before.map(line_and_column), span, cause)
    }

    pub(super) fn into_cause(self) -> Cause {
        self.0.cause
    }

    pub(crate) fn unfinished(&self) -> Option<(&Plan, &Unfinished)> {
        let Cause::Syntax(syntax) = &self.0.cause else { return None };
        Some((&syntax.plan, &syntax.unfinished))
    }

    pub(super) fn on_line(
        kind: InputKind,
        place: Option<(usize, usize)>,
        span: Range<usize>,
        cause: Cause,
    ) -> Self {
        let place = match place {
            Some((line, column)) => Place::Text { line, column },
            None if kind == InputKind::Bytes => Place::Byte,
            None => Place::Element,
        };
        Self(Box::new(Details { span, place, cause }))
    }

    pub(crate) fn action(
        kind: InputKind,
        text: Text,
        span: Range<usize>,
        source: BoxError,
    ) -> Self {
        Self::at(kind, text, span, Cause::Action(source))
    }

    pub(crate) fn ambiguous_at(
        kind: InputKind,
        text: Text,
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
    ///
    /// [`Error`] has an example.
    pub fn kind(&self) -> ErrorKind {
        match self.0.cause {
            Cause::Syntax(_) => ErrorKind::Syntax,
            Cause::Action(_) => ErrorKind::Action,
            Cause::Limit(_) => ErrorKind::Limit,
            Cause::Readings(..) => ErrorKind::Ambiguous,
            Cause::Other(kind, _) => kind,
        }
    }

    /// Where it is, in bytes or elements: what was found, the smallest ambiguous span, or the
    /// alternative whose action failed. For a limit it is `0..0`.
    ///
    /// [`Error`] has an example.
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }

    /// The line and the column of the span's start, counting from 1, columns in characters.
    /// There is none for a limit, or if the input was a slice.
    ///
    /// [`Error`] has an example.
    pub fn line_column(&self) -> Option<(usize, usize)> {
        match self.0.place {
            Place::Text { line, column } => Some((line, column)),
            Place::Nowhere | Place::Byte | Place::Element => None,
        }
    }

    /// For a syntax error, every terminal that could stand at its place, as the grammar spells
    /// it: sorted, with `end of input` last. A `#[label]` stands for the terminals that start its
    /// rule or token. For other kinds it is empty.
    ///
    /// [`Error`] has an example.
    pub fn expected(&self) -> &[String] {
        match &self.0.cause {
            Cause::Syntax(syntax) => syntax.expected(),
            _ => &[],
        }
    }

    /// For the command: the role of each of [`expected`](Self::expected).
    #[doc(hidden)]
    #[inline]
    pub fn __expected_roles(&self) -> Vec<Role> {
        let Cause::Syntax(syntax) = &self.0.cause else { return Vec::new() };
        let (roles, names) = (roles(&syntax.plan.grammar), syntax.expected());
        let by_name = Map::from_iter(
            syntax
                .terminals
                .iter()
                .map(|&terminal| (syntax.name_of(terminal), roles[terminal.index()])),
        );
        names
            .iter()
            .map(|name| by_name.get(name.as_str()).copied().unwrap_or(Role::Other))
            .collect()
    }

    /// For an error from recovery, what was deleted and inserted to get past it.
    ///
    /// ```
    /// # spinney::grammar! { pub list ::= "[" r"[0-9]+" ** "," "]"; }
    /// let mut text = String::from("[1,2");
    /// let errors = list().parse_recovering(&*text).errors;
    /// let repair = errors[0].repair().unwrap();
    /// text.replace_range(repair.deleted(), repair.text());
    /// assert_eq!(text, "[1,2]");
    /// assert_eq!(errors[0].related(), Some((0..1, r#"this "[" is not closed"#)));
    /// ```
    pub fn repair(&self) -> Option<&Repair> {
        let Cause::Syntax(syntax) = &self.0.cause else { return None };
        syntax.recovered.as_deref().map(|recovered| &recovered.0)
    }

    /// Another place that has a part in the error, and words to put under it: where a bracket opened
    /// that recovery has closed. [`repair`](Self::repair) has an example.
    pub fn related(&self) -> Option<(Range<usize>, &str)> {
        let Cause::Syntax(syntax) = &self.0.cause else { return None };
        syntax.recovered.as_deref()?.1.as_ref().map(|(span, words)| (span.clone(), &**words))
    }

    /// The message without its place, for a report that shows the place itself.
    ///
    /// ```
    /// # spinney::grammar! { pub yes ::= "yes"; }
    /// assert_eq!(yes().parse("no").unwrap_err().message(), r#"expected "yes", found "n""#);
    /// ```
    pub fn message(&self) -> String {
        let whole = alloc::format!("{self}");
        let placed = whole.split_once(": ").filter(|_| !matches!(self.0.place, Place::Nowhere));
        placed.map_or(&*whole, |parts| parts.1).into()
    }

    /// For a syntax error, what stood at its place, as the message shows it.
    ///
    /// [`Error`] has an example.
    pub fn found(&self) -> Option<&str> {
        match &self.0.cause {
            Cause::Syntax(syntax) => Some(&syntax.found),
            _ => None,
        }
    }

    /// For a syntax error, its likely cause if one is known: white space in a grammar without
    /// `skip`, a word that the grammar lacks or that differs from the grammar's only in letter case
    /// or Unicode normalisation, a longer terminal that won, or a condition that failed. For an
    /// input with two readings, the likely fix to the grammar.
    ///
    /// [`Error`] has an example.
    #[inline]
    pub fn hint(&self) -> Option<String> {
        match &self.0.cause {
            Cause::Syntax(syntax) => syntax.hint(),
            Cause::Readings(_, fix) => Some(fix.clone()),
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
            Place::Byte => write!(f, "byte {}: ", self.0.span.start)?,
            Place::Element => write!(f, "element {}: ", self.0.span.start)?,
        }
        match &self.0.cause {
            Cause::Syntax(Syntax { explanation: Explanation::Instead(_, message), .. })
            | Cause::Readings(message, _)
            | Cause::Other(_, message) => f.write_str(message),
            Cause::Syntax(syntax) => {
                match self.expected() {
                    [] => f.write_str("the grammar allows nothing here")?,
                    [only] => write!(f, "expected {only}")?,
                    [others @ .., last] => write!(f, "expected {} or {last}", others.join(", "))?,
                }
                write!(f, ", found {}", syntax.found)?;
                let hint = match &syntax.explanation {
                    Explanation::Note(note) => Some(note.clone()),
                    _ => syntax.lacking_word(),
                };
                hint.map_or(Ok(()), |hint| write!(f, "; {hint}"))
            }
            Cause::Action(source) => source.fmt(f),

            Cause::Limit(Exceeded::Steps(steps)) => {
                write!(f, "the limit of {steps} steps was reached; raise it with `Limits::steps`")
            }
            Cause::Limit(Exceeded::Memory(bytes)) => {
                write!(
                    f,
                    "the memory limit of {bytes} bytes was reached; raise it with `Limits::memory`"
                )
            }
            Cause::Limit(Exceeded::Count) => f.write_str(
                "the number of trees needs over 128 bits; turn on the feature `big-counts`",
            ),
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

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        match &self.0.cause {
            Cause::Action(source) => Some(&**source),
            _ => None,
        }
    }
}
