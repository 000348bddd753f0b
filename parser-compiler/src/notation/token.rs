//! Rust's tokens, from the macro or from text.

use crate::surface::Span;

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

/// For each opening bracket, the place of its partner; for any other token, its own.
pub fn group_ends(tokens: &[Token]) -> Vec<usize> {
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
