//! Checks that the contenders agree, then times them interleaved.

use crate::timing::{Timing, interleave, runner};
use crate::{ARITH_CONTENDERS, JSON_CONTENDERS, Json, statements};
use serde_json::Value;
use std::hint::black_box;

/// Times [`JSON_CONTENDERS`] and serde_json. Panics if any of them disagree.
pub fn bench_json(input: &str, rounds: usize) -> Vec<Timing> {
    let serde = |text| serde_json::from_str::<Value>(text);
    let mut runners = Vec::new();
    {
        let expected = JSON_CONTENDERS[0].1(input).expect("the input is JSON");
        for &(name, parse) in JSON_CONTENDERS {
            assert!(parse(input).as_ref() == Ok(&expected), "{name} disagrees");
            runners.push(runner(name, move || parse(black_box(input))));
        }
        assert!(serde(input).is_ok_and(|v| same(&expected, &v)), "serde_json disagrees");
    }
    runners.push(runner("serde_json (Value)", move || serde(black_box(input))));
    interleave(&runners, input.len(), rounds)
}

/// Times [`ARITH_CONTENDERS`]. Panics if any of them disagree.
pub fn bench_arith(input: &str, rounds: usize) -> Vec<Timing> {
    let expected = ARITH_CONTENDERS[0].1(input).expect("the input is an expression");
    let mut runners = Vec::new();
    for &(name, parse) in ARITH_CONTENDERS {
        assert_eq!(parse(input), Ok(expected), "{name} disagrees");
        runners.push(runner(name, move || parse(black_box(input))));
    }
    interleave(&runners, input.len(), rounds)
}

/// Times the statement language. Spinney comes first, and last with its ambiguous grammar on
/// `ambiguous`, which is `input` with a few statements added. Panics if any of them disagree.
pub fn bench_statements(input: &str, ambiguous: &str, rounds: usize) -> Vec<Timing> {
    let expected = statements::CONTENDERS[0].1(input).expect("the input is a program");
    let mut runners = Vec::new();
    for &(name, parse) in statements::CONTENDERS {
        assert!(parse(input).as_ref() == Ok(&expected), "{name} disagrees");
        runners.push(runner(name, move || parse(black_box(input))));
    }
    for &(name, parse) in statements::WITH_CONFLICTS {
        assert!(parse(input).as_ref() == Ok(&expected), "{name} disagrees");
        runners.push(runner(name, move || parse(black_box(input))));
    }
    statements::check_ambiguous(input, ambiguous);
    runners.push(runner("Spinney, with a dangling `else`", move || {
        statements::first_reading(black_box(ambiguous))
    }));
    interleave(&runners, input.len(), rounds)
}

/// Times a thousand calls of each contender on one short input.
pub fn bench_short<'a, T>(
    contenders: &[(&'a str, impl Fn(&'a str) -> Result<T, String> + Copy)],
    input: &'a str,
    rounds: usize,
) -> Vec<Timing> {
    let repeated = |&(name, parse): &(&'a str, _)| {
        runner(name, move || (0..1000).for_each(|_| repeat(parse, input)))
    };
    interleave(&contenders.iter().map(repeated).collect::<Vec<_>>(), 1000 * input.len(), rounds)
}

fn repeat<'a, T>(parse: impl Fn(&'a str) -> Result<T, String>, input: &'a str) {
    assert!(black_box(parse(black_box(input))).is_ok());
}

/// Equality up to escape decoding, key order and serde_json's inexact float parsing.
fn same(ours: &Json, theirs: &Value) -> bool {
    let decode = |raw: &str| serde_json::from_str::<String>(&format!("\"{raw}\"")).unwrap();
    match (ours, theirs) {
        (Json::Null, Value::Null) => true,
        (Json::Bool(a), Value::Bool(b)) => a == b,
        (Json::Num(a), Value::Number(b)) => {
            b.as_f64().is_some_and(|b| (a - b).abs() <= a.abs() * 1e-14)
        }
        (Json::Str(a), Value::String(b)) => decode(a) == *b,
        (Json::Arr(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b))
        }
        (Json::Obj(a), Value::Object(b)) => {
            a.len() == b.len()
                && a.iter().all(|(k, a)| b.get(&decode(k)).is_some_and(|b| same(a, b)))
        }
        _ => false,
    }
}
