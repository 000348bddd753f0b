//! Random grammars against the oracle.

use crate::common::compare::{Exercised, Verdict, check};
use crate::common::generate::{Notation, sample};
use crate::seeded::for_all;
use spinney::Engine;
use std::cell::RefCell;

#[test]
fn plain_grammars_agree_with_the_oracle() {
    agree(Notation::Plain, 500);
}

#[test]
fn extended_grammars_agree_with_the_oracle() {
    agree(Notation::Extended, 300);
}

#[test]
fn grammars_with_conditions_agree_with_the_oracle() {
    let all = exercise(Notation::Conditions, 400);
    for verdict in [Verdict::Rejected, Verdict::OneTree, Verdict::SeveralTrees, Verdict::Infinite] {
        let share = 100 * all.iter().filter(|e| e.verdict == verdict).count() / all.len();
        assert!(share >= 2, "only {share}% of the inputs are {verdict:?}");
    }
}

fn exercise(notation: Notation, cases: u32) -> Vec<Exercised> {
    let all = RefCell::new(Vec::new());
    for_all(cases, |dice| {
        let exercised = check(sample(dice, notation));
        all.borrow_mut().extend(exercised);
    });
    all.into_inner()
}

fn agree(notation: Notation, cases: u32) {
    let all = exercise(notation, cases);
    let percent =
        |is: &dyn Fn(&Exercised) -> bool| 100 * all.iter().filter(|e| is(e)).count() / all.len();

    // The comparison is worth only as much as the cases that reach each route.
    for (engine, verdict, least) in [
        (Engine::Ascent, Verdict::OneTree, 10),
        (Engine::Ascent, Verdict::Rejected, 10),
        (Engine::Glr, Verdict::OneTree, 3),
        (Engine::Glr, Verdict::SeveralTrees, 2),
        (Engine::Glr, Verdict::Rejected, 2),
        (Engine::Curtail, Verdict::SeveralTrees, 2),
        (Engine::Curtail, Verdict::Infinite, 4),
    ] {
        let share = percent(&|e| (e.auto_engine, e.verdict) == (engine, verdict));
        println!("{share}% {verdict:?} by {engine:?}");
        assert!(share >= least, "only {share}% of the inputs are {verdict:?} by {engine:?}");
    }
    assert!(percent(&|e| e.reference_finished) >= 80);
}
