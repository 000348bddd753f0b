//! The values of Rust literals.

/// What a literal means in a grammar.
#[derive(Debug, PartialEq)]
pub(super) enum Literal {
    Plain(String),
    Caseless(String),
    Raw(String),
    Char(char),
}

/// The value of a string or character literal, or the message for any other.
pub(super) fn decode(spelling: &str) -> Result<Literal, String> {
    let Some((open, quote)) = spelling.char_indices().find(|&(_, c)| c == '"' || c == '\'') else {
        return Err(format!("a number is no terminal; write `\"{spelling}\"`"));
    };
    let (prefix, rest) = (spelling[..open].trim_end_matches('#'), &spelling[open + 1..]);
    let (body, suffix) = rest.rsplit_once(quote).unwrap_or((rest, ""));
    let body = body.replace("\r\n", "\n").replace('\r', "\n");
    match (prefix, quote, suffix.trim_start_matches('#')) {
        ("", '"', "") => unescape(&body).map(Literal::Plain),
        ("", '"', "i") => unescape(&body).map(Literal::Caseless),
        ("r", '"', "") => Ok(Literal::Raw(body)),
        ("r", '"', "i") => Err("a regex takes no `i`; start it with `(?i)`".to_owned()),
        ("", _, "") => {
            let text = unescape(&body)?;
            let wrong = |_| format!("single quotes hold one character; write `{text:?}`");
            text.parse().map(Literal::Char).map_err(wrong)
        }
        ("", _, "i") => Err(format!("a character takes no `i`; write `\"{body}\"i`")),
        ("" | "r", _, suffix) => {
            Err(format!("unknown suffix `{suffix}`; put a space before it, or remove it"))
        }
        _ => Err(format!("a terminal is text, not bytes; remove the `{prefix}`")),
    }
}

fn unescape(body: &str) -> Result<String, String> {
    let (mut text, mut rest) = (String::new(), body);
    while let Some((plain, escaped)) = rest.split_once('\\') {
        text.push_str(plain);
        if escaped.starts_with('\n') {
            rest = escaped.trim_start_matches([' ', '\t', '\n']);
            continue;
        }
        let (value, after) = escape(escaped).ok_or_else(|| match escaped.chars().next() {
            Some('x') => {
                r"`\x` takes two hex digits up to 7f; beyond that write `\u{…}`".to_owned()
            }
            Some('u') => r"`\u` takes a character's hex code in braces, as in `\u{e9}`".to_owned(),
            other => format!(
                r#"unknown escape `\{}`; write `\\` for a backslash, or `r"…"` for a regex"#,
                other.unwrap_or(' ')
            ),
        })?;
        text.push(value);
        rest = after;
    }
    Ok(text + rest)
}

/// The character for the escape after a backslash, and the text after it.
fn escape(text: &str) -> Option<(char, &str)> {
    let hex = |digits: &str| {
        let code = u32::from_str_radix(&digits.replace('_', ""), 16).ok();
        char::from_u32(code.filter(|_| !digits.starts_with('+'))?)
    };
    let (kind, rest) = text.split_at_checked(1)?;
    Some(match kind {
        "n" => ('\n', rest),
        "r" => ('\r', rest),
        "t" => ('\t', rest),
        "0" => ('\0', rest),
        "\\" | "'" | "\"" => (kind.parse().ok()?, rest),
        "x" => (hex(rest.get(..2)?).filter(char::is_ascii)?, &rest[2..]),
        "u" => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            (hex(digits)?, rest)
        }
        _ => return None,
    })
}

/// The value of an integer or byte literal.
pub(super) fn integer(spelling: &str) -> Option<u128> {
    if let Some(byte) = spelling.strip_prefix('b') {
        let Ok(Literal::Char(value)) = decode(byte) else { return None };
        return Some(u32::from(value).into());
    }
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
    if !spelling.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let digits = spelling.trim_end_matches("f64").trim_end_matches("f32").replace('_', "");
    let value = digits.parse().ok().or_else(|| Some(integer(spelling)? as f64));
    value.filter(|value: &f64| value.is_finite())
}
