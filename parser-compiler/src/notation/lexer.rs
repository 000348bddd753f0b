//! Rust-like text as the tokens that a procedural macro would get. Doc comments are dropped.

use super::characters::{Cursor, is_curly_quote, is_line_end, is_space};
use super::token::{Dialect, Token, TokenKind};
use crate::surface::{Diagnostic, unclosed};

/// Stands for text that the lexer has reported, so that the parser does not report it again.
pub(super) const REPORTED: TokenKind = TokenKind::Punct('\0', false);

/// Finding that a regex is never closed reads the whole rest, so lexing gives up at some point.
const MAX_ERRORS: usize = 100;

/// The tokens of `text`, with balanced brackets and byte offsets for spans, and its errors.
pub fn lex(text: &str, dialect: Dialect) -> (Vec<Token>, Vec<Diagnostic>) {
    let mut cursor = Cursor::new(text);
    let (mut tokens, mut errors) = (Vec::<Token>::new(), Vec::new());
    while errors.len() < MAX_ERRORS {
        errors.extend(cursor.skip_trivia(true).err());
        let (start, Some(first)) = (cursor.at, cursor.peek()) else { break };
        let in_type =
            matches!(tokens.last(), Some(Token { kind: TokenKind::Punct('&' | '<', _), .. }));
        let kind = token(&mut cursor, first, dialect, in_type).unwrap_or_else(|error| {
            errors.push(error);
            REPORTED
        });
        tokens.push(Token { kind, span: cursor.span_from(start) });
    }
    balance(&mut tokens, &mut errors);
    (tokens, errors)
}

fn starts_name(c: char) -> bool {
    c == '_' || c.is_alphabetic()
}

/// Beyond ASCII this is generous, for the sake of combining marks.
fn continues_name(c: char) -> bool {
    let is_sign = is_space(c) || is_curly_quote(c) || ('\u{2190}'..='\u{22ff}').contains(&c);
    c == '_' || c.is_ascii_alphanumeric() || !c.is_ascii() && !is_sign
}

fn token(
    cursor: &mut Cursor,
    first: char,
    dialect: Dialect,
    in_type: bool,
) -> Result<TokenKind, Diagnostic> {
    let start = cursor.at;
    if let Some(error) = cursor.curly_quoted() {
        return Err(error);
    }
    match first {
        '"' => quoted(cursor, '"', dialect == Dialect::Macro)?,
        '\'' if (dialect == Dialect::Macro || in_type) && is_lifetime(*cursor) => {
            cursor.bump();
            return Ok(TokenKind::Punct('\'', true));
        }
        '\'' => quoted(cursor, '\'', false)?,
        '0'..='9' => number(cursor),
        _ if starts_name(first) => {
            let word = cursor.take_while(continues_name);
            let fenced = cursor.rest().trim_start_matches('#').starts_with('"');
            match (word, cursor.peek()) {
                ("r" | "br" | "cr", _) if fenced => raw_string(cursor, start)?,
                ("b" | "c", Some('"')) if dialect == Dialect::Macro => quoted(cursor, '"', true)?,
                ("b", Some('\'')) if dialect == Dialect::Macro => quoted(cursor, '\'', false)?,
                ("r", Some('#')) if cursor.rest()[1..].starts_with(starts_name) => {
                    cursor.bump();
                    return Ok(TokenKind::Ident(format!(
                        "r#{}",
                        cursor.take_while(continues_name)
                    )));
                }
                _ => return Ok(TokenKind::Ident(word.to_owned())),
            }
        }
        _ => return sign(cursor, first),
    }
    cursor.take_while(continues_name);
    Ok(TokenKind::Literal(cursor.text[start..cursor.at].to_owned()))
}

fn sign(cursor: &mut Cursor, first: char) -> Result<TokenKind, Diagnostic> {
    let start = cursor.at;
    cursor.bump();
    Ok(match first {
        '(' | '[' | '{' => TokenKind::Open(first),
        ')' | ']' | '}' => TokenKind::Close(first),
        _ if first.is_control() => {
            cursor.take_while(|c| c.is_control() && !is_space(c));
            let message = format!("unexpected control character {first:?}; remove it");
            return Err(cursor.error_from(start, message));
        }
        _ => {
            let rest = cursor.rest();
            let comment = rest.starts_with("//") || rest.starts_with("/*");
            let joint = rest.starts_with(|c| "=<>!~+-*/%^&|@.,;:#$?".contains(c));
            TokenKind::Punct(first, joint && !comment)
        }
    })
}

fn is_lifetime(mut ahead: Cursor) -> bool {
    ahead.bump();
    ahead.take_while(continues_name).starts_with(starts_name) && ahead.peek() != Some('\'')
}

fn quoted(cursor: &mut Cursor, quote: char, multiline: bool) -> Result<(), Diagnostic> {
    let start = cursor.at;
    cursor.bump();
    while let Some(next) = cursor.peek().filter(|&c| multiline || !is_line_end(c)) {
        cursor.bump();
        if next == quote {
            return Ok(());
        }
        if next == '\\' && !cursor.eat("\r\n") {
            cursor.bump();
        }
    }
    Err(cursor.unclosed(start, quote, quote))
}

fn raw_string(cursor: &mut Cursor, start: usize) -> Result<(), Diagnostic> {
    let close = format!("\"{}", cursor.take_while(|c| c == '#'));
    cursor.bump();
    let Some(length) = cursor.rest().find(&close) else {
        cursor.skip_line();
        return Err(
            cursor.error_from(start, format!("this regex is never closed; add a `{close}`"))
        );
    };
    cursor.at += length + close.len();
    Ok(())
}

fn number(cursor: &mut Cursor) {
    let mut last = cursor.take_while(continues_name);
    if last.starts_with("0x") {
        return;
    }
    let fraction = cursor.rest().strip_prefix('.');
    if fraction.is_some_and(|rest| !rest.starts_with(|c| c == '.' || starts_name(c))) {
        cursor.bump();
        last = cursor.take_while(continues_name);
    }
    let mantissa = last.strip_suffix(['e', 'E']);
    if mantissa.is_some_and(|digits| !digits.contains(char::is_alphabetic)) && !cursor.eat("-") {
        cursor.eat("+");
    }
}

/// Reports each bracket without a partner, and takes it out of play.
fn balance(tokens: &mut [Token], errors: &mut Vec<Diagnostic>) {
    const PAIRS: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];
    let pair = |c| PAIRS.iter().position(|&(open, close)| c == open || c == close).unwrap_or(0);
    let (mut open, mut counts, mut lonely) = (Vec::new(), [0_usize; 3], Vec::new());
    for (place, token) in tokens.iter().enumerate() {
        match token.kind {
            TokenKind::Open(c) => {
                open.push((place, pair(c)));
                counts[pair(c)] += 1;
            }
            TokenKind::Close(c) if counts[pair(c)] == 0 => lonely.push((place, pair(c))),
            TokenKind::Close(c) => {
                while let Some((start, kind)) = open.pop() {
                    counts[kind] -= 1;
                    if kind == pair(c) {
                        break;
                    }
                    lonely.push((start, kind));
                }
            }
            _ => {}
        }
    }
    for (place, kind) in lonely.into_iter().chain(open) {
        let (open, close) = PAIRS[kind];
        let span = tokens[place].span;
        errors.push(match std::mem::replace(&mut tokens[place].kind, REPORTED) {
            TokenKind::Open(_) => unclosed(span, open, close),
            _ => {
                let message =
                    format!("this `{close}` closes nothing; remove it, or add a `{open}`");
                Diagnostic::error(span, message)
            }
        });
    }
}
