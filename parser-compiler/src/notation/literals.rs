//! The values of Rust literals. Their escapes are read by rustc's own code.

use rustc_literal_escaper::{EscapeError, unescape_byte_str, unescape_str};
use std::ops::Range;

/// What a literal means in a grammar.
#[derive(Debug, PartialEq)]
pub(super) enum Literal {
    Plain(String),
    Caseless(String),
    Raw(String),
    Char(char),
    Bytes(Vec<u8>),
    RawBytes(String),
}

/// The value of a string or character literal, or the message for any other.
pub(super) fn decode(spelling: &str) -> Result<Literal, String> {
    let spelling = spelling.replace("\r\n", "\n").replace('\r', "\n");
    let Some(open) = spelling.find(['"', '\'']) else {
        return Err(format!("a number is no terminal; write `\"{spelling}\"`"));
    };
    let (prefix, quote) = (spelling[..open].trim_end_matches('#'), &spelling[open..=open]);
    let (inside, suffix) = spelling[open + 1..].rsplit_once(quote).unwrap_or_default();
    let literal = match (prefix, quote) {
        ("r", _) => Literal::Raw(inside.to_owned()),
        ("br", _) => Literal::RawBytes(inside.to_owned()),
        ("", "\"") => Literal::Plain(text(inside)?),
        ("", _) => Literal::Char(character(inside)?),
        ("b", "\"") => {
            let mut bytes = Ok(Vec::new());
            unescape_byte_str(inside, |at, byte| add(&mut bytes, byte, (inside, at)));
            Literal::Bytes(bytes?)
        }
        ("b", _) => {
            return Err(format!(
                "one byte is a pattern; write `[{spelling}]`, after `input [u8];`"
            ));
        }
        _ => return Err("a terminal is no C string; remove the `c`".into()),
    };
    match (literal, suffix.trim_start_matches('#')) {
        (literal, "") => Ok(literal),
        (Literal::Raw(text), _) if text.ends_with('\\') => {
            Err(r##"`\"` ends a raw string; write a regex with a quote as `r#"…"#`"##.into())
        }
        (Literal::Plain(text), "i") => Ok(Literal::Caseless(text)),
        (Literal::Raw(_), "i") => Err("a regex takes no `i`; start it with `(?i)`".into()),
        (Literal::Char(c), "i") => {
            Err(format!("a character takes no `i`; write `{:?}i`", c.to_string()))
        }
        (_, suffix) => {
            Err(format!("unknown suffix `{suffix}`; put a space before it, or remove it"))
        }
    }
}

fn text(inside: &str) -> Result<String, String> {
    let mut text = Ok(String::new());
    unescape_str(inside, |at, c| {
        // Between single quotes, a double one needs no escape.
        let c = if &inside[at.clone()] == "\"" { Ok('"') } else { c };
        add(&mut text, c, (inside, at));
    });
    text
}

fn character(inside: &str) -> Result<char, String> {
    let text = text(inside)?;
    text.parse().map_err(|_| format!("single quotes hold one character; write `{text:?}`"))
}

/// Adds what stands at a place in a literal to its `value`, or makes that the first fault's message.
/// Only a file can hold a literal that Rust would refuse.
fn add<T>(
    value: &mut Result<impl Extend<T>, String>,
    unit: Result<T, EscapeError>,
    (inside, at): (&str, Range<usize>),
) {
    let Ok(so_far) = value else { return };
    match unit {
        Ok(unit) => so_far.extend([unit]),
        Err(EscapeError::LoneSurrogateUnicodeEscape | EscapeError::OutOfRangeUnicodeEscape) => {
            let escape = &inside[at];
            *value = Err(format!(
                "`{escape}` is no character; codes go up to 10ffff, without d800 to dfff"
            ));
        }
        Err(error) if error.is_fatal() => *value = Err(malformed(&inside[at])),
        Err(_) => {}
    }
}

fn malformed(piece: &str) -> String {
    match piece.strip_prefix('\\').and_then(|escape| escape.chars().next()) {
        Some('x') => r"`\x` takes two hex digits up to 7f; beyond that write `\u{…}`".to_owned(),
        Some('u') => r"`\u` takes a character's hex code in braces, as in `\u{e9}`".to_owned(),
        Some(c) => {
            format!(r#"unknown escape `\{c}`; write `\\` for a backslash, or `r"…"` for a regex"#)
        }
        None => "Rust has no such literal; write it as `\"text\"` or `r\"regex\"`".to_owned(),
    }
}

/// The value of an integer literal.
pub(super) fn integer(spelling: &str) -> Option<u128> {
    let digits = spelling.split(['u', 'i']).next()?.replace('_', "");
    let (radix, digits) = match digits.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, &*digits),
    };
    u128::from_str_radix(digits, radix).ok()
}

/// The value of a literal that is a finite number, at least 0.
pub(super) fn weight(spelling: &str) -> Option<f64> {
    let digits = spelling.trim_end_matches("f64").trim_end_matches("f32").replace('_', "");
    let value = integer(spelling).map(|whole| whole as f64).or_else(|| digits.parse().ok());
    value.filter(|value| value.is_finite() && *value >= 0.0)
}
