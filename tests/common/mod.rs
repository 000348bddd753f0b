//! Random grammars, and an oracle to hold the engines to. A test binary includes
//! this file with `#[path]`.

#![allow(dead_code, reason = "each binary uses a part of this")]

pub mod compare;
pub mod generate;
pub mod model;
pub mod oracle;
pub mod readings;
pub mod repairs;

use spinney::{Engine, Error, ErrorKind, Grammar, Limits, TreeParser};

pub const ENGINES: [Engine; 6] =
    [Engine::Auto, Engine::Curtail, Engine::Ascent, Engine::Glr, Engine::Stream, Engine::Reference];

/// The engines that are meant for large inputs.
pub fn scalable_engines() -> impl Iterator<Item = Engine> {
    ENGINES.into_iter().filter(|&engine| engine != Engine::Reference)
}

#[track_caller]
pub fn parser(bnf: &str) -> TreeParser {
    match Grammar::from_bnf(bnf) {
        Ok(grammar) => grammar.parser(),
        Err(error) => panic!("{error}\nin {bnf}"),
    }
}

/// The number of trees as the command prints it, or else the message of what is no syntax error.
pub fn count(parser: &TreeParser, input: &str) -> String {
    match parser.forest(input) {
        Ok(forest) => forest.count().to_string(),
        Err(error) if error.kind() == ErrorKind::Syntax => "0".to_owned(),
        Err(error) => error.to_string(),
    }
}

pub fn is_limit<T>(outcome: &Result<T, Error>) -> bool {
    outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit)
}

/// The fewest steps, to within 2%, with which `call` reaches no limit.
pub fn steps_needed<T>(call: impl Fn(Limits) -> Result<T, Error>) -> u64 {
    let suffices = |steps| !is_limit(&call(Limits::none().steps(steps)));
    let mut high = (0..40).map(|power| 1 << power).find(|&steps| suffices(steps)).unwrap();
    let mut low = high / 2;
    while high - low > 1 + high / 50 {
        let middle = low.midpoint(high);
        if suffices(middle) { high = middle } else { low = middle }
    }
    high
}
