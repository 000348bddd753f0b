//! BitTorrent's bencode, a binary format whose strings carry their length.
//!
//!     cargo run --example bencode            a small torrent
//!     cargo run --example bencode -- FILE

mod grammar;

use grammar::value;
use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let sample = || Ok(b"d6:lengthi42e6:piecesl2:\xff\x000:ee".to_vec());
    let bytes = std::env::args_os().nth(1).map_or_else(sample, std::fs::read)?;
    println!("{:?}", value().parse(&bytes[..])?);
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::grammar::{Value, value};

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
