//! The comments of a grammar's text.

use crate::dialect::Dialect;
use spinney_compiler::notation::characters::{Cursor, is_line_end};

pub struct Comment<'a> {
    pub start: usize,
    /// Whether it stands after something else on its line.
    pub is_trailing: bool,
    pub lines: Vec<&'a str>,
}

/// What opens a stretch, what closes it (or nothing, for a line's end), and whether it is a comment.
fn delimiters(dialect: Dialect) -> &'static [(&'static str, &'static str, bool)] {
    const RUST: [(&str, &str, bool); 2] = [("//", "", true), ("/*", "*/", true)];
    const QUOTES: [(&str, &str, bool); 2] = [("\"", "\"", false), ("'", "'", false)];
    match dialect {
        Dialect::Own | Dialect::Rust => {
            &[RUST[0], RUST[1], ("r#\"", "\"#", false), QUOTES[0], QUOTES[1]]
        }
        Dialect::Textbook => {
            &[RUST[0], RUST[1], ("#", "", true), (";", "", true), QUOTES[0], QUOTES[1]]
        }
        Dialect::W3c => &[
            RUST[0],
            RUST[1],
            ("#x", "", false),
            ("#", "", true),
            ("[", "]", false),
            QUOTES[0],
            QUOTES[1],
        ],
        Dialect::Iso => &[("(*", "*)", true), ("?", "?", false), QUOTES[0], QUOTES[1]],
        Dialect::Nltk => &[("#", "", true), QUOTES[0], QUOTES[1]],
        Dialect::Abnf => &[(";", "", true), ("<", ">", false), QUOTES[0]],
        Dialect::Antlr => &[RUST[0], RUST[1], ("[", "]", false), QUOTES[1]],
    }
}

/// The comments in `text`, whose first byte has the place `offset`.
pub fn comments(text: &str, offset: usize, dialect: Dialect) -> Vec<Comment<'_>> {
    let has_escapes = matches!(dialect, Dialect::Own | Dialect::Rust | Dialect::Antlr);
    let (mut cursor, mut comments, mut is_trailing) = (Cursor::new(text), Vec::new(), false);
    while let (start, Some(next)) = (cursor.at, cursor.peek()) {
        // In a textbook, `#` and `;` open a comment only at the start of a line.
        let is_sign = dialect == Dialect::Textbook && is_trailing && matches!(next, '#' | ';');
        match delimiters(dialect).iter().find(|(open, ..)| !is_sign && cursor.eat(open)) {
            None => drop(cursor.bump()),
            Some((_, close, true)) => {
                let rest = cursor.rest();
                let end = if close.is_empty() { rest.find(is_line_end) } else { rest.find(close) };
                let inside = &rest[..end.unwrap_or(rest.len())];
                cursor.at += inside.len();
                cursor.eat(close);
                comments.push(Comment { start: offset + start, is_trailing, lines: lines(inside) });
            }
            Some((_, close, false)) => {
                while !cursor.eat(close) && cursor.peek().is_some_and(|c| !is_line_end(c)) {
                    if cursor.bump() == Some('\\') && has_escapes {
                        cursor.bump();
                    }
                }
            }
        }
        is_trailing = !is_line_end(next) && (is_trailing || !next.is_whitespace());
    }
    comments
}

/// The lines of a comment, without their margin of stars.
fn lines(inside: &str) -> Vec<&str> {
    let lines = inside.trim().split('\n').flat_map(|line| line.trim_end().split('\r'));
    lines.map(|line| line.trim_start().trim_start_matches('*').trim()).collect()
}
