//! The grammars of Oleg Kiselyov's "Parsing with left-recursive grammars and eps-loops". A value
//! is the trace that his parser gives, such as `S(S()a)`.

use crate::support::{ENGINES, values, word};
use spinney::{
    Parser, Rule, TextParser, TextRule, ValueOf, empty, pure_with, recursive, recursive_borrowed,
    term,
};

type Traced = TextParser<String>;

fn sequence<const N: usize>(parts: [&Traced; N]) -> Traced {
    let join = |all: Traced, next: &Traced| all.then(next.clone()).map(|(a, b)| a + &b);
    parts.into_iter().fold(word(""), join)
}

fn named(name: &'static str, body: Traced) -> Traced {
    body.map(move |trace| format!("{name}({trace})")).label(name)
}

#[track_caller]
fn check(parser: &Traced, input: &str, expected: &[&str]) {
    for engine in ENGINES {
        assert_eq!(values(&parser.engine(engine), input), expected, "{input:?} on {engine:?}");
    }
}

/// The trace of a left-recursive `S` that takes one letter at a time.
fn nested(input: &str) -> String {
    input.chars().fold("S()".to_owned(), |inner, letter| format!("S({inner}{letter})"))
}

#[test]
fn left_recursion_without_labels() {
    check(&recursive(|s| sequence([&s, &word("a")]) | word("")), "aaaaa", &["aaaaa"]);
}

#[test]
fn left_recursion() {
    let s = recursive(|s| named("S", sequence([&s, &word("a")]) | word("")));
    check(&s, "aaaaa", &["S(S(S(S(S(S()a)a)a)a)a)"]);
    check(&s, "aaaa", &["S(S(S(S(S()a)a)a)a)"]);
    check(&s, "aaa", &["S(S(S(S()a)a)a)"]);
    check(&s, "", &["S()"]);
    check(&s, "aaaab", &[]);
    check(&s, "b", &[]);
}

#[test]
fn a_loop_with_no_way_out() {
    check(&recursive(|s| named("S", empty().ignore_then(s))), "abc", &[]);
}

fn star<T: 'static>(item: TextParser<T>) -> TextParser<Vec<T>> {
    recursive(|star: TextParser<Vec<T>>| {
        let longer = star.then(item).map(|(mut items, last)| {
            items.push(last);
            items
        });
        longer | pure_with(Vec::new)
    })
}

type List<R> = dyn for<'i> Rule<&'i str, Value = Vec<ValueOf<'i, R>>>;

fn borrowing_star<R: TextRule + ?Sized>(item: &Parser<R>) -> Parser<List<R>> {
    recursive_borrowed::<List<R>>(|star| {
        let longer = star.then(item.clone()).map_borrowed::<List<R>>(|(mut items, last), _| {
            items.push(last);
            items
        });
        longer | empty().map_borrowed::<List<R>>(|(), _| Vec::new())
    })
}

#[test]
fn a_users_left_recursive_star() {
    let pairs = star(sequence([&word("a"), &word("b")])).map(|items| items.concat());
    check(&pairs, "abab", &["abab"]);
    check(&pairs, "ababa", &[]);
    let pairs = borrowing_star(&term("a").then(term("b")));
    assert_eq!(pairs.parse("abab").unwrap(), [("a", "b"); 2]);
}

#[test]
fn two_left_recursive_alternatives() {
    let s = recursive(|s| {
        named("S", sequence([&s, &word("a")]) | sequence([&s, &word("b")]) | word(""))
    });
    check(&s, "aba", &["S(S(S(S()a)b)a)"]);
    for input in ["aaa", "aaaa", "aaab", "aaaaa", "aaabbbbaaa"] {
        check(&s, input, &[&nested(input)]);
    }
    check(&s, "abac", &[]);
    check(&s, "aaabbbbaaabbbc", &[]);
}

#[test]
fn mutual_recursion_with_a_cycle() {
    let b = recursive(|b| named("B", b));
    let a_of = |c: &Traced| named("A", b.or(sequence([&word("a"), c, &word("a")])));
    let mut a = None;
    let c = recursive(|c| named("C", word("b") | sequence([&c, a.insert(a_of(&c))])));
    let s = recursive(|s| named("S", sequence([&s, &a.unwrap(), &c]) | c));
    check(&s, "abab", &[]);
    check(&s, "babab", &["S(S(C(b))A(aC(b)a)C(b))"]);
    check(&s, "babababa", &["S(S(C(b))A(aC(b)a)C(C(b)A(aC(b)a)))"]);
}

#[test]
fn brackets_with_a_cycle() {
    let s = recursive(|s| named("S", sequence([&word("["), &s, &word("]")]) | s | word("")));
    check(&s, "[[]]", &["S([S([S()])])"]);
    for depth in 2..=5 {
        let (open, close) = ("[".repeat(depth), "]".repeat(depth));
        let trace = format!("{}S(){}", "S([".repeat(depth), "])".repeat(depth));
        check(&s, &format!("{open}{close}"), &[&trace]);
        check(&s, &format!("{open}{}", &close[1..]), &[]);
    }
    assert_eq!(s.forest("[]").unwrap().count().to_string(), "infinite");
}
