//! The parser's state, and its ways of looking at tokens.

use super::lexer::REPORTED;
use super::token::{Dialect, Token, TokenKind, group_ends};
use crate::surface::{Diagnostic, Parsed, RustSyntax, Span, Text};

/// The error is recorded; the caller only has to recover.
pub(super) struct Reported;

pub(super) type Read<T> = Result<T, Reported>;

pub(super) struct Parser<'a> {
    pub tokens: &'a [Token],
    ends: Vec<usize>,
    pub at: usize,
    /// The end of the brackets being read. Tokens from here on are out of sight.
    pub end: usize,
    pub dialect: Dialect,
    pub rust: Option<&'a dyn RustSyntax>,
    pub out: Parsed,
    /// The notation's words that the grammar uses as names of its own.
    pub own_keywords: Vec<&'a str>,
    /// Whether the grammar has `layout`, and so its three terminals.
    pub has_layout: bool,
    /// Whether the grammar has `input [u8];`.
    pub element_is_byte: bool,
    /// The field names in element patterns. A field's place here is its place in shapes.
    pub fields: Vec<String>,
    /// Whether the current rule has lost a part.
    pub broken: bool,
    /// Whether the current rule writes bindings as `name = item`.
    pub binds_with_equals: bool,
    /// Whether a `token` or a `skip` is being read, in which `nested` and `then` are keywords.
    pub in_token: bool,
}

impl<'a> Parser<'a> {
    pub fn new(tokens: &'a [Token], dialect: Dialect, rust: Option<&'a dyn RustSyntax>) -> Self {
        Self {
            tokens,
            ends: group_ends(tokens),
            at: 0,
            end: tokens.len(),
            dialect,
            rust,
            out: Parsed::default(),
            own_keywords: Vec::new(),
            has_layout: false,
            element_is_byte: false,
            fields: Vec::new(),
            broken: false,
            binds_with_equals: false,
            in_token: false,
        }
    }

    pub fn done(&self) -> bool {
        self.at >= self.end
    }

    pub fn kind(&self, at: usize) -> Option<&'a TokenKind> {
        (at < self.end).then(|| &self.tokens[at].kind)
    }

    pub fn ident(&self, at: usize) -> Option<&'a str> {
        let TokenKind::Ident(name) = self.kind(at)? else { return None };
        Some(name)
    }

    pub fn literal(&self, at: usize) -> Option<&'a str> {
        let TokenKind::Literal(spelling) = self.kind(at)? else { return None };
        Some(spelling)
    }

    /// Whether these signs stand at `at`. Joining is not asked for, since other macros lose it.
    pub fn is(&self, at: usize, signs: &str) -> bool {
        let mut signs = signs.chars().zip(at..);
        signs.all(|(sign, at)| matches!(self.kind(at), Some(&TokenKind::Punct(c, _)) if c == sign))
    }

    pub fn eat(&mut self, signs: &str) -> bool {
        let found = self.is(self.at, signs);
        if found {
            self.at += signs.chars().count();
        }
        found
    }

    /// Whether a group in this kind of brackets starts at `at`.
    pub fn opens(&self, at: usize, bracket: char) -> bool {
        self.kind(at) == Some(&TokenKind::Open(bracket)) && self.ends[at] > at
    }

    /// The place after the token or the whole group at `at`.
    pub fn after(&self, at: usize) -> usize {
        if at < self.end { self.ends[at] + 1 } else { self.end }
    }

    /// Reads the inside of the group that starts here, and moves past it whatever happens.
    pub fn inside<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let (close, outer) = (self.ends[self.at], self.end);
        (self.at, self.end) = (self.at + 1, close);
        let result = read(self);
        (self.at, self.end) = (close + 1, outer);
        result
    }

    /// The span of the token at `at`, or of the last one if there is no more.
    pub fn span_at(&self, at: usize) -> Span {
        self.tokens.get(at).or(self.tokens.last()).map_or(Span::default(), |token| token.span)
    }

    /// The span of the tokens from `start` up to `end`, and of at least one.
    pub fn span(&self, start: usize, end: usize) -> Span {
        Span { start: self.span_at(start).start, end: self.span_at(end.max(start + 1) - 1).end }
    }

    pub fn span_from(&self, start: usize) -> Span {
        self.span(start, self.at)
    }

    pub fn error(&mut self, span: Span, message: impl Into<String>) -> Reported {
        self.report(Diagnostic::error(span, message))
    }

    pub fn report(&mut self, error: Diagnostic) -> Reported {
        self.out.diagnostics.push(error);
        Reported
    }

    pub fn error_from(&mut self, start: usize, message: impl Into<String>) -> Reported {
        self.error(self.span_from(start), message)
    }

    /// Reports that the next token is not what is `wanted`.
    pub fn expected(&mut self, wanted: &str) -> Reported {
        let found = match self.tokens.get(self.at).map(|token| &token.kind) {
            Some(kind) if *kind == REPORTED => return Reported,
            Some(TokenKind::Ident(text) | TokenKind::Literal(text)) => format!("`{text}`"),
            Some(TokenKind::Punct(c, _) | TokenKind::Open(c) | TokenKind::Close(c)) => {
                format!("`{c}`")
            }
            None => "the end of the grammar".to_owned(),
        };
        self.error(self.span_at(self.at), format!("expected {wanted}, found {found}"))
    }

    /// Reports Rust code, from `start` to here, if it stands in a grammar file.
    pub fn macro_only(&mut self, start: usize, what: &str) -> bool {
        if self.dialect == Dialect::File {
            let message = format!("a grammar file has no {what}; remove this, or use `grammar!`");
            self.error_from(start, message);
        }
        self.dialect == Dialect::Macro
    }

    /// The place after the name at `at`, with any hyphenated words that follow.
    pub fn after_name(&self, mut at: usize) -> usize {
        while self.is(at + 1, "-") && self.ident(at + 2).is_some() {
            at += 2;
        }
        at + 1
    }

    /// The stretches of tokens between the `sign`s outside brackets, without the empty ones.
    pub fn split(&self, start: usize, end: usize, sign: &str) -> Vec<(usize, usize)> {
        let (mut parts, mut from, mut at) = (Vec::new(), start, start);
        while at < end {
            if self.is(at, sign) {
                parts.push((from, at));
                from = at + 1;
            }
            at = self.after(at);
        }
        parts.push((from, end));
        parts.retain(|(start, end)| start < end);
        parts
    }

    /// Reads the name in a definition, where a `-` cannot mean `x - y`.
    pub fn name(&mut self, wanted: &str) -> Read<Text> {
        let start = self.at;
        self.ident(start).ok_or_else(|| self.expected(wanted))?;
        self.at = self.after_name(start);
        let words: Vec<_> = (start..self.at).filter_map(|at| self.ident(at)).map(bare).collect();
        let text = words.join("_");
        if words.len() > 1 {
            self.error_from(start, format!("a name cannot hold `-`; write `{text}`"));
        }
        Ok(Text { text, span: self.span_from(start) })
    }

    /// Whether the lexer has reported something from `start` to here.
    pub fn lexer_reported(&self, start: usize) -> bool {
        (start..self.at).any(|at| self.kind(at) == Some(&REPORTED))
    }
}

pub(super) fn bare(name: &str) -> &str {
    name.strip_prefix("r#").unwrap_or(name)
}
