//! Runs a property on strings of bytes, the same ones each time.
//!
//! `SPINNEY_EFFORT=100` runs a hundred times as many cases.

use crate::common::generate::Dice;
use proptest::prelude::any;
use proptest::test_runner::{Config, RngSeed, TestRunner};

pub fn for_all(cases: u32, property: impl Fn(&mut Dice)) {
    let effort = std::env::var("SPINNEY_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    let config = Config {
        cases: cases * effort,
        rng_seed: RngSeed::Fixed(2008),
        failure_persistence: None,
        max_shrink_iters: 3000,
        ..Config::default()
    };
    let outcome =
        TestRunner::new(config).run(&proptest::collection::vec(any::<u8>(), 700), |bytes| {
            property(&mut Dice(&bytes));
            Ok(())
        });
    if let Err(proptest::test_runner::TestError::Fail(reason, _)) = &outcome {
        panic!("{reason}");
    }
    outcome.unwrap();
}
