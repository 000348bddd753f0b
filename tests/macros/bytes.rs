//! Literals and regexes after `input [u8];`.

use crate::support::{error, value};
use spinney::{ErrorKind, grammar};

fn payload(opening: &[u8], _: &[u8]) -> Option<usize> {
    str::from_utf8(&opening[..opening.len() - 1]).ok()?.parse().ok()
}

grammar! {
    #![deterministic]
    input [u8];
    skip br"[ \x00]+";
    #[word] token name = br"[A-Z\x80-\xff]+";
    token sized = br"[0-9]+:" then payload;
    pub(self) all -> Vec<&'input [u8]> ::= item*;
    item -> &'input [u8] ::= b"GET" name | sized | b"#" even | b"+" [b'a'..=b'z'] => { &b"letter"[..] };
    #[when(|bytes| bytes[0] % 2 == 0)] even -> &'input [u8] ::= $[_];
    pub(self) small -> u8 ::= b"=" [n if *n < 9] => { *n };
}

#[test]
fn bytes_need_not_be_text() {
    let found = value!(all(), b"GET \xff\xfeA\x003:\x00 \xc3 #\xf2 +q");
    assert_eq!(found, [&b"\xff\xfeA"[..], b"3:\x00 \xc3", b"\xf2", b"letter"]);
    assert_eq!(value!(small(), b"=\x07"), 7);
}

#[test]
fn errors_count_bytes() {
    assert_eq!(error!(all(), b"GET GET").span().start, 4);
    assert_eq!(error!(all(), b"1:a 9:short").span().start, 4);
    assert_eq!(error!(all(), b"#\x01").kind(), ErrorKind::Syntax);
    assert_eq!(error!(small(), b"=\x09").expected(), ["[n if *n < 9]"]);
}
