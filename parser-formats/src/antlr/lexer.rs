//! An ANTLR file as pieces.

use super::syntax::is_token_name;
use spinney_compiler::notation::characters::{Cursor, is_line_end};
use spinney_compiler::surface::{Diagnostic, Span, unclosed};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Piece<'a> {
    /// A name, a keyword or a number.
    Word(&'a str),
    /// The inside of `'…'`, with its escapes.
    Quoted(&'a str),
    /// The inside of `[…]`: a set, or a parser rule's arguments.
    Bracketed(&'a str),
    /// `{ … }` with code in it.
    Action,
    Sign(&'a str),
}

const SIGNS: [&str; 4] = ["->", "..", "::", "+="];

/// The pieces, with spans that count from `offset`.
pub fn pieces(text: &str, offset: usize) -> Result<Vec<(Piece<'_>, Span)>, Diagnostic> {
    let shifted = |span: Span| Span { start: span.start + offset, end: span.end + offset };
    let (mut cursor, mut pieces) = (Cursor::new(text), Vec::<(Piece, Span)>::new());
    let mut read = || loop {
        cursor.skip_trivia(false)?;
        let (start, Some(first)) = (cursor.at, cursor.peek()) else { return Ok(()) };
        let opens_list =
            matches!(pieces.last(), Some((Piece::Word("options" | "tokens" | "channels"), _)));
        let takes_arguments =
            matches!(pieces.last(), Some((Piece::Word(name), _)) if !is_token_name(name));
        let in_word = |c: char| c.is_alphanumeric() || c == '_';
        let piece = match first {
            _ if let Some(error) = cursor.curly_quoted() => return Err(error),
            '\'' => Piece::Quoted(escaped(&mut cursor, '\'', '\'')?),
            '[' if takes_arguments => Piece::Bracketed(code(&mut cursor, '[', ']')?),
            '[' => Piece::Bracketed(escaped(&mut cursor, '[', ']')?),
            '{' if !opens_list => code(&mut cursor, '{', '}').map(|_| Piece::Action)?,
            _ if in_word(first) => Piece::Word(cursor.take_while(in_word)),
            _ => {
                if !SIGNS.iter().any(|sign| cursor.eat(sign)) {
                    cursor.bump();
                }
                Piece::Sign(&text[start..cursor.at])
            }
        };
        pieces.push((piece, shifted(cursor.span_from(start))));
    };
    read().map_err(|error: Diagnostic| Diagnostic { span: shifted(error.span), ..error })?;
    Ok(pieces)
}

/// Reads from `open` through `close`, past those that a backslash hides.
fn escaped<'a>(cursor: &mut Cursor<'a>, open: char, close: char) -> Result<&'a str, Diagnostic> {
    let start = cursor.at;
    cursor.bump();
    while let Some(next) = cursor.peek().filter(|&c| open == '[' || !is_line_end(c)) {
        cursor.bump();
        if next == close {
            return Ok(&cursor.text[start + 1..cursor.at - 1]);
        } else if next == '\\' {
            cursor.bump();
        }
    }
    Err(cursor.unclosed(start, open, close))
}

/// The code's language is unknown, so a quote without a partner on its line is passed over.
fn code<'a>(cursor: &mut Cursor<'a>, open: char, close: char) -> Result<&'a str, Diagnostic> {
    let (start, mut depth) = (cursor.at, 0_usize);
    loop {
        cursor.skip_trivia(false)?;
        let mut ahead = *cursor;
        match cursor.bump() {
            None => return Err(unclosed(Span { start, end: start + 1 }, open, close)),
            Some(c) if c == open => depth += 1,
            Some(c) if c == close && depth == 1 => {
                return Ok(&cursor.text[start + 1..cursor.at - 1]);
            }
            Some(c) if c == close => depth -= 1,
            Some('\\') => drop(cursor.bump()),
            Some(quote @ ('"' | '\'')) if escaped(&mut ahead, quote, quote).is_ok() => {
                *cursor = ahead
            }
            Some(_) => {}
        }
    }
}
