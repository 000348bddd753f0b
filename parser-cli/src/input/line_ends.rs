//! Line ends, which are the editor's doing as often as the author's.

use regex_syntax::hir::{Class, HirKind};
use spinney::{Error, ErrorKind, Forest, TreeParser};
use spinney_compiled::{CompiledGrammar, InputKind, Pattern, PatternKind};
use std::borrow::Cow;

/// What a grammar makes of line ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LineEnds {
    /// No terminal can hold one.
    Never,
    Possible,
    /// It spells out CRLF, so the difference from LF means something to it.
    Crlf,
}

/// The text that was parsed, and what came of it.
type Attempt<'a> = (Cow<'a, str>, Result<Forest, Error>);

impl LineEnds {
    pub fn of(grammar: &CompiledGrammar) -> Self {
        let is_crlf = |pattern: &Pattern| {
            pattern.literal().is_some_and(|text| text.windows(2).any(|pair| pair == b"\r\n"))
        };
        if grammar.input != InputKind::Text || !grammar.patterns.iter().any(may_hold_line_end) {
            Self::Never
        } else if grammar.patterns.iter().any(is_crlf)
            || grammar.rules.iter().any(|rule| rule.name.eq_ignore_ascii_case("crlf"))
        {
            Self::Crlf
        } else {
            Self::Possible
        }
    }

    /// Parses `text` with LF for CRLF and as it is, in the order that suits the grammar. Of two
    /// errors the later one is the real one.
    pub fn parse<'a>(self, parser: &TreeParser, text: &'a str) -> Attempt<'a> {
        if !text.contains("\r\n") {
            return self.with_any_ending(parser, text.into());
        }
        let mut forms = [text.replace("\r\n", "\n").into(), text.into()];
        if self == Self::Crlf {
            forms.reverse();
        }
        let [first, second] = forms;
        let first = self.with_any_ending(parser, first);
        let Some(error) = rejection(&first).filter(|_| self != Self::Never) else { return first };
        let second = self.with_any_ending(parser, second);
        match rejection(&second) {
            Some(other) if other.line_column() <= error.line_column() => first,
            _ => second,
        }
    }

    /// Ignores a final line end that the grammar cannot take, and supplies one that it needs.
    fn with_any_ending<'a>(self, parser: &TreeParser, text: Cow<'a, str>) -> Attempt<'a> {
        let attempt = |text: Cow<'a, str>| {
            let forest = parser.forest(&*text);
            (text, forest)
        };
        let bare = without_line_end(&text).len();
        let cut = |text: &Cow<'a, str>| match text {
            Cow::Borrowed(text) => Cow::Borrowed(&text[..bare]),
            Cow::Owned(text) => Cow::Owned(text[..bare].to_owned()),
        };
        if self == Self::Never {
            return attempt(cut(&text));
        }
        let whole = attempt(text);
        let (text, Some(error)) = (&whole.0, rejection(&whole)) else { return whole };
        if bare < text.len() {
            let shorter = attempt(cut(text));
            let was_taken = rejection(&shorter).is_some_and(|other| {
                error.span().start > bare && error.expected() != other.expected()
            });
            return if was_taken { whole } else { shorter };
        }
        if text.is_empty() || text[error.span().start..].contains('\n') {
            return whole;
        }
        let uses_crlf = text.contains("\r\n") || self == Self::Crlf && !text.contains('\n');
        let longer = attempt(format!("{text}{}", if uses_crlf { "\r\n" } else { "\n" }).into());
        if longer.1.is_ok() { longer } else { whole }
    }
}

fn rejection<'a>((_, forest): &'a Attempt) -> Option<&'a Error> {
    forest.as_ref().err().filter(|error| error.kind() == ErrorKind::Syntax)
}

pub fn without_line_end(text: &str) -> &str {
    let text = text.strip_suffix('\n').unwrap_or(text);
    text.strip_suffix('\r').unwrap_or(text)
}

fn may_hold_line_end(pattern: &Pattern) -> bool {
    let source = match &pattern.kind {
        PatternKind::Literal(text) => return text.contains(&b'\n') || text.contains(&b'\r'),
        PatternKind::Caseless(text) => return text.contains(['\n', '\r']),
        PatternKind::Range(low, high) => {
            return ['\n', '\r'].iter().any(|end| (low..=high).contains(&end));
        }
        PatternKind::Regex(source) => source,
        PatternKind::Nested(..) | PatternKind::Layout(_) | PatternKind::Byte(_) => return true,
        // These are made of other patterns, which speak for themselves.
        PatternKind::Token(_)
        | PatternKind::Gap(..)
        | PatternKind::Continuation
        | PatternKind::Element(_) => return false,
    };
    let Ok(regex) = regex_syntax::parse(source) else { return true };
    let mut pending = vec![&regex];
    while let Some(part) = pending.pop() {
        let holds = |end: u8| match part.kind() {
            HirKind::Literal(literal) => literal.0.contains(&end),
            HirKind::Class(Class::Unicode(class)) => {
                class.iter().any(|range| (range.start()..=range.end()).contains(&end.into()))
            }
            HirKind::Class(Class::Bytes(class)) => {
                class.iter().any(|range| (range.start()..=range.end()).contains(&end))
            }
            _ => false,
        };
        if holds(b'\n') || holds(b'\r') {
            return true;
        }
        pending.extend(part.kind().subs());
    }
    false
}
