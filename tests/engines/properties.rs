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

fn agree(notation: Notation, cases: u32) {
    let all = RefCell::new(Vec::new());
    for_all(cases, |dice| {
        let exercised = check(sample(dice, notation));
        all.borrow_mut().extend(exercised);
    });
    let all = all.into_inner();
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
