use crate::support::on_small_stack;
use spinney::{TextParser, pure, recursive, regex, term};

const CHAIN: usize = 10_000;

fn one(text: &str) -> TextParser<usize> {
    term(text).map(|_| 1)
}

#[test]
fn a_million_nested_brackets() {
    on_small_stack(|| {
        let depth = recursive(|this| {
            term("[").ignore_then(this).then_ignore(term("]")).map(|n| n + 1) | pure(0)
        });
        let open = "[".repeat(1_000_000);
        assert_eq!(depth.parse(&(open + &"]".repeat(1_000_000))).unwrap(), 1_000_000);
    });
}

#[test]
fn a_long_list() {
    on_small_stack(|| {
        let list = regex("[a-z]").sep_by(term(","));
        assert_eq!(list.parse(&("a,".repeat(200_000) + "z")).unwrap().len(), 200_001);
    });
}

#[test]
fn a_long_chain_of_or() {
    on_small_stack(|| {
        let numbers = || (0..CHAIN).map(|n| term(format!("{n};")).map(move |_| n));
        let leaning_left = numbers().reduce(|all, next| all | next).unwrap();
        let leaning_right = numbers().reduce(|all, next| next | all).unwrap();
        for parser in [leaning_left, leaning_right] {
            assert_eq!(parser.many().parse("0;9999;512;").unwrap(), [0, 9999, 512]);
        }
    });
}

#[test]
fn a_long_chain_of_then() {
    on_small_stack(|| {
        let parser = (0..CHAIN).fold(pure(0), |all, _| all.then(one("a")).map(|(a, b)| a + b));
        assert_eq!(parser.parse(&"a".repeat(CHAIN)).unwrap(), CHAIN);
    });
}

#[test]
fn deep_nesting_of_every_kind() {
    on_small_stack(|| {
        let parser = (0..1000).fold(one("x"), |inner, level| {
            let inner = match level % 4 {
                0 => inner.label("level"),
                1 => inner.many1().map(|counts| counts[0]),
                2 => recursive(|this| one("-").ignore_then(this) | inner),
                _ => inner | one("y"),
            };
            one("(").then(inner).then_ignore(term(")")).map(|(a, b)| a + b)
        });
        let input = format!("{}x{}", "(".repeat(1000), ")".repeat(1000));
        assert_eq!(parser.parse(&input).unwrap(), 1001);
    });
}

#[test]
fn a_shared_parser_is_one_rule() {
    let parser = (0..100).fold(one("x"), |inner, _| {
        one("a").ignore_then(inner.clone()) | one("b").then(inner).map(|(a, b)| a + b)
    });
    assert_eq!(parser.parse(&("ab".repeat(50) + "x")).unwrap(), 51);
}

#[test]
fn skips_nest_as_deep_as_the_manual_says() {
    on_small_stack(|| {
        let nested = |levels| {
            (0..levels).fold(one("x"), |inner, level| {
                let deep = (0..7).fold(inner, |inner, _| inner.many1().map(|counts| counts[0]));
                deep.skip(format!("{level};"))
            })
        };
        assert_eq!(nested(8).parse("7;0;x3;").unwrap(), 1);
        assert_eq!(nested(9).parse("x").unwrap_err().kind(), spinney::ErrorKind::Grammar);
    });
}
