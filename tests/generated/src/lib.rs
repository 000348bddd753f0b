//! The fast path against the other engines, on the random grammars that the build script wrote.
#![cfg(test)]

use parsing::{Engine, Error, ErrorKind, Parser, Rule};
use std::fmt::{self, Debug};

/// A record of an action: which it was, when it ran, and the values and span that it saw.
struct Node(String);

fn node(clock: &mut u32, action: u32, values: &[&dyn Debug]) -> Node {
    *clock += 1;
    Node(format!("{action}@{clock}{values:?}"))
}

impl Node {
    fn checked(self) -> Result<Self, String> {
        if self.0.len().is_multiple_of(4) {
            Err(self.0)
        } else {
            Ok(self)
        }
    }
}

impl Debug for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

fn has_no_length_of_three(text: &str) -> bool {
    text.len() != 3
}

#[allow(dead_code, reason = "another seed may draw no grammar that uses it")]
fn is_no_pair(elements: &[char]) -> bool {
    elements.len() != 2
}

fn so_many_characters(opening: &str, rest: &str) -> Option<usize> {
    let mut ends = rest.char_indices().map(|(at, _)| at).chain([rest.len()]);
    ends.nth(opening[1..].parse().ok()?)
}

enum AnyParser {
    Text(Parser<dyn for<'i> Rule<&'i str, u32, Value = Node>>),
    Elements(Parser<dyn for<'i> Rule<&'i [char], u32, Value = Node>>),
}

impl AnyParser {
    /// The value of the only tree, or of the first, and how many actions ran.
    fn parse(&self, engine: Engine, only: bool, input: &str) -> Result<(Node, u32), Error> {
        let (mut clock, elements) = (0, Vec::from_iter(input.chars()));
        let value = match (self, only) {
            (Self::Text(parser), true) => parser.engine(engine).parse_with(input, &mut clock),
            (Self::Text(parser), false) => {
                parser.engine(engine).parse_first_with(input, &mut clock)
            }
            (Self::Elements(parser), true) => {
                parser.engine(engine).parse_with(&elements, &mut clock)
            }
            (Self::Elements(parser), false) => {
                parser.engine(engine).parse_first_with(&elements, &mut clock)
            }
        };
        Ok((value?, clock))
    }

    fn auto_engine(&self) -> Engine {
        match self {
            Self::Text(parser) => parser.auto_engine(),
            Self::Elements(parser) => parser.auto_engine(),
        }
    }
}

struct Case {
    source: &'static str,
    parser: AnyParser,
    inputs: &'static [&'static str],
}

#[allow(clippy::unit_arg, reason = "actions of rules without a type give `Ok(drop(…))`")]
static CASES: &[Case] = &include!(concat!(env!("OUT_DIR"), "/cases.rs"));

#[test]
fn every_engine_gives_the_values_and_errors_of_the_fast_path() {
    let mut differences = Vec::new();
    for Case { source, parser, inputs } in CASES {
        let difference = |input: &&str| {
            let outcome = |engine| {
                format!("{:?}", [true, false].map(|only| parser.parse(engine, only, input)))
            };
            let auto = outcome(Engine::Auto);
            [Engine::Curtail, Engine::Reference, Engine::Ascent, Engine::Glr, Engine::Stream]
                .into_iter()
                // Precedence makes many left-recursive rules, on which the paper's algorithm is slow.
                .filter(|&engine| engine != Engine::Reference || input.len() <= 12)
                .map(|engine| (engine, outcome(engine)))
                .find(|(_, other)| *other != auto)
                .map(|(engine, other)| {
                    format!("{source}on {input:?}\nAuto: {auto}\n{engine:?}: {other}")
                })
        };
        differences.extend(inputs.iter().filter_map(difference).min_by_key(String::len));
    }
    assert!(differences.is_empty(), "{}", differences.join("\n\n"));
}

#[test]
fn the_cases_reach_every_outcome_of_the_fast_path() {
    let fast: Vec<_> =
        CASES.iter().filter(|case| case.parser.auto_engine() == Engine::Ascent).collect();
    assert!(fast.len() * 2 >= CASES.len(), "only {} take the fast path", fast.len());
    let outcomes: Vec<_> = (fast.iter())
        .flat_map(|case| {
            case.inputs.iter().map(|input| case.parser.parse(Engine::Auto, true, input))
        })
        .map(|outcome| outcome.err().map(|error| error.kind()))
        .collect();
    let percent = |kind| outcomes.iter().filter(|&&it| it == kind).count() * 100 / outcomes.len();
    assert!(percent(None) >= 20);
    assert!(percent(Some(ErrorKind::Syntax)) >= 20);
    assert!(percent(Some(ErrorKind::Action)) >= 1);
    assert!(!outcomes.contains(&Some(ErrorKind::Ambiguous)));
}

#[test]
fn the_cases_with_conflicts_reach_one_tree_and_several() {
    let forking = CASES.iter().filter(|case| case.parser.auto_engine() == Engine::Glr);
    let outcomes: Vec<_> = forking
        .flat_map(|case| {
            case.inputs.iter().map(|input| case.parser.parse(Engine::Auto, true, input))
        })
        .map(|outcome| outcome.err().map(|error| error.kind()))
        .collect();
    for kind in [None, Some(ErrorKind::Syntax), Some(ErrorKind::Ambiguous)] {
        assert!(outcomes.iter().filter(|&&it| it == kind).count() >= 10, "{kind:?}");
    }
}
