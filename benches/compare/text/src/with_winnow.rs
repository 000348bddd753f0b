//! Follows winnow's performance page: byte input, `dispatch!`, the `simd` feature.

use crate::{Json, digits_to_i64};
use winnow::Result as PResult;
use winnow::ascii::digit1;
use winnow::combinator::{
    Infix, Prefix, alt, delimited, dispatch, empty, expression, fail, opt, peek, preceded, repeat,
    separated, separated_pair, terminated,
};
use winnow::prelude::*;
use winnow::stream::AsChar;
use winnow::token::{any, one_of, take_while};

pub fn json(text: &str) -> Result<Json<'_>, String> {
    delimited(ws, value, ws)
        .parse(text.as_bytes())
        .map_err(|e| format!("error at byte {}", e.offset()))
}

pub fn arith(text: &str) -> Result<i64, String> {
    preceded(spaces, expr)
        .parse(text.as_bytes())
        .map_err(|e| format!("error at byte {}", e.offset()))
}

fn as_str(bytes: &[u8]) -> &str {
    // SAFETY: the input came from a `&str`, and this module only cuts it next to ASCII bytes.
    unsafe { std::str::from_utf8_unchecked(bytes) }
}

fn ws(i: &mut &[u8]) -> PResult<()> {
    take_while(0.., (b' ', b'\n', b'\t', b'\r')).void().parse_next(i)
}

fn value<'a>(i: &mut &'a [u8]) -> PResult<Json<'a>> {
    dispatch! { peek(any);
        b'"' => string.map(Json::Str),
        b'{' => delimited((b'{', ws), separated(0.., terminated(member, ws), (b',', ws)), b'}').map(Json::Obj),
        b'[' => delimited((b'[', ws), separated(0.., terminated(value, ws), (b',', ws)), b']').map(Json::Arr),
        b't' => b"true".map(|_| Json::Bool(true)),
        b'f' => b"false".map(|_| Json::Bool(false)),
        b'n' => b"null".map(|_| Json::Null),
        _ => number.map(Json::Num),
    }
    .parse_next(i)
}

fn member<'a>(i: &mut &'a [u8]) -> PResult<(&'a str, Json<'a>)> {
    separated_pair(string, (ws, b':', ws), value).parse_next(i)
}

fn string<'a>(i: &mut &'a [u8]) -> PResult<&'a str> {
    let plain = || take_while(0.., |b: u8| b >= 0x20 && b != b'"' && b != b'\\');
    let body = (plain(), repeat::<_, _, (), _, _>(0.., (b'\\', escape, plain())));
    delimited(b'"', body.take(), b'"').map(as_str).parse_next(i)
}

fn escape(i: &mut &[u8]) -> PResult<()> {
    dispatch! { any;
        b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't' => empty,
        b'u' => take_while(4, AsChar::is_hex_digit).void(),
        _ => fail,
    }
    .parse_next(i)
}

fn number(i: &mut &[u8]) -> PResult<f64> {
    let exponent = (one_of(b"eE"), opt(one_of(b"+-")), digit1);
    (opt(b'-'), alt((b'0'.void(), digit1.void())), opt((b'.', digit1)), opt(exponent))
        .take()
        .map(|n| as_str(n).parse().unwrap())
        .parse_next(i)
}

fn spaces(i: &mut &[u8]) -> PResult<()> {
    take_while(0.., b' ').void().parse_next(i)
}

fn expr(i: &mut &[u8]) -> PResult<i64> {
    let operand = dispatch! { peek(any);
        b'(' => delimited((b'(', spaces), expr, b')'),
        _ => digit1.map(digits_to_i64),
    };
    let prefix = dispatch! { any;
        b'-' => Prefix(5, |_, a: i64| Ok(a.wrapping_neg())),
        _ => fail,
    };
    let infix = dispatch! { any;
        b'+' => Infix::Left(1, |_, a: i64, b| Ok(a.wrapping_add(b))),
        b'-' => Infix::Left(1, |_, a: i64, b| Ok(a.wrapping_sub(b))),
        b'*' => Infix::Left(3, |_, a: i64, b| Ok(a.wrapping_mul(b))),
        _ => fail,
    };
    expression(terminated(operand, spaces))
        .prefix(terminated(prefix, spaces))
        .infix(terminated(infix, spaces))
        .parse_next(i)
}
