//! A place in a grammar's text, for the readers that work on characters.

use crate::surface::{Diagnostic, Span, unclosed};

/// The message for “ ” ‘ ’ and their kin.
const CURLY_QUOTES: &str =
    "these are curly quotes, as a word processor makes them; write straight quotes (\")";

/// Whether `c` is one of those.
pub fn is_curly_quote(c: char) -> bool {
    ('\u{2018}'..='\u{201f}').contains(&c)
}

/// A text and a place in it.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    /// The whole text.
    pub text: &'a str,
    /// The place, in bytes.
    pub at: usize,
}

/// Whether `c` is LF or CR.
pub fn is_line_end(c: char) -> bool {
    c == '\n' || c == '\r'
}

/// Byte-order marks count, also those that joining files leaves in the middle.
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}')
}

impl<'a> Cursor<'a> {
    /// At the start of `text`.
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    /// What is yet to be read.
    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The next character.
    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    /// Reads the next character.
    pub fn bump(&mut self) -> Option<char> {
        let next = self.peek()?;
        self.at += next.len_utf8();
        Some(next)
    }

    /// Reads `prefix`, if that comes next.
    pub fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        if found {
            self.at += prefix.len();
        }
        found
    }

    /// Reads the characters that are `wanted`.
    pub fn take_while(&mut self, mut wanted: impl FnMut(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// Moves to the line's end, which stays unread.
    pub fn skip_line(&mut self) {
        self.take_while(|c| !is_line_end(c));
    }

    /// From `start` to here.
    pub fn span_from(&self, start: usize) -> Span {
        Span { start, end: self.at }
    }

    /// An error from `start` to here.
    pub fn error_from(&self, start: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.span_from(start), message)
    }

    /// Reads from an opening character through `close`, which must be on the same line.
    pub fn enclosed(&mut self, close: char) -> Result<&'a str, Diagnostic> {
        let start = self.at;
        let open = self.bump().unwrap_or(close);
        let inside = self.take_while(|c| c != close && !is_line_end(c));
        if self.peek() == Some(close) {
            self.bump();
            return Ok(inside);
        }
        Err(self.unclosed(start, open, close))
    }

    /// The error for the text from `start` to here, which lacks its `close`.
    pub fn unclosed(&self, start: usize, open: char, close: char) -> Diagnostic {
        if open == close && self.text[start..self.at].contains(is_curly_quote) {
            return self.error_from(start, CURLY_QUOTES);
        }
        unclosed(self.span_from(start), open, close)
    }

    /// Reads text in curly quotes, if that comes next.
    pub fn curly_quoted(&mut self) -> Option<Diagnostic> {
        let start = self.at;
        let is_single = |c: char| c == '\'' || ('\u{2018}'..='\u{201b}').contains(&c);
        let single = is_single(self.peek().filter(|&c| is_curly_quote(c))?);
        let closes = |c| (is_curly_quote(c) || c == '"' || c == '\'') && is_single(c) == single;
        self.bump();
        self.take_while(|c| !closes(c) && !is_line_end(c));
        if self.peek().is_some_and(closes) {
            self.bump();
        }
        Some(self.error_from(start, CURLY_QUOTES))
    }

    /// Reads a comment between two marks, if that comes next.
    pub fn eat_comment(
        &mut self,
        [open, close]: [&str; 2],
        nests: bool,
    ) -> Result<bool, Diagnostic> {
        let opener = Span { start: self.at, end: self.at + open.len() };
        let mut depth = usize::from(self.eat(open));
        while depth > 0 {
            if self.eat(close) {
                depth -= 1;
            } else if nests && self.eat(open) {
                depth += 1;
            } else if self.bump().is_none() {
                return Err(unclosed(opener, open, close));
            }
        }
        Ok(self.at > opener.start)
    }

    /// Passes over white space, `//` comments and `/* */` comments.
    pub fn skip_trivia(&mut self, comments_nest: bool) -> Result<(), Diagnostic> {
        loop {
            self.take_while(is_space);
            if self.eat("//") {
                self.skip_line();
            } else if !self.eat_comment(["/*", "*/"], comments_nest)? {
                return Ok(());
            }
        }
    }
}
