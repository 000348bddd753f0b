//! The notation of `grammar!` and of `.bnf` files, read from a flat list of Rust tokens.
//!
//! The parser reports every error and keeps what it could read, so that a front end can go on.

mod alternatives;
mod attributes;
mod cursor;
mod elements;
mod expressions;
mod habits;
mod lexer;
mod literals;
mod shapes;
mod statements;

pub use lexer::lex;

use crate::diagnostic::{Diagnostic, Lint};
use crate::surface::{Span, Surface, Text};

/// A Rust token, as `proc_macro` has them, with each group flattened between its brackets.
#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    /// What it is.
    pub kind: TokenKind,
    /// Where it stands.
    pub span: Span,
}

/// The forms of a [`Token`].
#[derive(Clone, Debug, PartialEq)]
pub enum TokenKind {
    /// A name, a keyword or `_`. A raw identifier keeps its `r#`.
    Ident(String),
    /// A sign, and whether it is joined to the next.
    Punct(char, bool),
    /// A literal as Rust spells it, suffix included.
    Literal(String),
    /// `(`, `[` or `{`.
    Open(char),
    /// `)`, `]` or `}`.
    Close(char),
}

/// Where the notation stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// In `grammar!`.
    Macro,
    /// In a `.bnf` file: the first rule starts, and there is no Rust code.
    File,
}

/// All that could be read of a grammar.
#[derive(Clone, Debug, Default)]
pub struct Parsed {
    /// The grammar. Its names have no `r#`, and a faulty literal is the name [`UNREADABLE`].
    pub surface: Surface,
    /// What the surface has no place for.
    pub rust: RustParts,
    /// The errors.
    pub diagnostics: Vec<Diagnostic>,
}

/// The name that stands for an item whose fault is already reported. It is never defined.
pub const UNREADABLE: &str = "";

/// The Rust code around a grammar, and what was lost to errors.
#[derive(Clone, Debug, Default)]
pub struct RustParts {
    /// The `T` of `input [T];`.
    pub input: Option<Span>,
    /// `state name: Type;`
    pub state: Option<State>,
    /// The `#![allow(…)]`s.
    pub allows: Allows,
    /// One for each rule of the surface.
    pub rules: Vec<RuleParts>,
    /// The `#[allow(…)]`s of each token of the surface.
    pub tokens: Vec<Allows>,
    /// The element patterns, in the source's order.
    pub patterns: Vec<PatternParts>,
    /// The names in definitions that could not be read; a use of one is no further error.
    pub lost_names: Vec<String>,
}

impl RustParts {
    /// The parts of the element pattern whose expression has this span.
    pub fn pattern(&self, span: Span) -> Option<&PatternParts> {
        let place = self.patterns.binary_search_by_key(&span.start, |parts| parts.span.start);
        place.ok().map(|place| &self.patterns[place])
    }
}

/// `state name: Type;`
#[derive(Clone, Debug)]
pub struct State {
    /// Its name in actions.
    pub name: Text,
    /// Its type.
    pub ty: Span,
}

/// The contents of `allow` attributes.
#[derive(Clone, Debug, Default)]
pub struct Allows {
    /// The grammar's own lints.
    pub lints: Vec<Lint>,
    /// The path of each lint that is meant for rustc or clippy, `unused` included.
    pub rust: Vec<Span>,
}

/// The Rust code around a rule.
#[derive(Clone, Debug, Default)]
pub struct RuleParts {
    /// `pub` or `pub(…)`.
    pub visibility: Option<Span>,
    /// Each whole `#[…]` that is neither the notation's own nor an `allow`.
    pub attributes: Vec<Span>,
    /// Its `#[allow(…)]`s.
    pub allows: Allows,
    /// Whether a part of it could not be read.
    pub broken: bool,
}

/// `[pattern if guard]`
#[derive(Clone, Debug)]
pub struct PatternParts {
    /// The whole, brackets included.
    pub span: Span,
    /// The pattern.
    pub pattern: Span,
    /// The condition after `if`.
    pub guard: Option<Span>,
    /// Whether it matches the element itself against string literals, as `w @ ("a" | "the")` does.
    pub strings: bool,
    /// The names that it binds, each at its first place.
    pub bindings: Vec<Text>,
}

/// Reads a grammar from `tokens`.
pub fn parse(tokens: &[Token], dialect: Dialect) -> Parsed {
    cursor::Parser::new(tokens, dialect).grammar()
}

/// Reads a grammar from `text`. Spans are byte offsets.
pub fn parse_text(text: &str, dialect: Dialect) -> Parsed {
    let (tokens, errors) = lex(text, dialect);
    let mut parsed = parse(&tokens, dialect);
    parsed.diagnostics.extend(errors);
    crate::diagnostic::tidy(&mut parsed.diagnostics);
    parsed
}

/// For each opening bracket, the place of its partner; for any other token, its own.
pub(crate) fn group_ends(tokens: &[Token]) -> Vec<usize> {
    let mut ends: Vec<usize> = (0..tokens.len()).collect();
    let mut open = Vec::new();
    for (place, token) in tokens.iter().enumerate() {
        match token.kind {
            TokenKind::Open(_) => open.push(place),
            TokenKind::Close(_) => open.pop().into_iter().for_each(|start| ends[start] = place),
            _ => {}
        }
    }
    ends
}
