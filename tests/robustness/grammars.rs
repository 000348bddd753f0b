//! A grammar that is too large is refused, and one that is merely large works.

use crate::allocator::peak_of;
use crate::common::{count, parser, scalable_engines};
use crate::on_a_small_stack;
use spinney::{Engine, Grammar, GrammarError};

/// The memory stands for the work, which is not otherwise counted while a grammar is read.
#[track_caller]
fn is_refused(read: fn(&str) -> Result<Grammar, GrammarError>, text: &str, cause: &str) {
    on_a_small_stack(|| {
        let (outcome, peak) = peak_of(|| read(text));
        let error = outcome.unwrap_err();
        assert!(error.to_string().contains(cause) && error.line_column().is_some(), "{error}");
        assert!(peak < 64 << 20, "{peak} bytes for: {error}");
    });
}

#[test]
fn deep_nesting_is_refused() {
    let nested =
        |open: &str, close: &str| format!(r#"{}"a"{}"#, open.repeat(10_000), close.repeat(10_000));
    let cause = "nests more than 32 deep";
    is_refused(Grammar::from_bnf, &format!("s ::= {};", nested("(s ", ")")), cause);
    is_refused(Grammar::from_bnf, &format!("s ::= {}; l<X> ::= X;", nested("l<", ">")), cause);
    is_refused(Grammar::from_abnf, &format!("s = {}", nested("[", "]")), cause);
}

#[test]
fn endless_expansion_is_refused() {
    let cause = "parameters on unchanged";
    is_refused(Grammar::from_bnf, r#"s ::= t<"a">; t<X> ::= X | t<(X X)>;"#, cause);
    is_refused(Grammar::from_bnf, r#"s ::= t<"a">; t<X> ::= X | t<t<X>> | t<X?> | t<X*>;"#, cause);
    let shuffled = r#"s ::= t<"a", "b", "c", "d", "e", "f", "g", "h", "i">;
        t<A, B, C, D, E, F, G, H, I> ::= A | t<B, A, C, D, E, F, G, H, I> | t<B, C, D, E, F, G, H, I, A>;"#;
    is_refused(Grammar::from_bnf, shuffled, "10000 instances");
}

#[test]
fn huge_counts_are_refused() {
    is_refused(Grammar::from_abnf, r#"s = 4000000000"a""#, "10000");
    is_refused(Grammar::from_abnf, r#"s = 1*99999999999999999999999"a""#, "10000");
}

#[test]
fn a_huge_regex_is_refused() {
    is_refused(Grammar::from_bnf, r#"s ::= r"((a{1000}){1000}){1000}";"#, "regex");
    let deep = format!(r#"s ::= r"{}a{}";"#, "(".repeat(10_000), ")".repeat(10_000));
    is_refused(Grammar::from_bnf, &deep, "regex");
}

fn check_counts(grammar: Result<Grammar, GrammarError>, counts: &[(&str, &str)]) {
    let parser = grammar.unwrap().parser();
    for engine in scalable_engines() {
        for (input, expected) in counts {
            assert_eq!(count(&parser.engine(engine), input), *expected, "{engine:?}");
        }
    }
}

#[test]
fn large_counts_work() {
    on_a_small_stack(|| {
        let (most, too_many) = ("a".repeat(10_000), "a".repeat(10_001));
        for text in [r#"s = 10000"a""#, r#"s = *10000"a""#] {
            check_counts(Grammar::from_abnf(text), &[(&most, "1"), (&too_many, "0")]);
        }
        check_counts(Grammar::from_abnf(r#"s = 1000(1000(1000"a"))"#), &[("aaa", "0")]);
    });
}

#[test]
fn a_regex_with_an_exploding_automaton_works() {
    on_a_small_stack(|| {
        let (near, far) = ("ab".repeat(20) + "a", "ab".repeat(20) + "b");
        check_counts(
            Grammar::from_bnf(r#"s ::= r"[ab]*a[ab]{30}";"#),
            &[(&near, "1"), (&(far + "b"), "0")],
        );
    });
}

#[test]
fn a_long_chain_of_rules_works() {
    on_a_small_stack(|| {
        let chain: String = (0..5000).map(|n| format!("n{n} ::= n{};\n", n + 1)).collect();
        for (last, trees) in
            [(r#""a""#, "1"), (r#"n0 "b" | "a""#, "1"), (r#"n0 | "a""#, "infinite")]
        {
            let text = format!("{chain} n5000 ::= {last};");
            check_counts(Grammar::from_bnf(&text), &[("a", trees), ("aa", "0")]);
            assert_eq!(
                parser(&text).parse_first("a").unwrap().to_string().matches('(').count(),
                5001
            );
        }
    });
}

/// Each rule reads any letters but its own and then its own, so an LR automaton needs a state for
/// each set of letters.
#[test]
fn an_exploding_lr_automaton_falls_back() {
    let letters = || 'a'..='t';
    let mut text =
        format!("s ::= {};", letters().map(|c| format!("to_{c}")).collect::<Vec<_>>().join(" | "));
    for own in letters() {
        let others = letters().filter(|&c| c != own).map(|c| format!("'{c}' to_{own} | "));
        text +=
            &format!("to_{own} ::= {}'{}';", others.collect::<String>(), own.to_ascii_uppercase());
    }
    on_a_small_stack(|| {
        let (engine, peak) = peak_of(|| parser(&text).auto_engine());
        assert_eq!(engine, Engine::Curtail);
        assert!(peak < 64 << 20, "{peak} bytes");
        check_counts(Grammar::from_bnf(&text), &[("abcdefgT", "1"), ("abcdefgA", "0")]);
    });
}
