//! Folds of inputs that are too long for the oracle agree, however the forest is stored.

use crate::agreement::described;
use crate::common::compare::parser_of;
use crate::common::generate::{Notation, Sample, sample};
use crate::common::parser;
use crate::seeded::for_all;
use spinney::{Engine, Factor, Forest, Limits};
use std::cell::Cell;
use std::hash::{DefaultHasher, Hash, Hasher};

/// Matrices do not commute, so their sum over all trees tells the factors of each and their order.
type Matrix = [u64; 4];

const ONE: Matrix = [1, 0, 0, 1];

fn of_factor(factor: Factor) -> Matrix {
    let mut hasher = DefaultHasher::new();
    (factor.rule(), factor.terminal(), factor.span()).hash(&mut hasher);
    let hash = hasher.finish();
    [hash | 1, hash >> 8 << 1, hash >> 16, hash >> 24 | 1]
}

fn sum(a: Matrix, b: Matrix) -> Matrix {
    [0, 1, 2, 3].map(|place| a[place].wrapping_add(b[place]))
}

fn product(a: &Matrix, b: &Matrix) -> Matrix {
    [(0, 0), (0, 1), (2, 0), (2, 1)].map(|(row, column): (usize, usize)| {
        a[row].wrapping_mul(b[column]).wrapping_add(a[row + 1].wrapping_mul(b[column + 2]))
    })
}

/// Values that need dropping take another way through the forest, so both are folded.
fn fingerprint(forest: &Forest) -> (String, Option<Matrix>) {
    let plain = forest.fold(ONE, of_factor, sum, product).ok();
    let boxed = forest.fold(
        Box::new(ONE),
        |factor| Box::new(of_factor(factor)),
        |a, b| Box::new(sum(*a, *b)),
        |a, b| Box::new(product(a, b)),
    );
    assert_eq!(plain, boxed.ok().map(|boxed| *boxed));
    (forest.count().to_string(), plain)
}

#[test]
fn long_sentences_of_grammars_with_conflicts() {
    let ambiguous = Cell::new(0);
    for_all(500, |dice| {
        let notation = *dice.pick(&[Notation::Plain, Notation::Extended, Notation::Conditions]);
        let Sample { mut model, .. } = sample(dice, notation);
        let auto = parser_of(&mut model);
        if auto.auto_engine() != Engine::Glr {
            return;
        }
        let sentences = auto.limits(Limits::none().steps(300_000)).random_sentences(1);
        for input in sentences.take(12).flatten().filter(|input| (6..40).contains(&input.len())) {
            let [probed, general] = [Engine::Auto, Engine::Curtail].map(|engine| {
                let parser = auto.engine(engine);
                let trees = [parser.parse(&*input), parser.parse_first(&*input)];
                let trees = trees.map(|tree| tree.map_err(|error| described(&error)));
                (fingerprint(&parser.forest(&*input).unwrap()), trees)
            });
            assert_eq!(probed, general, "{input:?} with\n{model}");
            ambiguous.set(ambiguous.get() + usize::from(probed.0.0 != "1"));
        }
    });
    assert!(ambiguous.get() > 20, "{ambiguous:?}");
}

#[test]
fn ambiguous_nodes_within_each_other() {
    let auto = parser(
        r#"
        skip r" +";
        all ::= stat*;
        stat ::= flag* kind name block | flag* name "*" name ";" | e ";" | "if" e stat | "if" e stat "else" stat;
        block ::= "{" stat* "}";
        flag ::= "pub" | "own";
        kind ::= "own" | "pub"? "fn" | name;
        e ::= atom | e "*" e;
        atom ::= name | "(" e ")" | "do" block | "x" "y";
        name ::= "x" | "y" | "own";
        "#,
    );
    assert_eq!(auto.auto_engine(), Engine::Glr);
    let sentences = auto.random_sentences(2).map(Result::unwrap);
    for input in sentences.filter(|input| (30..400).contains(&input.len())).take(60) {
        let [probed, general] = [Engine::Auto, Engine::Curtail]
            .map(|engine| fingerprint(&auto.engine(engine).forest(&*input).unwrap()));
        assert_eq!(probed, general, "{input:?}");
    }
}

#[test]
fn dense_forests_with_gaps_in_their_rows() {
    for (grammar, piece) in [
        (r#"s ::= s s "a" | "";"#, "a"),
        (r#"s ::= s s s | "a";"#, "a"),
        (r#"s ::= s s | "a" | "b" s "c";"#, "aaaaaaaaabaac"),
        (r#"s ::= t s | t; t ::= "a"+ | "b" | "abb";"#, "aaaaaaaaaaaabb"),
    ] {
        let input = piece.repeat(53 / piece.len());
        let [top_down, glr] = [Engine::Curtail, Engine::Glr]
            .map(|engine| fingerprint(&parser(grammar).engine(engine).forest(&*input).unwrap()));
        assert!(top_down.1.is_some() && top_down == glr, "{grammar}");
    }
}
