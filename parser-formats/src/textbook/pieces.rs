//! A textbook's grammar as pieces.

use spinney_compiler::notation::characters::{Cursor, is_curly_quote, is_line_end, is_space};
use spinney_compiler::surface::{Diagnostic, Span};

const DEFINERS: [&str; 7] = ["::=", ":=", "->", "→", "⟶", "=", ":"];

pub fn is_arrow(definer: &str) -> bool {
    matches!(definer, "->" | "→" | "⟶")
}

/// Whether the first rule's name is in angle brackets.
pub fn has_bracketed_names(text: &str) -> bool {
    let mut cursor = Cursor::new(text);
    skip_trivia(&mut cursor).is_ok() && cursor.peek() == Some('<')
}

/// Whether an arrow follows the first name.
pub fn starts_with_arrow(text: &str) -> bool {
    matches!(pieces(text)[..], [_, (Piece::Definer(definer), _), ..] if is_arrow(definer))
}

/// Whether no terminal is in quotes, so that they may all be bare.
pub fn quotes_nothing(text: &str) -> bool {
    let is_quote = |c| c == '"' || c == '\'' || is_curly_quote(c);
    !pieces(text).iter().any(|(_, span)| text[span.start..].starts_with(is_quote))
}

/// Besides Rust's comments, a line that starts with `;` or `#` is one.
fn skip_trivia(cursor: &mut Cursor) -> Result<(), Diagnostic> {
    loop {
        cursor.skip_trivia(true)?;
        let rest = cursor.rest();
        if !rest.starts_with([';', '#']) || rest.starts_with("#[") || rest.starts_with("#![") {
            return Ok(());
        }
        let before = cursor.text[..cursor.at].trim_end_matches(|c| is_space(c) && !is_line_end(c));
        if !before.is_empty() && !before.ends_with(is_line_end) {
            return Ok(());
        }
        cursor.skip_line();
    }
}

pub enum Piece<'a> {
    /// `<name>`
    Name(String),
    Text(String),
    Bar,
    Definer(&'a str),
    /// A run of characters without quotes or brackets.
    Bare(&'a str),
    Fault(Diagnostic),
}

pub fn pieces(text: &str) -> Vec<(Piece<'_>, Span)> {
    let (mut cursor, mut pieces) = (Cursor::new(text), Vec::new());
    let is_bracketed = has_bracketed_names(text);
    loop {
        pieces.extend(skip_trivia(&mut cursor).err().map(|e| (Piece::Fault(e.clone()), e.span)));
        let (start, Some(first)) = (cursor.at, cursor.peek()) else { return pieces };
        let piece = piece(&mut cursor, first, is_bracketed).unwrap_or_else(Piece::Fault);
        pieces.push((piece, cursor.span_from(start)));
    }
}

fn piece<'a>(
    cursor: &mut Cursor<'a>,
    first: char,
    is_bracketed: bool,
) -> Result<Piece<'a>, Diagnostic> {
    let start = cursor.at;
    if let Some(error) = cursor.curly_quoted() {
        return Err(error);
    }
    if let Some(definer) = DEFINERS.into_iter().find(|definer| cursor.eat(definer)) {
        return Ok(Piece::Definer(definer));
    }
    Ok(match first {
        '"' | '\'' => Piece::Text(quoted(cursor, first)?),
        '<' if is_bracketed && opens_name(&cursor.rest()[1..]) => {
            match cursor.enclosed('>')?.split_whitespace().collect::<Vec<_>>().join(" ") {
                name if name.is_empty() => {
                    return Err(
                        cursor.error_from(start, "this name is empty; write one, as in `<expr>`")
                    );
                }
                name => Piece::Name(name),
            }
        }
        _ if cursor.eat("|") => Piece::Bar,
        _ => match bare(cursor, is_bracketed) {
            "ε" | "ϵ" | "λ" => Piece::Text(String::new()),
            bare => Piece::Bare(bare),
        },
    })
}

/// Whether what follows a `<` is a name, or else that is a sign, as in `<a> <= <b>`.
fn opens_name(rest: &str) -> bool {
    let end = rest.chars().find(|&c| c == '<' || c == '>' || is_line_end(c));
    match rest.starts_with(|c| is_space(c) || c == '=' || c == '<') {
        true => end == Some('>'),
        false => !rest.starts_with("> "),
    }
}

/// Where names have no brackets, a `'` after one is a prime.
fn bare<'a>(cursor: &mut Cursor<'a>, is_bracketed: bool) -> &'a str {
    let start = cursor.at;
    let mut last = cursor.bump().unwrap_or(' ');
    while let Some(next) = cursor.peek() {
        let ends = match next {
            '<' => is_bracketed,
            '\'' => is_bracketed || !last.is_alphanumeric() && last != '\'',
            '-' | ':' => cursor.rest().starts_with("->") || cursor.rest().starts_with("::="),
            _ => is_space(next) || "|\"→⟶".contains(next),
        };
        if ends {
            break;
        }
        cursor.bump();
        last = next;
    }
    &cursor.text[start..cursor.at]
}

/// Textbooks have no escapes, but files often do: the usual ones work, and `"\"` is a backslash.
fn quoted(cursor: &mut Cursor, quote: char) -> Result<String, Diagnostic> {
    let (start, mut text) = (cursor.at, String::new());
    cursor.bump();
    while let Some(next) = cursor.peek().filter(|&c| !is_line_end(c)) {
        cursor.bump();
        if next == quote {
            return Ok(text);
        }
        let mut ahead = *cursor;
        let escaped = match (next, ahead.bump()) {
            ('\\', Some('n')) => '\n',
            ('\\', Some('r')) => '\r',
            ('\\', Some('t')) => '\t',
            ('\\', Some('\\')) => '\\',
            ('\\', Some(c))
                if c == quote && ahead.peek().is_some_and(|c| !is_space(c) && c != '|') =>
            {
                c
            }
            _ => {
                text.push(next);
                continue;
            }
        };
        text.push(escaped);
        *cursor = ahead;
    }
    Err(cursor.unclosed(start, quote, quote))
}
