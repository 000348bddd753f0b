//! The values of numerals and strings (section 3.1 of the reference manual).

use crate::ast::Number;
use std::borrow::Cow;

pub fn numeral(text: &str) -> Result<Number, String> {
    let number = match text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
        Some(digits) => hexadecimal(digits),
        // An integer that does not fit becomes a float.
        None => text.parse().map(Number::Integer).or_else(|_| text.parse().map(Number::Float)).ok(),
    };
    number.ok_or_else(|| format!("malformed number `{text}`"))
}

fn hexadecimal(text: &str) -> Option<Number> {
    let (mantissa, exponent) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = whole.chars().chain(fraction.chars()).map(|digit| digit.to_digit(16));
    let digits = digits.collect::<Option<Vec<u32>>>().filter(|digits| !digits.is_empty())?;
    if whole == text {
        // An integer that does not fit wraps around.
        return Some(Number::Integer(digits.iter().fold(0, |n, &d| n << 4 | i64::from(d))));
    }
    let is_decimal = exponent.trim_start_matches(['+', '-']).bytes().all(|b| b.is_ascii_digit());
    let mut exponent = exponent.parse::<f64>().ok().filter(|_| is_decimal)?;
    exponent -= 4.0 * fraction.len() as f64;
    let mut bits = 0_u64;
    for digit in digits {
        if bits >> 60 == 0 {
            bits = bits << 4 | u64::from(digit);
        } else {
            // Further digits can only break a tie in rounding.
            bits |= u64::from(digit != 0);
            exponent += 4.0;
        }
    }
    // In two steps, since the power of two alone may be out of range.
    let exponent = exponent.clamp(-2000.0, 2000.0) as i32;
    let half = exponent / 2;
    Some(Number::Float(bits as f64 * 2_f64.powi(half) * 2_f64.powi(exponent - half)))
}

pub fn short_string(quoted: &str) -> Result<Cow<'_, [u8]>, String> {
    let mut rest = &quoted[1..quoted.len() - 1];
    if !rest.contains('\\') {
        return Ok(rest.as_bytes().into());
    }
    let mut bytes = Vec::with_capacity(rest.len());
    while let Some((plain, escaped)) = rest.split_once('\\') {
        bytes.extend(plain.as_bytes());
        rest = escape(escaped, &mut bytes)
            .ok_or_else(|| format!("invalid escape sequence at `\\{escaped:.12}`"))?;
    }
    bytes.extend(rest.as_bytes());
    Ok(bytes.into())
}

/// Decodes the escape whose backslash came before `text`, and gives what follows it.
fn escape<'a>(text: &'a str, bytes: &mut Vec<u8>) -> Option<&'a str> {
    let rest = text.get(1..)?;
    let (byte, rest) = match text.as_bytes()[0] {
        b'a' => (7, rest),
        b'b' => (8, rest),
        b't' => (9, rest),
        b'n' => (10, rest),
        b'v' => (11, rest),
        b'f' => (12, rest),
        b'r' => (13, rest),
        byte @ (b'\\' | b'"' | b'\'') => (byte, rest),
        b'\n' | b'\r' => (b'\n', after_line_end(text)?),
        b'x' => (hex(rest.get(..2)?)? as u8, &rest[2..]),
        b'z' => return Some(rest.trim_start_matches(|c| matches!(c, ' ' | '\t'..='\r'))),
        b'u' => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            push_utf8(hex(digits).filter(|&code| code < 1 << 31)?, bytes);
            return Some(rest);
        }
        _ => {
            let length = text.bytes().take(3).take_while(u8::is_ascii_digit).count();
            (text[..length].parse().ok()?, &text[length..])
        }
    };
    bytes.push(byte);
    Some(rest)
}

fn hex(digits: &str) -> Option<u32> {
    u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}

/// Lua keeps the first form of UTF-8, which has up to six bytes and allows surrogates.
fn push_utf8(code: u32, bytes: &mut Vec<u8>) {
    if code < 0x80 {
        return bytes.push(code as u8);
    }
    let tail = (code.ilog2() - 1) / 5;
    bytes.push(0xff << (7 - tail) | (code >> (6 * tail)) as u8);
    bytes.extend((0..tail).rev().map(|place| 0x80 | (code >> (6 * place)) as u8 & 0x3f));
}

/// How much of `rest` belongs to the string or comment that `opening` begins.
pub fn long_bracket(opening: &str, rest: &str) -> Option<usize> {
    let signs = opening.trim_start_matches('-').trim_matches('[');
    rest.match_indices(']').find_map(|(at, _)| {
        let after = rest[at + 1..].strip_prefix(signs)?.strip_prefix(']')?;
        Some(rest.len() - after.len())
    })
}

pub fn long_string(bracketed: &str) -> Cow<'_, [u8]> {
    let bracket = 2 + bracketed[1..].bytes().take_while(|&byte| byte == b'=').count();
    let body = &bracketed[bracket..bracketed.len() - bracket];
    let mut rest = after_line_end(body).unwrap_or(body);
    if !rest.contains('\r') {
        return rest.as_bytes().into();
    }
    let mut bytes = Vec::with_capacity(rest.len());
    while let Some(end) = rest.find(['\r', '\n']) {
        bytes.extend(rest[..end].bytes().chain([b'\n']));
        rest = after_line_end(&rest[end..]).unwrap_or_default();
    }
    bytes.extend(rest.as_bytes());
    bytes.into()
}

fn after_line_end(text: &str) -> Option<&str> {
    ["\r\n", "\n\r", "\n", "\r"].into_iter().find_map(|end| text.strip_prefix(end))
}
