//! Generated sentences parse, and none is missed.

use crate::common::generate::{Notation, sample};
use crate::common::{is_limit, parser};
use crate::data;
use crate::properties::{Context, decorated};
use crate::seeded::for_all;
use spinney::{Grammar, Limits, TreeParser};
use std::cell::Cell;
use std::collections::BTreeSet;

const EXPRESSIONS: &str = r#"
    skip r"\s+";
    token number = r"[0-9]+";
    e ::= number | "(" e ")" > "-" e > #[left] e "*" e > e "+" e;"#;

const STATEMENTS: &str = r#"
    skip r"\s+";
    skip r"//[^\n]*";
    #[word] token name = r"[a-z]+";
    s ::= "if" e "then" s !"else" | "if" e "then" s "else" s | "print"i e | name "=" e;
    e ::= name | text | number | e "/" "/" e;
    #[no_skip] text ::= '"' r"[^\x22]+"? '"';
    #[no_skip] number ::= '0'..='9'+;"#;

#[track_caller]
fn first(bnf: &str, count: usize) -> Vec<String> {
    parser(bnf).sentences().take(count).map(Result::unwrap).collect()
}

#[track_caller]
fn drawn(parser: &TreeParser, seed: u64, count: usize) -> Vec<String> {
    let sentences: Vec<_> = parser.random_sentences(seed).take(count).map(Result::unwrap).collect();
    sentences.iter().for_each(|sentence| parser.recognize(&**sentence).unwrap());
    sentences
}

fn distinct(sentences: &[String]) -> usize {
    BTreeSet::from_iter(sentences).len()
}

#[test]
fn every_generated_sentence_parses() {
    let total = Cell::new(0);
    for_all(150, |dice| {
        let model = sample(dice, Notation::Extended).model;
        let text = decorated(&model, dice);
        let Ok(grammar) = Grammar::from_bnf(&text) else { return };
        let _context = Context(text);
        // Some of these grammars rule out all that their productions allow.
        let parser = grammar.parser().limits(Limits::default().steps(300_000));
        let shortest: Vec<_> = parser.sentences().take(12).map_while(Result::ok).collect();
        assert_eq!(distinct(&shortest), shortest.len());
        assert!(model.skips || shortest.is_sorted_by_key(|sentence| sentence.chars().count()));
        for sentence in parser.random_sentences(1).take(4).map_while(Result::ok).chain(shortest) {
            grammar.parser().recognize(&*sentence).unwrap();
            total.set(total.get() + 1);
        }
    });
    assert!(total.get() > 1000, "{total:?}");
}

#[test]
fn the_shortest_sentences_are_all_that_parse() {
    for_all(150, |dice| {
        let model = sample(dice, Notation::Plain).model;
        let _context = Context(model.to_string());
        let parser = parser(&model.to_string());
        let alphabet: BTreeSet<char> = model
            .terminals(true)
            .iter()
            .flat_map(|t| t.to_string().replace('"', "").chars().collect::<Vec<_>>())
            .collect();
        let (mut texts, mut next, length) =
            (vec![String::new()], 0, if alphabet.len() > 3 { 3 } else { 5 });
        while let Some(text) = texts.get(next).filter(|text| text.chars().count() < length).cloned()
        {
            texts.extend(alphabet.iter().map(|c| format!("{text}{c}")));
            next += 1;
        }
        texts.retain(|text| parser.recognize(&**text).is_ok());
        let sentences = parser.sentences().map(Result::unwrap);
        let mut sentences: Vec<_> = sentences.take_while(|s| s.chars().count() <= length).collect();
        texts.sort();
        sentences.sort();
        assert_eq!(sentences, texts);
    });
}

#[test]
fn a_finite_or_empty_language_ends() {
    assert_eq!(first(r#"s ::= s | "b" t t; t ::= "a"?;"#, 9), ["b", "ba", "baa"]);
    assert_eq!(first(r#"s ::= "abcdefghijklmnop" | "";"#, 9), ["", "abcdefghijklmnop"]);
    assert_eq!(first(r#"s ::= !"a" 'a'..='c';"#, 9), ["b", "c"]);
    assert_eq!(first(r#"s ::= r"yes|no";"#, 9), ["no", "yes"]);
    assert_eq!(first(r#"s ::= s "a";"#, 9), [""; 0]);
    assert_eq!(parser(r#"s ::= s "a";"#).random_sentences(0).count(), 0);
}

#[test]
fn a_hopeless_search_ends_with_an_error() {
    let doubling: String = (0..70).map(|n| format!("n{n} ::= n{0} n{0};", n + 1)).collect();
    for bnf in [r#"s ::= r"a+" "a"+;"#, r#"s ::= !"a" "a"+;"#, &(doubling + r#"n70 ::= "a";"#)] {
        let parser = parser(bnf).limits(Limits::default().steps(20_000_000));
        for items in
            [Vec::from_iter(parser.sentences()), Vec::from_iter(parser.random_sentences(0))]
        {
            assert!(items.len() == 1 && is_limit(&items[0]), "{items:?}");
        }
    }
}

#[test]
fn ambiguity_does_not_slow_the_search() {
    let parser = parser(r#"s ::= s s | "a" | "aa";"#).limits(Limits::default().steps(5_000_000));
    assert!(parser.sentences().take(40).map(|sentence| sentence.unwrap().len()).eq(1..=40));
}

#[test]
fn skipped_text_keeps_terminals_apart() {
    assert_eq!(first(r#"skip r" "; s ::= "let" "x" "=" "(" "y" ")";"#, 9), ["let x=(y)"]);
    assert_eq!(first(r#"skip r"_"; s ::= r"\++" "+";"#, 1), ["+_+"]);
    assert_eq!(first(r#"skip r" |//.*"; s ::= "(" "/" "/" ")";"#, 9), ["(/ /)"]);
    assert_eq!(first(r#"skip r" "; s ::= !">>" ">" ">";"#, 9), ["> >"]);
    assert_eq!(first(r#"skip r" "; s ::= "x" w "y"; #[no_skip] w ::= "a" "b";"#, 9), ["x ab y"]);
    assert_eq!(
        first(r#"skip r" "; #[word] token w = r"[a-z]+"; s ::= w | "a" "!";"#, 2),
        ["b", "c"]
    );
}

#[test]
fn words_are_joined_by_a_space() {
    let parser = Grammar::from_cfg("S -> 'go' | S '!' | 'please' 'stop'").unwrap().parser();
    let sentences: Vec<_> = parser.sentences().take(4).map(Result::unwrap).collect();
    assert_eq!(sentences, ["go", "go !", "please stop", "go ! !"]);
}

#[test]
fn the_shortest_ambiguous_sentence_is_found() {
    let is_ambiguous = |parser: &TreeParser, text: &str| parser.forest(text).unwrap().count() != 1;
    let parser = parser(EXPRESSIONS);
    let mut sentences = parser.sentences().map(Result::unwrap);
    assert_eq!(sentences.find(|text| is_ambiguous(&parser, text)).unwrap(), "0+0+0");
    assert!(sentences.take(5000).any(|text| text == "(0+1)*0"));
}

#[test]
fn random_sentences_vary_and_follow_their_seed() {
    let parser = parser(STATEMENTS);
    let sentences = drawn(&parser, 1, 200);
    assert!(distinct(&sentences) > 150);
    for part in ["else", "PRINT", "/ /", "\"", "7", "z"] {
        assert!(sentences.iter().any(|sentence| sentence.contains(part)), "{part}");
    }
    assert!(!sentences.concat().contains(char::is_control));
    assert_eq!(sentences[..20], drawn(&parser, 1, 20));
    assert_ne!(sentences[..20], drawn(&parser, 2, 20));
}

#[test]
fn random_sentences_follow_the_weights() {
    let parser = Grammar::from_cfg("S -> 'a' [0.9] | 'b' [0.1] | 'c' [0]").unwrap().parser();
    let letters = drawn(&parser, 0, 500).concat();
    assert!((25..75).contains(&letters.matches('b').count()) && !letters.contains('c'));
}

#[test]
fn a_macros_parser_generates_without_running_actions() {
    spinney::grammar! {
        state count: u32;
        pub(self) s -> &'input str ::= word:r"[ab]" => { *count += 1; word };
    }
    assert_eq!(s().sentences().map(Result::unwrap).collect::<Vec<_>>(), ["a", "b"]);
}

#[test]
fn faulty_combinators_give_their_error() {
    let parser = spinney::regex("(");
    for item in [parser.sentences().next(), parser.random_sentences(0).next()] {
        assert_eq!(item.unwrap().unwrap_err().kind(), spinney::ErrorKind::Grammar);
    }
}

#[test]
#[ignore = "needs the corpora in SPINNEY_DATA"]
fn the_corpora_generate() {
    for (file, start) in [
        ("atis/atis.cfg", None),
        ("commandtalk/commandtalk.cfg", None),
        ("languages/java.cfg", None),
        ("abnf/rfc3339-datetime.abnf", Some("date-time")),
        ("abnf/rfc3986-uri.abnf", Some("URI")),
        ("abnf/rfc5234-abnf-as-published.abnf", Some("rulelist")),
        ("abnf/rfc5322-message.abnf", Some("message")),
        ("abnf/rfc8259-json.abnf", Some("JSON-text")),
    ] {
        let grammar = Grammar::load(data(file)).unwrap();
        let parser = start.map_or(grammar.parser(), |start| grammar.parser_for(start).unwrap());
        let shortest: Vec<_> = parser.sentences().take(1000).map(Result::unwrap).collect();
        assert_eq!(distinct(&shortest), 1000, "{file}");
        let random = drawn(&parser, 0, 100);
        println!("{file}: {:?}\n{:?}\n{:?}", &shortest[..8], &shortest[995..], &random[..8]);
        assert!(distinct(&random) > 30, "{file}");
    }
}
