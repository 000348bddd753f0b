//! Parsers of several grammars in one, each with its own `skip`.

use crate::support::{ENGINES, trees, values};
use spinney::{ErrorKind, Grammar, TextParser, recursive, regex, term};

#[test]
fn loaded_grammars_keep_their_skips_and_give_their_own_trees() {
    let load = |text| Grammar::from_bnf(text).unwrap().parser();
    let sum = load(r#"skip r" +"; sum ::= sum "+" r"[0-9]" | r"[0-9]";"#);
    let word = load(r#"skip r"_+"; word ::= 'a'..='z'+;"#);
    let parser = word.then_ignore(term("=")).then(sum.clone()).sep_by(term(";")).skip("~");
    for engine in ENGINES {
        let parser = parser.engine(engine);
        let pairs = parser.parse("~_a_b_~=~ 1 + 2 ~;c=3").unwrap();
        assert_eq!(pairs[0].0.to_string(), r#"(word "a" "b")"#);
        assert_eq!(pairs[0].1, sum.parse("1+2").unwrap());
        assert_eq!((pairs[0].1.span(), pairs[1].1.text()), (10..15, "3"));
        for wrong in ["a b=1", "a=1_+2", "a=1~+2"] {
            assert_eq!(parser.parse(wrong).unwrap_err().kind(), ErrorKind::Syntax, "{wrong}");
        }
    }
    assert_eq!(trees(&parser.label("all"), "a=1"), [r#"(all (word "a") "=" (sum "1"))"#]);
}

#[test]
fn an_ambiguous_grammar_stays_so_within_another() {
    let s = Grammar::from_bnf(r#"s ::= s s | "a";"#).unwrap().parser();
    assert_eq!(values(&term("<").ignore_then(s.clone()), "<aaaa"), values(&s, "aaaa"));
}

#[test]
fn a_grammar_over_words_is_refused() {
    let words = Grammar::from_cfg("S -> 'a'").unwrap().parser();
    assert_eq!(words.many().parse("a").unwrap_err().kind(), ErrorKind::Grammar);
}

#[test]
fn combinators_keep_their_skips() {
    let digits = regex("[0-9]").many1().skip("_");
    let parser = digits.sep_by(term(",")).skip(" ");
    for engine in ENGINES {
        let parser = parser.engine(engine);
        assert_eq!(parser.parse(" _1_2_ , 3").unwrap(), [vec!["1", "2"], vec!["3"]]);
        assert_eq!(parser.parse("1 2").unwrap_err().kind(), ErrorKind::Syntax);
    }
}

#[test]
fn skipping_turns_off_and_on_within_a_recursion() {
    let expr = recursive(|expr: TextParser<String>| {
        let hole = term("{").ignore_then(expr.skip(" +")).then_ignore(term("}"));
        let pieces = (regex(r#"[^"{]+"#).map(str::to_owned) | hole).many();
        let string = term("\"").ignore_then(pieces).then_ignore(term("\"")).no_skip();
        string.map(|pieces| pieces.concat()).sep_by1(term("+")).map(|parts| parts.concat())
    });
    for engine in ENGINES {
        let parser = expr.skip(" +").engine(engine);
        assert_eq!(parser.parse(r#" " a{ "b" + " c" } " + "d" "#).unwrap(), " ab c d");
    }
}

#[test]
fn two_skips_within_one_recursion_are_refused() {
    let parser = recursive(|this| {
        term("(").ignore_then(term("[").ignore_then(this).skip("_")).skip(" ") | spinney::empty()
    });
    assert_eq!(parser.parse("([").unwrap_err().kind(), ErrorKind::Grammar);
}

#[test]
fn a_skip_swallows_only_the_terminals_that_it_applies_to() {
    let spaced = || term("a").then(term(" ")).then(term("b")).text();
    assert_eq!(spaced().skip(" ").parse("a b").unwrap_err().kind(), ErrorKind::Grammar);
    assert_eq!(spaced().no_skip().many().skip(" ").parse(" a b a b").unwrap(), ["a b"; 2]);
    assert_eq!(spaced().skip("_").many().skip(" ").parse(" a_ b a b").unwrap(), ["a_ b", "a b"]);
    let loaded = Grammar::from_bnf(r#"s ::= "a" " " "b";"#).unwrap().parser();
    assert_eq!(loaded.text().many().skip(" ").parse(" a b a b").unwrap(), ["a b"; 2]);
}
