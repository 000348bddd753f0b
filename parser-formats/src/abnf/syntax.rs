//! ABNF's syntax. A rule runs on until the next `name =`, so indentation does not matter.

use super::lists::{LIST_DEPTH, list};
use crate::rules::{characters, literal};
use spinney_compiler::notation::characters::{Cursor, is_space};
use spinney_compiler::surface::{
    Diagnostic, Expr, ExprKind, Lint, MAX_COUNT, MAX_NESTING, Span, TerminalExpr, too_deep,
};

/// `name = alternatives` or `name =/ alternatives`. A faulty one has no alternatives.
pub(super) struct Definition<'a> {
    pub name: &'a str,
    pub span: Span,
    pub adds: bool,
    pub alternatives: Vec<Vec<Expr>>,
}

type Read<T> = Result<T, Diagnostic>;

const DEFINERS: [&str; 4] = ["=/", "=", "::=", ":="];

pub(super) fn definitions<'a>(text: &'a str, found: &mut Vec<Diagnostic>) -> Vec<Definition<'a>> {
    let (mut reader, mut definitions) = (Reader { cursor: Cursor::new(text), found }, Vec::new());
    while next(&mut reader.cursor).is_some() {
        let result = reader.head().and_then(|definition| {
            let definition = definitions.push_mut(definition);
            definition.alternatives = reader.alternatives(0)?;
            if reader.at_end() { Ok(()) } else { Err(reader.unexpected()) }
        });
        if let Err(error) = result {
            reader.found.push(error);
            while !reader.at_end() {
                reader.cursor.skip_line();
            }
        }
    }
    definitions
}

/// The next character after white space and comments.
fn next(cursor: &mut Cursor) -> Option<char> {
    cursor.take_while(is_space);
    while cursor.eat(";") {
        cursor.skip_line();
        cursor.take_while(is_space);
    }
    cursor.peek()
}

fn name<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    cursor.peek().filter(char::is_ascii_alphabetic)?;
    Some(cursor.take_while(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_'))
}

fn definer(cursor: &mut Cursor) -> Option<&'static str> {
    next(cursor);
    DEFINERS.into_iter().find(|definer| cursor.eat(definer))
}

struct Reader<'a, 'f> {
    cursor: Cursor<'a>,
    found: &'f mut Vec<Diagnostic>,
}

impl<'a> Reader<'a, '_> {
    /// Whether the text ends or the next rule starts.
    fn at_end(&mut self) -> bool {
        let done = next(&mut self.cursor).is_none();
        let mut ahead = self.cursor;
        done || name(&mut ahead).is_some() && definer(&mut ahead).is_some()
    }

    fn head(&mut self) -> Read<Definition<'a>> {
        let start = self.cursor.at;
        let (name, span) = (name(&mut self.cursor), self.cursor.span_from(start));
        let mut ahead = self.cursor;
        let (Some(name), Some(definer)) = (name, definer(&mut ahead)) else {
            self.cursor.skip_line();
            let message = "expected a rule, as in `name = \"text\"`; a comment starts with `;`";
            return Err(self.cursor.error_from(start, message));
        };
        self.cursor = ahead;
        if definer.starts_with(':') {
            let message =
                format!("ABNF defines a rule with `=`; write that instead of `{definer}`");
            self.found.push(ahead.error_from(ahead.at - definer.len(), message));
        }
        Ok(Definition { name, span, adds: definer == "=/", alternatives: Vec::new() })
    }

    fn unexpected(&mut self) -> Diagnostic {
        self.cursor.curly_quoted().unwrap_or_else(|| {
            let start = self.cursor.at;
            let message = match self.cursor.bump().unwrap_or(' ') {
                '\'' => "ABNF has no single quotes; write `\"…\"`".to_owned(),
                c @ (')' | ']') => format!("this `{c}` closes nothing; remove it"),
                c => format!("unexpected `{c}`; to match it write `%x{:02X}`", u32::from(c)),
            };
            self.cursor.error_from(start, message)
        })
    }

    /// Reads what follows a `=` or an opening bracket.
    fn alternatives(&mut self, depth: usize) -> Read<Vec<Vec<Expr>>> {
        let mut alternatives = Vec::new();
        loop {
            let (before, mut items) = (self.cursor.span_from(self.cursor.at - 1), Vec::new());
            while !self.at_end() && !self.cursor.rest().starts_with(['/', '|', ')', ']']) {
                items.push(self.repetition(depth)?);
            }
            if items.is_empty() {
                let message = "nothing follows this; write `\"\"` to match the empty string";
                return Err(Diagnostic::error(before, message));
            }
            alternatives.push(items);
            if self.cursor.eat("|") {
                let message = "ABNF separates alternatives with `/`; write that instead of `|`";
                self.found.push(self.cursor.error_from(self.cursor.at - 1, message));
            } else if !self.cursor.eat("/") {
                return Ok(alternatives);
            }
        }
    }

    fn count(&mut self) -> Read<Option<u32>> {
        let (start, digits) = (self.cursor.at, self.cursor.take_while(|c| c.is_ascii_digit()));
        match digits.parse() {
            _ if digits.is_empty() => Ok(None),
            Ok(count) if count <= MAX_COUNT => Ok(Some(count)),
            _ => {
                let message = format!("a count is at most {MAX_COUNT}; write `*` without a bound");
                Err(self.cursor.error_from(start, message))
            }
        }
    }

    /// The least and the greatest count, and whether they are of a `#` list.
    fn bounds(&mut self) -> Read<(u32, Option<u32>, bool)> {
        let (start, first) = (self.cursor.at, self.count()?);
        let Some(sign) = ["*", "#"].into_iter().find(|sign| self.cursor.eat(sign)) else {
            return Ok((first.unwrap_or(1), first.or(Some(1)), false));
        };
        match (first.unwrap_or(0), self.count()?) {
            (min, Some(max)) if min > max => {
                let message = format!("these bounds are reversed; write `{max}{sign}{min}`");
                Err(self.cursor.error_from(start, message))
            }
            (min, max) => Ok((min, max, sign == "#")),
        }
    }

    fn repetition(&mut self, depth: usize) -> Read<Expr> {
        let (start, (min, max, is_list)) = (self.cursor.at, self.bounds()?);
        let counts = self.cursor.span_from(start);
        if self.at_end() || self.cursor.rest().starts_with(['/', ')', ']']) {
            let message = "a repetition stands before what it repeats, as in `1*DIGIT`";
            return Err(Diagnostic::error(counts, message));
        }
        let levels = if is_list { LIST_DEPTH } else { usize::from((min, max) != (1, Some(1))) };
        let (first, depth) = (self.cursor.at, depth + levels);
        if is_list && depth >= MAX_NESTING {
            return Err(too_deep(counts));
        }
        let kind = match self.cursor.peek() {
            Some('(') => self.group('(', ')', depth)?,
            Some('[') => {
                let kind = self.group('[', ']', depth + 1)?;
                ExprKind::Optional(Box::new(Expr { kind, span: self.cursor.span_from(first) }))
            }
            _ => self.leaf(max == Some(0))?,
        };
        let item = Box::new(Expr { kind, span: self.cursor.span_from(first) });
        let kind = match (min, max) {
            _ if is_list => list(*item, min, max, self.cursor.span_from(start)),
            (1, Some(1)) => item.kind,
            (0 | 1, None) => ExprKind::Repeat { item, separator: None, allow_empty: min == 0 },
            _ => ExprKind::Counted { item, min, max },
        };
        Ok(Expr { kind, span: self.cursor.span_from(start) })
    }

    fn group(&mut self, open: char, close: char, depth: usize) -> Read<ExprKind> {
        self.cursor.bump();
        let opened = self.cursor;
        // The group's items need a level, and one more if they are repeated.
        if depth + 3 > MAX_NESTING {
            return Err(too_deep(opened.span_from(opened.at - 1)));
        }
        let alternatives = self.alternatives(depth + 1)?;
        if self.cursor.peek() != Some(close) {
            return Err(opened.unclosed(opened.at - 1, open, close));
        }
        self.cursor.bump();
        Ok(ExprKind::Group(alternatives))
    }

    fn leaf(&mut self, never_used: bool) -> Read<ExprKind> {
        let start = self.cursor.at;
        match self.cursor.peek() {
            Some('"') => Ok(caseless(self.cursor.enclosed('"')?)),
            Some('%') => self.percent(),
            Some('<') => {
                self.cursor.enclosed('>')?;
                if never_used {
                    return Ok(ExprKind::Empty);
                }
                Ok(self.nothing(
                    start,
                    "prose cannot be parsed, so it derives nothing; write a rule for it",
                ))
            }
            _ => match name(&mut self.cursor) {
                Some(name) => Ok(ExprKind::Name(name.to_owned(), Vec::new())),
                None => Err(self.unexpected()),
            },
        }
    }

    fn nothing(&mut self, start: usize, message: &str) -> ExprKind {
        self.found.push(Diagnostic::lint(
            Lint::DerivesNothing,
            self.cursor.span_from(start),
            message,
        ));
        ExprKind::Group(Vec::new())
    }

    fn percent(&mut self) -> Read<ExprKind> {
        let start = self.cursor.at;
        self.cursor.bump();
        let letter = self.cursor.peek().filter(char::is_ascii_alphabetic);
        self.cursor.at += usize::from(letter.is_some());
        if let Some(error) = self.cursor.curly_quoted() {
            return Err(error);
        }
        let quoted = self.cursor.peek() == Some('"');
        let radix = match letter.map(|letter| letter.to_ascii_lowercase()) {
            Some('s') if quoted => return Ok(literal(self.cursor.enclosed('"')?)),
            Some('i') if quoted => return Ok(caseless(self.cursor.enclosed('"')?)),
            Some('x') => Some(16),
            Some('d') => Some(10),
            Some('b') => Some(2),
            _ => None,
        };
        let digits = self.cursor.take_while(|c| c.is_ascii_alphanumeric() || c == '.' || c == '-');
        let is_range = digits.contains('-');
        let value = |digits| u32::from_str_radix(digits, radix?).ok();
        let values: Option<Vec<u32>> =
            digits.split(if is_range { '-' } else { '.' }).map(value).collect();
        let kind = match (values.as_deref(), is_range) {
            (Some(&[low, high]), true) if low > high => {
                return Err(self.cursor.error_from(start, "this range is reversed; swap its ends"));
            }
            (Some(&[low, high]), true) => characters(low, high)
                .map(|(low, high)| ExprKind::Terminal(TerminalExpr::Range(low, high))),
            (Some(values), false) => {
                let text: Option<String> = values.iter().copied().map(char::from_u32).collect();
                text.as_deref().map(literal)
            }
            _ => {
                let message =
                    "bad value; write one like `%x41`, `%x41-5A`, `%d13.10`, `%b1` or `%s\"text\"`";
                return Err(self.cursor.error_from(start, message));
            }
        };
        let message =
            "no Unicode character has this value, so it derives nothing; write a code point";
        Ok(kind.unwrap_or_else(|| self.nothing(start, message)))
    }
}

/// Only ASCII letters vary: Unicode's folding would let "k" match the Kelvin sign.
fn caseless(text: &str) -> ExprKind {
    if !text.contains(|c: char| c.is_ascii_alphabetic()) {
        return literal(text);
    }
    let class = |c: char| match c.is_ascii_alphabetic() {
        true => format!("[{}{}]", c.to_ascii_uppercase(), c.to_ascii_lowercase()),
        false => regex_syntax::escape(c.encode_utf8(&mut [0; 4])),
    };
    let (source, spelling) = (text.chars().map(class).collect(), Some(format!("\"{text}\"")));
    ExprKind::Terminal(TerminalExpr::Regex { source, spelling })
}
