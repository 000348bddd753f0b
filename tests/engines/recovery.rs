//! Broken and unfinished input, for grammars that are made at run time.

use crate::common::generate::{Notation, sample};
use crate::common::repairs::check;
use crate::seeded::for_all;
use spinney::{Cancel, ErrorKind, Grammar, Limits, regex, term};
use std::cell::Cell;

fn holds(notation: Notation, cases: u32) {
    let repaired = Cell::new(0);
    for_all(cases, |dice| repaired.update(|sum| sum + check(sample(dice, notation))));
    assert!(repaired.get() > cases as usize / 2, "only {} inputs were repaired", repaired.get());
}

#[test]
fn plain_grammars_recover() {
    holds(Notation::Plain, 100);
}

#[test]
fn extended_grammars_recover() {
    holds(Notation::Extended, 100);
}

#[test]
fn grammars_with_conditions_recover() {
    holds(Notation::Conditions, 100);
}

#[test]
fn sentences_of_words_are_repaired() {
    let grammar = "S -> NP 'sleeps' | NP 'sees' NP\nNP -> 'the' N\nN -> 'cat' | 'dog'";
    let parser = Grammar::from_cfg(grammar).unwrap().parser();
    let tree = parser.syntax_tree("the cat sees dog").unwrap();
    assert_eq!(tree.repaired(), "the cat sees the dog");
    assert_eq!(tree.errors()[0].repair().unwrap().deleted().len(), 0);
    let found = parser.completions("the cat s").unwrap();
    assert_eq!(Vec::from_iter(found.iter().map(|it| it.text())), [Some("sees"), Some("sleeps")]);
    assert!(parser.parse("the d").unwrap_err().is_incomplete());
}

#[test]
fn combinators_recover_too() {
    let item = regex("[a-z]+").map(str::len).then_ignore(term(";"));
    let found = item.many().parse_recovering("ab;?c;def");
    assert_eq!((found.value, found.errors.len()), (Some(vec![2, 1, 3]), 2));
}

#[test]
fn lines_without_their_semicolons_get_them() {
    let parser = crate::common::parser(
        r#"skip r"\s+"; p ::= (e ";")*;
        e ::= r"[a-z]+" | r"[0-9]+" > #[left] e "+" e > #[right] e "=" e;"#,
    );
    assert_eq!(parser.syntax_tree("x = 1\nx = 1\n").unwrap().repaired(), "x = 1;\nx = 1;\n");
    let tree = parser.syntax_tree(&*("x = 1\n".repeat(300) + "x = 1;\n")).unwrap();
    assert_eq!(tree.repaired(), "x = 1;\n".repeat(301));
}

#[test]
fn many_errors_in_a_right_recursive_list_take_linear_time() {
    let parser = crate::common::parser(r#"skip r"\s+"; p ::= "x" "=" "1" ";" p | "";"#);
    let (lines, steps_a_line) = (8000, 8000);
    let parser = parser.limits(Limits::default().steps(lines * steps_a_line));
    let tree = parser.syntax_tree(&*"x = 1; ?\n".repeat(lines as usize)).unwrap();
    assert_eq!(tree.errors().len() as u64, lines);
}

#[test]
fn a_wrong_value_is_not_taken_for_a_literal_one() {
    let parser = crate::common::parser(
        r#"skip r" +"; s ::= "a" "=" value; #[label("a value")] value ::= "true" | r"[0-9]+";"#,
    );
    let tree = parser.syntax_tree("a = ?").unwrap();
    assert_eq!(tree.errors()[0].message(), r#"expected a value, found "?""#);
}

#[test]
fn nothing_is_offered_within_a_comment() {
    let parser = crate::common::parser(r#"skip r"\s+|//[^\n]*|/\*[^*]*\*/"; s ::= ("if" ";")*;"#);
    for (input, offers) in [("if; // i", 0), ("if; // i\n", 1), ("if; /* \n // */", 1), ("if; ", 1)]
    {
        assert_eq!(parser.completions(input).unwrap().len(), offers, "{input:?}");
    }
}

#[test]
fn recovery_heeds_limits_and_cancelling() {
    let parser = crate::common::parser(r#"skip r" +"; s ::= ("(" s ")" | "a" ";")*;"#);
    let (input, cancel) = ("( a ) ; ; ( ".repeat(200), Cancel::new());
    cancel.cancel();
    for limits in [Limits::default().steps(20_000), Limits::default().cancelled_by(&cancel)] {
        let parser = parser.limits(limits);
        assert_eq!(parser.syntax_tree(&*input).unwrap_err().kind(), ErrorKind::Limit);
        let found = parser.parse_recovering(&*input);
        assert_eq!(found.errors.last().map(|error| error.kind()), Some(ErrorKind::Limit));
    }
}
