//! When actions run, their state, and how they fail.

use crate::support::{agreed, all, error, value};
use spinney::{Engine, ErrorKind, grammar};
use std::error::Error as _;
use std::num::ParseIntError;

grammar! {
    state log: String;
    letter ::= c:'a'..='z' => { log.push(c) };
    pair ::= "(" letter pair? letter ")" => { log.push('P') };
    pub fast ::= pair+ $letter* ";" (letter | pair)? => { log.push('.') };
    dead ::= letter => { log.push('D') };
    live ::= letter => { log.push('L') };
    pub general ::= dead letter* "1" | live letter* "2";
    pub many ::= many many | letter;
}

#[test]
fn actions_run_children_first_from_left_to_right_and_not_under_dollar() {
    assert_eq!(fast().auto_engine(), Engine::Ascent);
    let log = agreed(|engine| {
        let mut log = String::new();
        fast().engine(engine).parse_with("(a(bc)d)(ef)xyz;g", &mut log).unwrap();
        log
    });
    assert_eq!(log, "abcPdPefPg.");
}

#[test]
fn no_action_runs_for_a_dead_end() {
    let log = agreed(|engine| {
        let mut log = String::new();
        general().engine(engine).parse_first_with("abc2", &mut log).unwrap();
        log
    });
    assert_eq!(log, "aLbc");
}

#[test]
fn parse_all_evaluates_only_what_is_asked_for() {
    let text = "abcdefghijklmnopqrstuvwxyz";
    let log = agreed(|engine| {
        let mut log = String::new();
        all(many().engine(engine).parse_all_with(text, &mut log).map(|trees| trees.take(2)));
        log
    });
    assert_eq!(log, text.repeat(2));
}

#[test]
fn methods_without_actions_need_no_state() {
    grammar! {
        state count: u32;
        pub s ::= "a"+ => { panic!("{count}") };
    }
    agreed(|engine| s().engine(engine).recognize("aa")).unwrap();
    assert_eq!(s().forest("aa").unwrap().count().to_string(), "1");
    assert_eq!(s().prefixes("aab").unwrap(), [1, 2]);
}

#[test]
fn failing_actions_need_no_annotations() {
    fn even(n: u8) -> Result<u8, String> {
        if n.is_multiple_of(2) { Ok(n) } else { Err(format!("{n} is odd")) }
    }
    macro_rules! bail {
        ($message:literal) => {
            return Err($message)
        };
    }
    grammar! {
        token n = r"[0-9]+";
        pub s -> u8
            ::= "a" n:n =>? { n.parse() }
              | "b" =>? { Ok(1) }
              | "c" =>? { Err("no") }
              | "d" n:n =>? { Ok(n.parse::<u8>()? + 1) }
              | "e" n:n =>? { even(n.parse()?) }
              | "f" n:n =>? { if n == "0" { return Err("zero"); } Ok(1) }
              | "g" n:n =>? { if n == "0" { return Err("zero"); } n.parse() }
              | "h" n:n =>? { let n = n.parse()?; if n == 0 { return Err("zero"); } Ok(n) }
              | "i" n:n =>? { match n.parse()? { 0 => return Err("zero".into()), 1 => return Ok(7), n => even(n)? }; Err("even") }
              | "j" n:n =>? { if n.len() > 1 { return n.parse(); } Err(format!("short {n}"))? }
              | "k" n:n =>? { n.parse::<u8>()?.checked_sub(1).ok_or("zero") }
              | "l" =>? { Err("no".into()) }
              | "m" n:n =>? { if n == "0" { bail!("zero") } Ok(1) }
              | "n" n:n =>? {
                    fn half(n: u8) -> u8 { if n == 0 { return 9; } n / 2 }
                    let twice = |n: u8| { if n > 99 { return None; } Some(n.checked_sub(1)? * 2 + 2) };
                    let Some(n) = twice(half(n.parse()?)) else { return Err("big") };
                    Ok(n)
                }
              | "o" n:n => { if n == "0" { return 5; } 6 }
              | "p" =>? { return Err("always") }
              | "q" n:n =>? { let digit = || n.chars().next()?.to_digit(2); if digit().is_none() { return Err("digit"); } Ok(1) };
        pub check ::= n:n =>? { even(n.parse()?)?; Ok(()) };
    }
    let accepted = [
        ("a3", 3),
        ("b", 1),
        ("d1", 2),
        ("e4", 4),
        ("g2", 2),
        ("i1", 7),
        ("j10", 10),
        ("n0", 18),
        ("o0", 5),
    ];
    for (text, number) in accepted {
        assert_eq!(value!(s(), text), number, "{text}");
    }
    let zeros = ["f0", "g0", "h0", "i0", "k0", "m0"].map(|text| (text, "zero"));
    let others = [
        ("c", "no"),
        ("l", "no"),
        ("e3", "3 is odd"),
        ("i2", "even"),
        ("j1", "short 1"),
        ("n250", "big"),
        ("p", "always"),
        ("q2", "digit"),
    ];
    for (text, message) in zeros.into_iter().chain(others) {
        assert_eq!(error!(s(), text).source().unwrap().to_string(), message, "{text}");
    }
    for text in ["a300", "d300", "g300", "j300"] {
        assert!(error!(s(), text).source().unwrap().is::<ParseIntError>(), "{text}");
    }
    assert_eq!(error!(check(), "1").to_string(), "1:1: 1 is odd");
}

#[test]
fn syntax_outranks_ambiguity_which_outranks_the_first_action() {
    grammar! {
        skip r"\s+";
        byte -> u8 ::= "#" n:r"[0-9]+" =>? { n.parse() };
        pub bytes -> Vec<u8> ::= byte*;
        pub twice -> Vec<u8> ::= bytes | bytes;
    }
    assert_eq!(bytes().auto_engine(), Engine::Ascent);
    let failed = error!(bytes(), "#1\n # 300  #400");
    assert_eq!((failed.kind(), failed.span()), (ErrorKind::Action, 4..9));
    assert!(failed.to_string().starts_with("2:2: "));
    let rejected = error!(bytes(), "#300 #1 x");
    assert_eq!((rejected.kind(), rejected.span()), (ErrorKind::Syntax, 8..9));
    assert_eq!(error!(twice(), "#300").kind(), ErrorKind::Ambiguous);
}

#[test]
fn a_failing_action_spoils_only_its_own_tree() {
    grammar! { pub s -> u8 ::= "a" =>? { Err("no") } | "a" => { 1 }; }
    let each = agreed(|engine| {
        s().engine(engine).parse_all("a").unwrap().map(Result::ok).collect::<Vec<_>>()
    });
    assert_eq!(each, [None, Some(1)]);
}
