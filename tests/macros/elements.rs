//! Grammars over slices: patterns and guards.

use crate::support::{error, value, values};
use spinney::{Engine, grammar};

#[derive(Debug, PartialEq)]
enum Tok {
    Num(i64),
    Name { text: String, is_type: bool },
    Plus,
}

#[test]
fn patterns_bind_and_give_their_element() {
    grammar! {
        #![deterministic]
        input [Tok];
        pub sum -> i64
            ::= [Tok::Num(n)] => { *n }
              | [Tok::Name { text, is_type: false }] => { text.len() as i64 }
              > #[left] a:sum [Tok::Plus] b:sum => { a + b };
        pub whole -> (&Tok, i64) ::= t:[Tok::Num(n) if *n > 0] => { (t, *n) };
        pub parts -> (Vec<&Tok>, &[Tok], std::ops::Range<usize>)
            ::= s:@ a:[Tok::Num(_)]* b:$[Tok::Plus]+ => { (a, b, s) };
    }
    let name = Tok::Name { text: "abc".into(), is_type: false };
    assert_eq!(value!(sum(), &[Tok::Num(1), Tok::Plus, Tok::Num(2)]), 3);
    let tokens = vec![name, Tok::Plus, Tok::Num(2), Tok::Plus, Tok::Plus];
    assert_eq!(value!(sum(), &tokens[..3]), 5);
    assert_eq!(error!(sum(), &tokens).span(), 4..5);
    assert_eq!(value!(whole(), &tokens[2..3]), (&Tok::Num(2), 2));
    assert_eq!(error!(whole(), &[Tok::Num(0)]).expected(), ["[Tok::Num(n) if *n > 0]"]);
    assert_eq!(value!(parts(), &tokens[2..]), (vec![&tokens[2]], &tokens[3..], 0..3));
}

#[test]
fn one_word_may_match_several_terminals() {
    const NOUNS: [&str; 2] = ["time", "flies"];
    grammar! {
        input [&str];
        noun -> &str ::= [w if NOUNS.contains(w)] => { w };
        verb -> &str ::= [w @ ("time" | "flies")] => { w };
        pub sentence -> String
            ::= ["the"]? n:noun v:verb => { format!("{v}({n})") }
              | v:verb n:noun => { format!("{v}({n})!") };
    }
    assert_ne!(sentence().auto_engine(), Engine::Ascent);
    assert_eq!(values!(sentence(), &["time", "flies"]), ["flies(time)", "time(flies)!"]);
    assert_eq!(value!(sentence(), &["the", "time", "flies"]), "flies(time)");
}

#[test]
fn elements_of_standard_types() {
    grammar! {
        input [char];
        pub letters -> String ::= ['<'] cs:['a'..='z' | '_']* ['>'] => { cs.into_iter().collect() };
    }
    grammar! {
        input [String];
        pub option -> &String ::= ["-o" | "--out"] name:[w if !w.starts_with('-')] => { name };
    }
    grammar! {
        input [u8];
        pub packet -> (u8, &[u8]) ::= [0xff] [kind @ 1..=3] body:$[b'a'..=b'z']* [b'\n'] => { (*kind, body) };
    }
    grammar! {
        input [(Tok, usize)];
        pub placed -> usize ::= [(Tok::Plus, at)] [(Tok::Num(_), _)] => { *at };
    }
    assert_eq!(value!(letters(), &['<', 'a', '_', '>']), "a_");
    let arguments = ["--out", "x"].map(String::from);
    assert_eq!(value!(option(), &arguments), "x");
    assert_eq!(value!(packet(), b"\xff\x02ab\n"), (2, &b"ab"[..]));
    assert_eq!(value!(placed(), &[(Tok::Plus, 7), (Tok::Num(1), 8)]), 7);
}

#[test]
fn a_constant_may_equal_a_literal() {
    const SPACE: u8 = b' ';
    grammar! {
        input [u8];
        pub s -> u8 ::= [SPACE] => { 1 } | [32] => { 2 } | [b' '] => { 3 } | [0x20] => { 4 };
    }
    assert_eq!(values!(s(), b" "), [1, 2, 3, 4]);
}

#[test]
fn every_form_of_pattern() {
    const STOP: &str = "stop";
    grammar! {
        input [u8];
        pub bytes -> u8 ::= [&a] [u8::MAX] [200..] [_] [b @ (1 | 2)] => { a + b };
    }
    grammar! {
        input [&'src str];
        pub words -> &'src str ::= [STOP | "halt"] [&word] => { word };
    }
    assert_eq!(value!(bytes(), &[5, 255, 201, 0, 2]), 7);
    assert_eq!(value!(words(), &["stop", "now"]), "now");
}
