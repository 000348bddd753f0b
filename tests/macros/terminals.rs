//! Skipping, keywords and terminals that overlap.

use crate::support::{error, value, values};
use spinney::{ErrorKind, grammar};
use std::ops::Range;

#[test]
fn terminals_match_regardless_of_each_other() {
    grammar! {
        pub split -> u8 ::= "a" "b" => { 2 } | "ab" => { 1 };
        pub generic -> u8 ::= "T" => { 0 } | "<" n:generic ">" => { n + 1 } | "T" ">>" "1" => { 9 };
    }
    assert_eq!(values!(split(), "ab"), [2, 1]);
    assert_eq!((value!(generic(), "<<T>>"), value!(generic(), "<<T>>1>>")), (2, 11));
}

#[test]
fn a_regex_has_one_match_and_sees_the_whole_input() {
    grammar! {
        pub greedy ::= r"a+" "a";
        pub first_branch ::= r"a|ab";
        pub boundary ::= r"[a-]" r"\bb";
        pub anchored ::= "a"? r"^b";
    }
    assert_eq!(error!(greedy(), "aa").span(), 2..2);
    assert_eq!(error!(first_branch(), "ab").span(), 1..2);
    value!(boundary(), "-b");
    assert_eq!(error!(boundary(), "ab").span(), 1..2);
    value!(anchored(), "b");
    assert_eq!(error!(anchored(), "ab").span(), 1..2);
}

#[test]
fn no_skip_holds_until_skip_turns_it_on_again() {
    grammar! {
        #![deterministic]
        skip r"\s+";
        skip r"//.*";
        pub strings -> Vec<(Range<usize>, String)> ::= string*;
        #[no_skip]
        string -> (Range<usize>, String) ::= s:@ "'" parts:part* "'" => { (s, parts.concat()) };
        part -> String ::= text:r"[^'{]+" => { text.to_owned() } | "{" sum "}";
        #[skip]
        sum -> String ::= s:@ r"[0-9]+" ++ "+" => { format!("<{s:?}>") };
    }
    assert_eq!(
        value!(strings(), " ' a { 1 + 2 } b' // c\n '' "),
        [(1..17, " a <7..12> b".to_owned()), (24..26, String::new())]
    );
}

#[test]
fn white_space_gets_a_hint_only_in_a_grammar_without_skip() {
    grammar! { pub tight ::= "a" "b"; }
    grammar! { skip r"\n"; pub lines ::= "a" "b"; }
    assert_eq!(error!(tight(), "a b").hint().as_deref(), Some("the grammar skips no white space"));
    assert_eq!(error!(lines(), "a b").hint(), None);
}

#[test]
fn words_make_keywords() {
    grammar! {
        #![deterministic]
        skip r" +";
        #[word] token ident = r"[a-zA-Z]+";
        name -> &str ::= ident | "get";
        pub statement -> String
            ::= "let" n:name => { format!("let {n}") }
              | "select"i n:name => { format!("select {n}") }
              | n:ident => { n.to_owned() };
    }
    assert_eq!(value!(statement(), "let x"), "let x");
    assert_eq!(value!(statement(), "letx"), "letx");
    assert_eq!(value!(statement(), "SELECT get"), "select get");
    assert_eq!(error!(statement(), "let let").span(), 4..7);
    assert_eq!(error!(statement(), "let Select").span(), 4..10);
    assert_eq!(error!(statement(), "get").kind(), ErrorKind::Syntax);
}

#[test]
fn a_negation_settles_the_dangling_else() {
    grammar! {
        #![deterministic]
        skip r" +";
        pub statement -> String
            ::= "x" => { "x".into() }
              | "if" a:statement !"else" => { format!("(if {a})") }
              | "if" a:statement "else" b:statement => { format!("(if {a} {b})") };
    }
    assert_eq!(value!(statement(), "if if x  else x"), "(if (if x x))");
}
