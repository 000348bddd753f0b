//! Lookahead, conditions, labels in errors, keywords and longest match.

use crate::support::{ENGINES, strings, values, word};
use spinney::{ErrorKind, Grammar, TextParser, empty, recursive, regex, term, token, word_token};

#[test]
fn each_means_what_the_notation_does() {
    let (a, b) = (|| word("a"), || word("b"));
    let any = || (a() | b() | word("ab")).many().map(|all| all.join("."));
    let pair = |one: TextParser<String>, other| {
        one.then(other).map(|(x, y): (String, String)| x + "," + &y)
    };
    let nothing = || empty().map(|()| String::new());
    for (parser, notation) in [
        (pair(any().not_followed_by(a().then(b())), any()), r#"s ::= x !("a" "b") x;"#),
        (pair(any().followed_by(a().many().then(b())), any()), r#"s ::= x &("a"* "b") x;"#),
        (pair(nothing().not_followed_by(a()), any()) | b(), r#"s ::= !"a" x | "b";"#),
        (pair(any().except(a().then(any())), any()), r#"s ::= (x - ("a" x)) x;"#),
        (pair((a() | b()).except(b()), any()), r#"s ::= (("a" | "b") - "b") x;"#),
        (pair(any(), any()).longest_match(), "#![longest_match] s ::= x x;"),
    ] {
        let text = format!(r#"{notation} x ::= ("a" | "b" | "ab")*;"#);
        let same = Grammar::from_bnf(&text).unwrap().parser();
        for input in strings(5) {
            let count = same.forest(&*input).map_or(0, |forest| forest.trees().count());
            for engine in ENGINES {
                let found = values(&parser.engine(engine), &input);
                assert_eq!(found.len(), count, "{engine:?} on {input:?} with {notation}");
                assert!(
                    found.iter().all(|value| value.replace(['.', ','], "") == input),
                    "{found:?}"
                );
            }
        }
    }
}

#[test]
fn a_condition_removes_readings() {
    let number = |most: u32| {
        regex("[0-9]")
            .many1()
            .text()
            .when(move |text| text.parse().is_ok_and(|n: u32| (1..=most).contains(&n)))
    };
    let date = number(12).then(number(31)).skip(" ");
    for engine in ENGINES {
        assert_eq!(values(&date.engine(engine), "112"), [("11", "2"), ("1", "12")]);
        assert_eq!(date.engine(engine).parse("131").unwrap(), ("1", "31"));
        assert_eq!(date.engine(engine).parse("999").unwrap_err().kind(), ErrorKind::Syntax);
    }
}

#[test]
fn a_refusal_names_no_made_up_rule() {
    let error =
        term("x").then(regex("[0-9]+").when(|text| text.len() < 2)).parse("x12").unwrap_err();
    assert_eq!(error.to_string(), r#"1:2: a `when` rules out "12""#);
}

#[test]
fn a_condition_survives_within_another_skip() {
    let short = regex("[a-z]+").when(|text| text.len() < 3).many1().skip(" ");
    let parser = short.then(regex("[0-9]+").when(|text| text != "0")).skip("_");
    assert_eq!(parser.parse("a bc_1").unwrap(), (vec!["a", "bc"], "1"));
    assert!(parser.parse("a bcd_1").is_err() && parser.parse("a_0").is_err());
}

#[test]
fn expecting_shows_in_errors_and_not_in_trees() {
    let value = (token("number", "[0-9]+") | term("nil")).expecting("a value");
    let parser = term("=").then(value).label("s");
    assert_eq!(parser.parse("=?").unwrap_err().expected(), ["a value"]);
    assert_eq!(parser.forest("=1").unwrap().trees().next().unwrap().to_string(), r#"(s "=" "1")"#);
}

#[test]
fn a_word_makes_keywords() {
    let name = || word_token("name", "[a-z]+");
    let parser = (term("if").ignore_then(name()).map(|name| format!("if {name}"))
        | name().map(str::to_owned))
    .skip(" ");
    assert_eq!(values(&parser, "iffy"), ["iffy"]);
    assert_eq!(values(&parser, "if fy"), ["if fy"]);
    assert_eq!(parser.parse("if if").unwrap_err().expected(), ["name"]);
}

#[test]
fn recursion_in_a_lookahead_is_a_fault() {
    let nest: TextParser<()> =
        recursive(|nest: TextParser<()>| term("(").ignore_then(nest) | empty());
    let error = term("a").not_followed_by(nest).parse("a").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Grammar, "{error}");
}
