//! Bencode by the example's grammar and by winnow.

use crate::timing::{Timing, interleave, runner};
use example::{Value, integer, number, value};
use winnow::combinator::{dispatch, fail, peek, preceded, repeat, terminated};
use winnow::token::{any, take, take_till};
use winnow::{Parser, Result};

#[path = "../../../../examples/bencode/grammar.rs"]
mod example;

fn string<'a>(input: &mut &'a [u8]) -> Result<&'a [u8]> {
    let length = terminated(winnow::ascii::digit1, b':').verify_map(number).parse_next(input)?;
    take(length as usize).parse_next(input)
}

fn by_winnow<'a>(input: &mut &'a [u8]) -> Result<Value<'a>> {
    dispatch! { peek(any);
        b'i' => preceded(any, terminated(take_till(1.., b'e'), any)).verify_map(integer).map(Value::Integer),
        b'l' => preceded(any, terminated(repeat(0.., by_winnow), b'e')).map(Value::List),
        b'd' => preceded(any, terminated(repeat(0.., (string, by_winnow)), b'e')).map(Value::Dictionary),
        b'0'..=b'9' => string.map(Value::Bytes),
        _ => fail,
    }
    .parse_next(input)
}

/// A torrent's list of files, of about 2 MB.
pub fn timings(rounds: usize) -> Vec<Timing> {
    let file = |n: usize| {
        let name = format!("{}{n}", "x".repeat(n * 7 % 40));
        format!("d6:lengthi{}e4:pathl3:src{}:{name}ee", n * 7919, name.len())
    };
    let input = format!("l{}e", String::from_iter((0..36_000).map(file))).into_bytes();
    assert!(value().parse(&input[..]).ok() == Some(by_winnow.parse(&input).expect("bencode")));
    let runners = [
        runner("winnow", || by_winnow.parse(&input)),
        runner("Spinney", || value().parse(&input[..])),
    ];
    interleave(&runners, input.len(), rounds)
}
