//! The values of Rust literals.

use syn::Lit;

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

fn read(spelling: &str) -> Option<Lit> {
    syn::parse_str(&spelling.replace("\r\n", "\n").replace('\r', "\n")).ok()
}

/// The value of a string or character literal, or the message for any other.
pub(super) fn decode(spelling: &str) -> Result<Literal, String> {
    let literal = read(spelling).ok_or_else(|| malformed(spelling))?;
    let is_raw = spelling.trim_start_matches('b').starts_with('r');
    Ok(match (&literal, literal.suffix()) {
        (Lit::Str(text), "") if is_raw => Literal::Raw(text.value()),
        (Lit::Str(_), "i") if is_raw => {
            return Err("a regex takes no `i`; start it with `(?i)`".into());
        }
        (Lit::Str(text), "") => Literal::Plain(text.value()),
        (Lit::Str(text), "i") => Literal::Caseless(text.value()),
        (Lit::ByteStr(text), "") if is_raw => {
            Literal::RawBytes(String::from_utf8_lossy(&text.value()).into_owned())
        }
        (Lit::ByteStr(text), "") => Literal::Bytes(text.value()),
        (Lit::Char(c), "") => Literal::Char(c.value()),
        (Lit::Char(c), "i") => {
            return Err(format!("a character takes no `i`; write `{:?}i`", c.value().to_string()));
        }
        (Lit::Str(_) | Lit::ByteStr(_) | Lit::Char(_), suffix) => {
            return Err(format!("unknown suffix `{suffix}`; put a space before it, or remove it"));
        }
        (Lit::Byte(_), _) => {
            return Err(format!(
                "one byte is a pattern; write `[{spelling}]`, after `input [u8];`"
            ));
        }
        (Lit::CStr(_), _) => return Err("a terminal is no C string; remove the `c`".into()),
        _ => return Err(malformed(spelling)),
    })
}

/// Why `spelling` is no terminal. Only a file can hold a literal that Rust would refuse.
fn malformed(spelling: &str) -> String {
    let Some(open) = spelling.find(['"', '\'']) else {
        return format!("a number is no terminal; write `\"{spelling}\"`");
    };
    let body = &spelling[open + 1..];
    let inside = body.rsplit_once(&spelling[open..=open]).map_or(body, |parts| parts.0);
    let as_string = |text: &str| match read(&format!("\"{}\"", text.replace('"', "\\x22"))) {
        Some(Lit::Str(text)) => Some(text.value()),
        _ => None,
    };
    let mut escapes = inside.split("\\\\").flat_map(|part| part.split('\\').skip(1));
    let faulty =
        escapes.find(|rest| !rest.starts_with('"') && as_string(&format!("\\{rest}")).is_none());
    match faulty.map(|rest| rest.chars().next().unwrap_or(' ')) {
        Some('x') => r"`\x` takes two hex digits up to 7f; beyond that write `\u{…}`".to_owned(),
        Some('u') => r"`\u` takes a character's hex code in braces, as in `\u{e9}`".to_owned(),
        Some(c) => {
            format!(r#"unknown escape `\{c}`; write `\\` for a backslash, or `r"…"` for a regex"#)
        }
        None if spelling.starts_with('\'') => {
            format!(
                "single quotes hold one character; write `{:?}`",
                as_string(inside).unwrap_or_default()
            )
        }
        None => "Rust has no such literal; write it as `\"text\"` or `r\"regex\"`".to_owned(),
    }
}

/// Whether the literal is an integer.
pub(super) fn is_integer(spelling: &str) -> bool {
    matches!(read(spelling), Some(Lit::Int(_)))
}

/// The value of a literal that is a finite number, at least 0.
pub(super) fn weight(spelling: &str) -> Option<f64> {
    let value: f64 = match read(spelling)? {
        Lit::Int(number) => number.base10_digits().parse().ok()?,
        Lit::Float(number) => number.base10_digits().parse().ok()?,
        _ => return None,
    };
    (value.is_finite() && value >= 0.0).then_some(value)
}
