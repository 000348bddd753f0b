//! The fast path gets past conflicts with the trees and errors of the general engines.

use crate::agreement::described;
use crate::common::generate::{Notation, Sample, sample};
use crate::common::{is_limit, parser, steps_needed};
use crate::seeded::for_all;
use spinney::{Engine, ErrorKind, Grammar, Limits, TextParser, TreeParser};
use std::cell::Cell;

/// A combinator follows the fast path's tables, where a loaded grammar alone would make a chart.
fn on_fast_path(parser: &TreeParser) -> TextParser<String> {
    parser.map(|tree| tree.to_string())
}

#[test]
fn random_grammars_with_conflicts() {
    let (ambiguous, unique) = (Cell::new(0), Cell::new(0));
    for_all(600, |dice| {
        let notation = *dice.pick(&[Notation::Plain, Notation::Extended, Notation::Conditions]);
        let Sample { model, inputs, .. } = sample(dice, notation);
        let Ok(grammar) = Grammar::from_bnf(&model.to_string()) else { return };
        let fast = on_fast_path(&grammar.parser());
        if fast.auto_engine() != Engine::Glr {
            return;
        }
        for input in &inputs {
            let [probed, general] = [Engine::Auto, Engine::Curtail].map(|engine| {
                let parser = fast.engine(engine);
                [parser.parse(&**input), parser.parse_first(&**input)]
                    .map(|value| value.map_err(|error| described(&error)))
            });
            assert_eq!(probed, general, "{input:?} with\n{model}");
            ambiguous.set(ambiguous.get() + usize::from(probed[0] != probed[1]));
            unique.set(unique.get() + usize::from(probed[0].is_ok()));
        }
    });
    assert!(ambiguous.get() > 20 && unique.get() > 20, "{ambiguous:?} {unique:?}");
}

const ARROWS: &str = r#"
    skip r" +";
    all ::= (e ";")*;
    e ::= name | "(" e ++ "," ")" | "(" p ++ "," ")" "=>" e | "if" e "then" e | "if" e "then" e "else" e;
    p ::= name | "(" p ++ "," ")";
    name ::= 'x'..='z';
"#;

#[test]
fn nested_conflicts_take_linear_time() {
    let fast = on_fast_path(&parser(ARROWS));
    assert_eq!(fast.auto_engine(), Engine::Glr);
    let steps = |depth| {
        let input = format!("{}x{};", "(x,".repeat(depth), ")".repeat(depth));
        steps_needed(|limits| fast.limits(limits).parse(&*input))
    };
    assert!(steps(2000) < 11 * steps(200));
}

#[test]
fn an_ambiguity_takes_the_first_tree_or_is_reported() {
    let fast = on_fast_path(&parser(ARROWS));
    let input = "x;ifxthenifythenzelsex;y;";
    let general = fast.engine(Engine::Curtail);
    assert_eq!(fast.parse_first(input).unwrap(), general.parse_first(input).unwrap());
    assert_eq!(
        described(&fast.parse(input).unwrap_err()),
        described(&general.parse(input).unwrap_err())
    );
}

#[test]
fn a_late_syntax_error_needs_no_chart() {
    let parser = parser(ARROWS).limits(Limits::none().memory(100_000));
    let input = "(x,y)=>(y,z);".repeat(10_000) + "(x,y";
    assert!(is_limit(&parser.engine(Engine::Curtail).recognize(&*input)));
    let error = parser.recognize(&*input).unwrap_err();
    assert_eq!((error.kind(), error.span().start), (ErrorKind::Syntax, input.len()), "{error}");
    assert_eq!(error.expected(), [r#"")""#, r#"",""#]);
}

#[test]
fn prefixes_of_right_recursion_take_linear_time() {
    let parser = parser(r#"list ::= "a" list | "a";"#);
    assert_eq!(parser.prefixes("aaab").unwrap(), [1, 2, 3]);
    let steps = |n| steps_needed(|limits| parser.limits(limits).prefixes(&*"a".repeat(n)));
    assert!(steps(10_000) < 11 * steps(1000));
}

#[test]
fn work_that_is_certain_is_refused_early() {
    let (parser, input) = (parser(r#"s ::= s s | "a";"#), "a".repeat(50_000));
    let limits = Limits::none().steps(100_000_000);
    let calls = Cell::new(0_u64);
    let error = parser
        .limits(limits)
        .engine(Engine::Curtail)
        .trace(&*input, |_| calls.set(calls.get() + 1));
    assert!(error.unwrap_err().to_string().contains("steps"));
    assert!(calls.get() < 1_000_000, "{calls:?}");
}

#[test]
#[ignore = "slow without --release"]
fn work_that_would_fit_is_never_refused() {
    for grammar in [
        r#"s ::= s s | "a";"#,
        r#"top ::= s "a"*; s ::= "a" s | "a";"#,
        r#"top ::= s "a"*; s ::= "a" s | "a" "a" s | "a";"#,
        r#"top ::= s s; s ::= "a" t | ""; t ::= s | "a";"#,
    ] {
        let (parser, input) = (parser(grammar).engine(Engine::Curtail), "a".repeat(2200));
        let about = steps_needed(|limits| parser.limits(limits).forest(&*input));
        let near = Vec::from_iter(about - about / 40..=about);
        let fails =
            |&steps: &u64| parser.limits(Limits::none().steps(steps)).forest(&*input).is_err();
        let needed = near[near.partition_point(fails)];
        // Had the forecast been too high, one step less would stop the work early.
        let [whole, cut] = [needed, needed - 1].map(|steps| {
            let (mut events, limits) = (0_u64, Limits::none().steps(steps));
            let outcome = parser.limits(limits).trace(&*input, |_| events += 1);
            assert_eq!(outcome.is_ok(), steps == needed);
            events
        });
        assert!(100 * cut >= 99 * whole, "{grammar}: {cut} of {whole}");
    }
}
