//! How the engines' steps grow with the input.

use crate::common::{is_limit, parser, scalable_engines, steps_needed};
use spinney::{Engine, Limits};

/// Checks that `scale` times the input takes at most `scale` to the `power` times the steps, and
/// a third more.
#[track_caller]
fn grows(
    engine: Engine,
    grammar: &str,
    input: impl Fn(usize) -> String,
    (size, scale, power): (usize, u64, u32),
) {
    let parser = parser(grammar).engine(engine);
    let (small, large) = (input(size), input(size * scale as usize));
    let steps = steps_needed(|limits| parser.limits(limits).forest(&*small));
    let allowed = steps * scale.pow(power) * 4 / 3;
    let outcome = parser.limits(Limits::none().steps(allowed)).forest(&*large);
    assert!(
        steps >= size as u64 && !is_limit(&outcome),
        "{engine:?}, {steps} steps at first: {grammar}"
    );
}

const LINEAR: (usize, u64, u32) = (300, 10, 1);
const CUBIC: (usize, u64, u32) = (24, 3, 3);

#[test]
fn ordinary_recursion_is_linear() {
    let lists = [
        r#"s ::= s "a" | "a";"#,
        r#"s ::= "a" s | "a";"#,
        r#"s ::= "a" s | "";"#,
        r#"s ::= t "a" | "a"; t ::= u; u ::= s;"#,
        r#"s ::= e s "a" | "a"; e ::= "";"#,
        r#"s ::= "a" s e | ""; e ::= "";"#,
        r#"s ::= "a"*;"#,
    ];
    for grammar in lists {
        grows(Engine::Curtail, grammar, |n| "a".repeat(n), LINEAR);
        grows(Engine::Auto, grammar, |n| "a".repeat(n), LINEAR);
    }
}

#[test]
fn arithmetic_is_linear() {
    let layered =
        r#"e ::= e "+" t | t; t ::= t "*" f | f; f ::= a "^" f | a; a ::= "x" | "(" e ")";"#;
    let levels = r#"e ::= "x" | "(" e ")" > #[right] e "^" e > #[left] e "*" e > #[left] e "+" e;"#;
    for engine in scalable_engines() {
        for grammar in [layered, levels] {
            grows(engine, grammar, |n| "x*(x+x)^x+".repeat(n) + "x", (40, 10, 1));
        }
    }
}

#[test]
fn dense_ambiguity_is_cubic_whether_accepted_or_not() {
    let grammars = [
        r#"s ::= s s "a" | "";"#,
        r#"s ::= "a" s s | "";"#,
        r#"s ::= s s s s s | s s | "a";"#,
        r#"s ::= t s | s | ""; t ::= s t | "a";"#,
    ];
    for engine in scalable_engines() {
        for grammar in grammars {
            grows(engine, grammar, |n| "a".repeat(n), CUBIC);
            grows(engine, grammar, |n| "a".repeat(n) + "?", CUBIC);
        }
    }
}

/// A fair search that is not memoised is exponential here.
#[test]
fn stream_rejects_in_polynomial_steps() {
    let grammar = r#"s ::= "[" s "]" | s | "";"#;
    grows(Engine::Stream, grammar, |n| "[".repeat(n) + &"]".repeat(n - 1), LINEAR);
}

#[test]
fn stream_stops_recognising_at_the_first_complete_parse() {
    let parser =
        parser(r#"s ::= dense | r"a+"; dense ::= dense dense | "a";"#).engine(Engine::Stream);
    let input = "a".repeat(100);
    let steps = steps_needed(|limits| parser.limits(limits).recognize(&*input));
    assert!(is_limit(&parser.limits(Limits::none().steps(10 * steps)).forest(&*input)), "{steps}");
}
