//! Benchmark harness for general context-free parsers. To add a parser, implement
//! [`Contender`] and hand it to [`check`] and [`pass`].

pub mod earley;
pub mod grammar;
pub mod iguana;
pub mod ours;
pub mod workloads;

pub use grammar::{Grammar, Rule, Sym};
pub use workloads::{Input, Workload};

use std::time::Duration;

pub trait Contender: Sized {
    const NAME: &'static str;

    /// `None` if the contender cannot take this grammar at run time.
    fn prepare(grammar: &Grammar) -> Option<Self>;

    /// Builds the whole forest. Returns whether the input was accepted and the time
    /// taken, which does not include freeing the forest.
    fn parse(&self, tokens: &[Sym]) -> (bool, Duration);

    /// The number of trees modulo 2^64; 0 for a rejected input.
    fn count(&self, tokens: &[Sym]) -> u64;
}

/// The indices of the inputs whose tree count the contender gets wrong.
pub fn check<C: Contender>(contender: &C, workload: &Workload) -> Vec<usize> {
    let wrong = |&i: &usize| {
        workload.inputs[i]
            .trees
            .is_some_and(|trees| contender.count(&workload.inputs[i].tokens) != trees)
    };
    (0..workload.inputs.len()).filter(wrong).collect()
}

/// The time for all the inputs. Panics if a verdict is wrong.
pub fn pass<C: Contender>(contender: &C, workload: &Workload) -> Duration {
    let time = |input: &Input| {
        let (accepted, time) = contender.parse(&input.tokens);
        assert_eq!(accepted, input.accepted, "{} gives a wrong verdict", C::NAME);
        time
    };
    workload.inputs.iter().map(time).sum()
}
