//! Two parsers are equal if they give the same values in the same order.

use crate::support::{ENGINES, strings, trees, values, word};
use spinney::{Grammar, TextParser, fail, pure, recursive, term};
use std::fmt::Debug;

/// Ambiguous, nullable and left-recursive, with a value that tells its trees apart.
fn letters() -> TextParser<String> {
    recursive(|this| {
        let longer = this.then(word("a") | word("b") | word("ab"));
        longer.map(|(rest, last)| format!("({rest}{last})")) | word("")
    })
}

fn functions(mark: char) -> TextParser<impl FnOnce(String) -> String> {
    letters().map(move |text| move |argument: String| format!("{mark}{text}[{argument}]"))
}

fn assert_same<T: PartialEq + Debug>(left: TextParser<T>, right: TextParser<T>) {
    let mut most = 0;
    for (input, engine) in strings(4).zip(ENGINES.into_iter().cycle()) {
        let found = values(&left.engine(engine), &input);
        assert_eq!(found, values(&right, &input), "{input:?} on {engine:?}");
        most = most.max(found.len());
    }
    assert!(most > 1, "some input must have an order to compare");
}

#[test]
fn functor() {
    assert_same(letters().map(|x| x), letters());
    let (f, g) = (|x: String| x + "f", |x: String| x + "g");
    assert_same(letters().map(f).map(g), letters().map(move |x| g(f(x))));
}

#[test]
fn applicative() {
    let f = |x: String| x + "f";
    assert_same(pure(|x: String| x).apply(letters()), letters());
    assert_same(pure(f).apply(letters()), letters().map(f));
    assert_eq!(values(&pure(f).apply(pure("x".to_owned())), ""), values(&pure(f("x".into())), ""));
    assert_same(
        functions('u').apply(pure("y".to_owned())),
        pure(|u| call(u, "y".to_owned())).apply(functions('u')),
    );
    let compose = pure(|u| move |v| move |x: String| call(u, call(v, x)));
    assert_same(
        compose.apply(functions('u')).apply(functions('v')).apply(letters()),
        functions('u').apply(functions('v').apply(letters())),
    );
}

fn call(function: impl FnOnce(String) -> String, argument: String) -> String {
    function(argument)
}

#[test]
fn alternative() {
    let marked = |mark| letters().map(move |text| format!("{mark}{text}"));
    assert_same(fail::<String>() | letters(), letters());
    assert_same(letters() | fail::<String>(), letters());
    assert_same((marked(1) | marked(2)) | marked(3), marked(1) | (marked(2) | marked(3)));
}

#[test]
fn chains_order_trees_as_the_notation_does() {
    let grammar = r#"s ::= x x x | x* "b" | x?; x ::= "a" | "a" "a" "a" | "a" "a" | "b" | "";"#;
    let written = Grammar::from_bnf(grammar).unwrap().parser();
    let (a, b) = (term("a"), term("b"));
    let x = a.or(a.ignore_then(a.clone()).ignore_then(a.clone())).or(a.ignore_then(a.clone()));
    let x = x.or(b.clone()).or(term("")).label("x");
    let s = x.ignore_then(x.clone()).ignore_then(x.clone())
        | x.many().ignore_then(b)
        | x.optional().text();
    let s = s.label("s");
    for input in strings(5) {
        assert_eq!(trees(&s, &input), trees(&written, &input), "{input:?}");
    }
}

#[test]
fn each_alternative_gives_its_own_value_however_the_chain_is_built() {
    let n = |n: u32| term("a").map(move |_| n);
    let shared = n(3) | n(4);
    let parser = (n(0) | (n(1) | n(2)).map(|n| n + 10)) | shared.clone() | (n(5) | shared);
    for engine in ENGINES {
        assert_eq!(values(&parser.engine(engine), "a"), [0, 11, 12, 3, 4, 5, 3, 4]);
    }
}
