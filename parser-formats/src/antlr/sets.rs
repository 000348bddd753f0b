//! The escapes of literals, and sets of characters.

use super::syntax::Kind;
use crate::rules::class_range;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
use spinney_compiler::notation::characters::Cursor;

type Read<T> = Result<T, String>;

/// Reads a character or an escape. The value may be a surrogate.
fn character(cursor: &mut Cursor) -> Read<Option<u32>> {
    let Some(first) = cursor.bump() else { return Ok(None) };
    Ok(Some(match (first == '\\').then(|| cursor.bump()).flatten() {
        None => first.into(),
        Some('n') => 0x0a,
        Some('r') => 0x0d,
        Some('t') => 0x09,
        Some('b') => 0x08,
        Some('f') => 0x0c,
        Some('u') => {
            let digits = match cursor.peek() {
                Some('{') => cursor.enclosed('}').ok(),
                _ => cursor.rest().get(..4).inspect(|_| cursor.at += 4),
            };
            let value = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
            value
                .filter(|&value| value <= 0x10_ffff)
                .ok_or(r"bad code point; write one like `\u00e9` or `\u{1F600}`")?
        }
        Some(c) if c.is_alphanumeric() => {
            return Err(format!(r"unknown escape `\{c}`; write `\\` for a backslash"));
        }
        Some(c) => c.into(),
    }))
}

fn code_points(inside: &str) -> Read<Vec<u32>> {
    let mut cursor = Cursor::new(inside);
    std::iter::from_fn(|| character(&mut cursor).transpose()).collect()
}

/// `'…'`. No text holds half a surrogate pair, so with one it matches nothing.
pub fn literal(inside: &str) -> Read<Kind> {
    let mut units = Vec::new();
    for value in code_points(inside)? {
        match char::from_u32(value) {
            Some(c) => units.extend_from_slice(c.encode_utf16(&mut [0; 2])),
            None => units.push(value as u16),
        }
    }
    match String::from_utf16(&units).ok() {
        Some(text) if text.is_empty() => Err("a literal cannot be empty; remove it".to_owned()),
        text => Ok(text.map_or(Kind::Set(String::new()), Kind::Literal)),
    }
}

/// `'a'..'z'`
pub fn range(low: &str, high: &str) -> Read<Kind> {
    match (&code_points(low)?[..], &code_points(high)?[..]) {
        (&[low], &[high]) => span(low, high).map(Kind::Set),
        _ => Err("a range joins two single characters, as in `'a'..'z'`".to_owned()),
    }
}

fn span(low: u32, high: u32) -> Read<String> {
    if low > high {
        return Err("this range is reversed; swap its ends".to_owned());
    }
    Ok(class_range(low, high))
}

/// `[…]`
pub fn set(inside: &str) -> Read<Kind> {
    let (mut cursor, mut class) = (Cursor::new(inside), String::new());
    loop {
        if let Some(sign) = [r"\p", r"\P"].into_iter().find(|sign| cursor.eat(sign)) {
            class += &property(sign, cursor.enclosed('}').unwrap_or_default())?;
            continue;
        }
        let Some(low) = character(&mut cursor)? else { return Ok(Kind::Set(class)) };
        let is_range = cursor.rest().len() > 1 && cursor.eat("-");
        let high = if is_range { character(&mut cursor)? } else { None };
        class += &span(low, high.unwrap_or(low))?;
    }
}

/// The members of a set in both letter cases, if a regex would get them wrong: for it `ſ` is an `s`
/// and the Kelvin sign a `k`, so `[\u0080-\uFFFF]` would hold those two.
pub fn in_both_cases(inside: &str) -> Option<String> {
    let HirKind::Class(Class::Unicode(mut class)) =
        regex_syntax::parse(&format!("[{inside}]")).ok()?.into_kind()
    else {
        return None;
    };
    let mut odd = ClassUnicode::new(['ſ', '\u{212a}'].map(|c| ClassUnicodeRange::new(c, c)));
    odd.intersect(&class);
    odd.ranges().first()?;
    class.difference(&odd);
    class.try_case_fold_simple().ok()?;
    class.union(&odd);
    Some(class.iter().map(|range| class_range(range.start().into(), range.end().into())).collect())
}

fn property(sign: &str, name: &str) -> Read<String> {
    let class = match (sign, &*name.to_ascii_lowercase()) {
        (r"\p", "alnum") => r"\p{Alphabetic}\p{Nd}".to_owned(),
        (r"\p", "blank") => r"\p{Zs}\t".to_owned(),
        (r"\p", "cs" | "surrogate") => return Ok(String::new()),
        _ => format!("{sign}{{{name}}}"),
    };
    match regex_syntax::parse(&class) {
        Ok(_) => Ok(class),
        Err(_) => {
            Err(format!("the Unicode property `{name}` is not known here; write out its ranges"))
        }
    }
}
