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
