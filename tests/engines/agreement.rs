//! What one input gives, once every engine has agreed on it.

use crate::common::ENGINES;
use spinney::{Error, Parser, Rule};
use std::fmt::Debug;

/// All that a caller can see of an error.
pub fn described(error: &Error) -> String {
    let (kind, span, hint) = (error.kind(), error.span(), error.hint());
    format!("{kind:?} {span:?} {error} {:?} {:?} {hint:?}", error.expected(), error.found())
}

/// What `parse` gives. Every engine must give that, and the same trees.
#[track_caller]
pub fn agreed<R, T: Debug>(parser: &Parser<R>, input: &str) -> Result<T, Error>
where
    R: for<'i> Rule<&'i str, Value = T> + ?Sized,
{
    let seen = ENGINES.map(|engine| {
        let parser = parser.engine(engine);
        let trees = parser.forest(input).map(|forest| Vec::from_iter(forest.trees().take(20)));
        let values = [parser.parse(input), parser.parse_first(input)];
        let values = values.map(|value| value.map_err(|error| described(&error)));
        format!("{values:?} {:?}", trees.map_err(|error| described(&error)))
    });
    for (engine, outcome) in ENGINES.iter().zip(&seen) {
        assert_eq!(outcome, &seen[0], "{engine:?} and Auto on {input:?}");
    }
    parser.parse(input)
}

/// The value or the error, as it prints.
#[track_caller]
pub fn shown<R, T: Debug>(parser: &Parser<R>, input: &str) -> String
where
    R: for<'i> Rule<&'i str, Value = T> + ?Sized,
{
    agreed(parser, input).map_or_else(|error| error.to_string(), |value| format!("{value:?}"))
}
