//! `Limits` bound every part of a call, in the same way each time.

use crate::allocator::peak_of;
use crate::common::{ENGINES, is_limit, parser, scalable_engines, steps_needed};
use spinney::{Cancel, Engine, ErrorKind, Limits, TreeParser};
use std::sync::mpsc;

const HOPELESS: &str = r#"s ::= s s | "a";"#;

/// With a regex, a keyword and a conflict, whose automata are built as the input needs them.
const STATEMENTS: &str = r#"
    skip r"\s+";
    #[word] token name = r"\b\w+";
    s ::= "if" e s | "if" e s "else" s | "{" s* "}" | name "=" e ";";
    e ::= name | "(" e ")" > #[left] e "*" e > #[left] e "+" e;
"#;

#[test]
fn an_error_names_its_limit_and_how_to_raise_it() {
    let input = "a".repeat(5000);
    for engine in ENGINES {
        for grammar in [HOPELESS, r#"s ::= "a" s | "a";"#] {
            let parser = parser(grammar).engine(engine);
            let message = |limits| {
                let error = parser.limits(limits).parse(&*input).unwrap_err();
                assert_eq!(error.kind(), ErrorKind::Limit, "{engine:?}");
                error.to_string()
            };
            assert_eq!(
                message(Limits::default().steps(1000)),
                "the limit of 1000 steps was reached; raise it with `Limits::steps`"
            );
            assert_eq!(
                message(Limits::default().memory(1000)),
                "the memory limit of 1000 bytes was reached; raise it with `Limits::memory`"
            );
        }
    }
}

const KINDS: [fn(u64) -> Limits; 2] =
    [|steps| Limits::none().steps(steps), |bytes| Limits::none().memory(bytes as usize)];

/// The least limit that suffices, exactly.
fn threshold(suffices: impl Fn(u64) -> bool) -> u64 {
    let (mut low, mut high) = (0, 1 << 26);
    while high - low > 1 {
        let middle = u64::midpoint(low, high);
        if suffices(middle) { high = middle } else { low = middle }
    }
    high
}

#[test]
fn the_outcome_is_the_same_cold_and_warm() {
    let inputs = ["{ é = a + b * c; if a if b x = y; else {} }", "{ if a { x = (y + ; } }"];
    for engine in scalable_engines() {
        let warm = parser(STATEMENTS).engine(engine);
        warm.parse(&*format!("{{ {} }}", "if (ü * b) {} else z = z + z;".repeat(50))).unwrap();
        for (limits, input) in KINDS.into_iter().flat_map(|kind| inputs.map(|input| (kind, input)))
        {
            let suffices =
                |parser: &TreeParser, n| !is_limit(&parser.limits(limits(n)).parse(input));
            let least = threshold(|n| suffices(&warm, n));
            let cold = |n| suffices(&parser(STATEMENTS).engine(engine), n);
            assert!(cold(least) && !cold(least - 1), "{engine:?}, {:?}: {input}", limits(least));
        }
    }
}

#[test]
fn the_error_report_is_covered() {
    let (good, bad) = ("a".repeat(2000), "a".repeat(2000) + "?");
    for engine in scalable_engines() {
        let parser = parser(r#"s ::= s "a" | "a";"#).engine(engine);
        let steps = steps_needed(|limits| parser.limits(limits).recognize(&*good));
        let kind =
            |steps| parser.limits(Limits::none().steps(steps)).recognize(&*bad).unwrap_err().kind();
        assert_eq!(kind(steps + steps / 10), ErrorKind::Limit, "{engine:?}");
        assert_eq!(kind(100 * steps), ErrorKind::Syntax, "{engine:?}");
    }
}

#[test]
fn reading_the_forest_is_covered() {
    let (parser, input) = (parser(HOPELESS), &*"a".repeat(100));
    let steps = steps_needed(|limits| parser.limits(limits).forest(input));
    let limits = Limits::none().steps(steps);
    assert!(is_limit(&parser.limits(limits.clone()).parse(input)));
    assert!(is_limit(&parser.limits(limits.clone()).parse_first(input)));
    assert!(is_limit(&parser.limits(Limits::none().steps(100)).prefixes(input)));

    let forest = parser.forest(input).unwrap();
    assert!(is_limit(&forest.limits(limits).try_count()));
    assert!(is_limit(&forest.limits(Limits::none().memory(10_000)).try_count()));
    let trees: Vec<_> = forest.limits(Limits::none().steps(100)).try_trees().collect();
    assert!(trees.len() == 1 && is_limit(&trees[0]));
    assert_eq!(
        forest.try_count().unwrap().to_string(),
        "227508830794229349661819540395688853956041682601541047340"
    );
}

#[test]
fn counting_ends_the_same_way_on_a_forest_that_was_counted_before() {
    let (parser, input) = (parser(HOPELESS), &*"a".repeat(20));
    let warm = parser.forest(input).unwrap();
    assert_eq!(warm.count(), 1_767_263_190);
    for limits in KINDS {
        let least = threshold(|n| warm.limits(limits(n)).try_count().is_ok());
        let cold = |n| parser.forest(input).unwrap().limits(limits(n)).try_count().is_ok();
        assert!(cold(least) && !cold(least - 1), "{:?}", limits(least));
    }
}

#[test]
fn another_thread_can_cancel_a_call_under_way() {
    let input = "a".repeat(20_000);
    for engine in ENGINES {
        let cancel = Cancel::new();
        let parser = parser(HOPELESS).engine(engine);
        let cancellable = parser.limits(Limits::default().cancelled_by(&cancel));
        let (started, has_started) = mpsc::sync_channel(0);
        let error = std::thread::scope(|scope| {
            scope.spawn(move || has_started.recv().map(|()| cancel.cancel()));
            let mut started = Some(started);
            cancellable
                .trace(&*input, |_| started.take().into_iter().for_each(|s| s.send(()).unwrap()))
        });
        assert_eq!(error.unwrap_err().to_string(), "the call was cancelled", "{engine:?}");
        assert!(is_limit(&cancellable.parse("a")));
        assert_eq!(parser.forest("aaaa").unwrap().count(), 5);
    }
}

/// Spare capacity is not counted, so the heap may hold up to twice the limit.
fn refuses_hopeless_input(tokens: usize, limits: &Limits, memory: usize) {
    let input = "a".repeat(tokens);
    for engine in ENGINES {
        let parser = parser(HOPELESS).engine(engine).limits(limits.clone());
        let (outcome, peak) = peak_of(|| parser.forest(&*input));
        assert!(is_limit(&outcome), "{engine:?}");
        assert!(peak <= 2 * memory, "{engine:?} took {peak} bytes");
    }
}

#[test]
fn hopeless_input_is_refused_within_the_memory_limit() {
    refuses_hopeless_input(100_000, &Limits::default().steps(50_000_000).memory(8 << 20), 8 << 20);
}

#[test]
#[ignore = "slow without --release"]
fn a_million_hopeless_tokens_are_refused_by_default() {
    refuses_hopeless_input(1_000_000, &Limits::default(), 1 << 30);
}

#[test]
#[ignore = "slow without --release"]
fn two_thousand_catalan_tokens_pass_by_default() {
    let input = "x".repeat(2000);
    for grammar in [r#"s ::= s s "x" | "";"#, r#"s ::= "x" s s | "";"#, r#"s ::= s s | "x";"#] {
        let parser = parser(grammar).engine(Engine::Auto);
        assert_eq!(parser.forest(&*input).unwrap().trees().next().unwrap().span(), 0..2000);
    }
}

#[test]
fn a_regex_that_scans_far_and_fails_is_charged() {
    let input = "a".repeat(20_000);
    for engine in scalable_engines() {
        for regex in ["a+b+", r"a+\bb"] {
            let parser = parser(&format!(r#"s ::= ("a" | r"{regex}")*;"#)).engine(engine);
            let outcome = parser.limits(Limits::none().steps(5_000_000)).recognize(&*input);
            assert!(is_limit(&outcome), "{engine:?}: {regex}");
        }
    }
}
