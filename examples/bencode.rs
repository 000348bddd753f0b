//! BitTorrent's bencode, a binary format whose strings carry their length.
//!
//!     cargo run --example bencode            a small torrent
//!     cargo run --example bencode -- FILE

use std::error::Error;

#[derive(Debug, PartialEq)]
enum Value<'a> {
    Integer(i64),
    Bytes(&'a [u8]),
    List(Vec<Value<'a>>),
    Dictionary(Vec<(&'a [u8], Value<'a>)>),
}

/// The number that `digits` spell, unless it is too large.
fn number(digits: &[u8]) -> Option<u64> {
    digits.iter().try_fold(0u64, |n, digit| n.checked_mul(10)?.checked_add(u64::from(digit - b'0')))
}

fn length(prefix: &[u8], rest: &[u8]) -> Option<usize> {
    let length = usize::try_from(number(&prefix[..prefix.len() - 1])?).ok()?;
    (length <= rest.len()).then_some(length)
}

fn integer(text: &[u8]) -> Option<i64> {
    match text.strip_prefix(b"-") {
        Some(digits) => 0i64.checked_sub_unsigned(number(digits)?),
        None => number(text)?.try_into().ok(),
    }
}

spinney::grammar! {
    #![deterministic]
    input [u8];
    token digits = br"0|-?[1-9][0-9]*";
    token sized = br"(0|[1-9][0-9]*):" then length;

    pub(self) value -> Value<'input>
        ::= b"i" n:digits b"e" =>? { integer(n).map(Value::Integer).ok_or("this needs over 64 bits") }
          | bytes:string => { Value::Bytes(bytes) }
          | b"l" items:value* b"e" => { Value::List(items) }
          | b"d" entries:(string value)* b"e" => { Value::Dictionary(entries) };

    string -> &'input [u8] ::= text:sized => {
        &text[text.iter().take_while(|&&byte| byte != b':').count() + 1..]
    };
}

fn main() -> Result<(), Box<dyn Error>> {
    let sample = || Ok(b"d6:lengthi42e6:piecesl2:\xff\x000:ee".to_vec());
    let bytes = std::env::args_os().nth(1).map_or_else(sample, std::fs::read)?;
    println!("{:?}", value().parse(&bytes[..])?);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_string_holds_any_bytes() {
        let list = vec![Value::Bytes(b"e:\xff"), Value::Bytes(b""), Value::Integer(i64::MIN)];
        let parsed = value().parse(&b"d1:kl3:e:\xff0:i-9223372036854775808eee"[..]).unwrap();
        assert_eq!(parsed, Value::Dictionary(vec![(b"k", Value::List(list))]));
    }

    #[test]
    fn errors_have_their_place() {
        for (input, start) in [
            (&b"l9:shorte"[..], 1),
            (b"i-0e", 1),
            (b"di1ei2ee", 1),
            (b"li9223372036854775808ee", 1),
        ] {
            assert_eq!(value().parse(input).unwrap_err().span().start, start, "{input:?}");
        }
    }
}
