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
    /// The value, and how many actions ran.
    fn parse(&self, engine: Engine, input: &str) -> Result<(Node, u32), Error> {
        let (mut clock, elements) = (0, Vec::from_iter(input.chars()));
        let value = match self {
            Self::Text(parser) => parser.engine(engine).parse_with(input, &mut clock),
            Self::Elements(parser) => parser.engine(engine).parse_with(&elements, &mut clock),
        };
        Ok((value?, clock))
    }

    fn is_fast(&self) -> bool {
        Engine::Ascent
            == match self {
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
            let outcome = |engine| format!("{:?}", parser.parse(engine, input));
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
    let fast: Vec<_> = CASES.iter().filter(|case| case.parser.is_fast()).collect();
    assert!(fast.len() * 4 >= CASES.len() * 3, "only {} take the fast path", fast.len());
    let outcomes: Vec<_> = (fast.iter())
        .flat_map(|case| case.inputs.iter().map(|input| case.parser.parse(Engine::Auto, input)))
        .map(|outcome| outcome.err().map(|error| error.kind()))
        .collect();
    let percent = |kind| outcomes.iter().filter(|&&it| it == kind).count() * 100 / outcomes.len();
    assert!(percent(None) >= 20);
    assert!(percent(Some(ErrorKind::Syntax)) >= 20);
    assert!(percent(Some(ErrorKind::Action)) >= 1);
    assert!(!outcomes.contains(&Some(ErrorKind::Ambiguous)));
}
