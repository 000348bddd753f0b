//! `#![longest_match]`, and tokens that are made of other items.

use crate::support::{error, value, values};
use spinney::{Engine, ErrorKind, grammar};

#[test]
fn the_longer_terminal_wins_and_characters_take_no_part() {
    grammar! {
        #![deterministic]
        #![longest_match]
        skip r" +";
        #[word] token name = r"[a-z]+";
        token int = r"[0-9]+";
        token float = int "." int;

        pub(self) e -> String
            ::= t:(name | int | float) => { t.to_owned() }
              | "as" t:ty => { format!("<{t}>") }
              | a:e "." i:int => { format!("{a}#{i}") }
              > "&" a:e => { format!("ref({a})") }
              > #[left] a:e op:("&" | "&&" | ">>") b:e => { format!("({a} {op} {b})") };
        ty -> usize ::= "t" => { 0 } | "v" '<' inner:ty '>' => { inner + 1 };
    }
    assert_eq!(value!(e(), "a && b"), "(a && b)");
    assert_eq!(value!(e(), "a & &b"), "(a & ref(b))");
    assert_eq!(value!(e(), "1.5"), "1.5");
    assert_eq!(value!(e(), "1 .5"), "1#5");
    assert_eq!(value!(e(), "a.5"), "a#5");
    assert_eq!(value!(e(), "as v<v<t>> >> b"), "(<2> >> b)");
    let error = error!(e(), "&&a");
    assert_eq!((error.kind(), error.span().start), (ErrorKind::Syntax, 0));
    assert!(format!("{error} {:?}", error.hint()).contains("'&'"), "{error}");
}

#[test]
fn ties_all_count() {
    grammar! {
        #![longest_match]
        pub(self) word -> &'static str ::= "if" => { "keyword" } | r"[a-z]+" => { "name" } | "i" "f" => { "split" };
    }
    assert_eq!(values!(word(), "if"), ["keyword", "name"]);
    assert_eq!(values!(word(), "iff"), ["name"]);
}

#[test]
fn only_the_terminals_of_skipping_rules_take_part() {
    grammar! {
        #![longest_match]
        skip r" +";
        token inner = "ab";
        token outer = inner "!";
        pub(self) all -> Vec<&'input str> ::= ("a" | "b" | outer | raw)*;
        #[no_skip] raw -> &'input str ::= "ba" | "(" "a" "b!" ")" => { "raw" };
    }
    assert_eq!(value!(all(), "ab"), ["a", "b"]);
    assert_eq!(value!(all(), "ab!"), ["ab!"]);
    assert_eq!(values!(all(), "ba").len(), 2);
    assert_eq!(value!(all(), "(ab!)"), ["raw"]);
}

#[test]
fn a_token_is_the_longest_text_of_its_items() {
    grammar! {
        skip r" +";
        token digits = r"[0-9]+";
        token number = digits ("." digits)? exponent?;
        exponent ::= "e"i ("+" | "-")? digits;
        token text = '"' (r"(?s)." - ('"' | '\\') | '\\' r".")* '"';
        token comment = "/*" (!"*/" r"(?s).")* "*/";
        token whole = digits &"!";
        // A regex has one match, so this one leaves no letter for the "x".
        token never = r"[a-z]+" "x";
        pub(self) first -> (&'input str, Option<&'input str>) ::= (number | text | comment) r".+"?;
        pub(self) shout -> &'input str ::= whole "!" | never;
    }
    assert_eq!(value!(first(), "1.5E-3 x"), ("1.5E-3", Some("x")));
    assert_eq!(value!(first(), "1.5e"), ("1.5", Some("e")));
    assert_eq!(value!(first(), "1 .5"), ("1", Some(".5")));
    assert_eq!(value!(first(), r#"" é\"" "x""#), (r#"" é\"""#, Some(r#""x""#)));
    assert_eq!(value!(first(), "/* * / **/ */"), ("/* * / **/", Some("*/")));
    assert_eq!(
        first().forest("1.5e3").unwrap().trees().next().unwrap().to_string(),
        r#"(first "1.5e3")"#
    );
    assert_eq!(value!(shout(), "12!"), "12");
    assert_eq!(error!(shout(), "12 !").span().start, 0);
    assert_eq!(error!(shout(), "abx").expected(), ["never", "whole"]);
    assert_eq!(shout().auto_engine(), Engine::Ascent);
}
