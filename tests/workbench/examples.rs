//! Cases small enough to work out.

use crate::common::{is_limit, parser};
use crate::{forest, printed};
use spinney::{BigUint, Count, Engine, ErrorKind, Grammar, Limits, Node};

const CATALAN: &str = r#"s ::= s s "x" | "";"#;

fn shown(nodes: &[Node]) -> String {
    Vec::from_iter(nodes.iter().map(|node| format!("{node:?}"))).join(", ")
}

#[test]
fn repetitions_are_spliced_into_alternatives() {
    let root =
        forest(r#"skip r" +"; s ::= w+ "!"?; w ::= "a" | "a" "a";"#, " a a a ! ").root().unwrap();
    assert_eq!((root.rule(), root.span(), root.text()), (Some("s"), 1..8, "a a a !"));
    assert_eq!(
        Vec::from_iter(root.alternatives().map(|children| shown(&children))),
        [
            r#"w 1..4, w 5..6, "!" 7..8"#,
            r#"w 1..2, w 3..6, "!" 7..8"#,
            r#"w 1..2, w 3..4, w 5..6, "!" 7..8"#
        ]
    );
}

#[test]
fn alternatives_are_counted_and_given_lazily() {
    let root = forest(r#"s ::= ("a" | "aa")*;"#, &"a".repeat(100)).root().unwrap();
    assert_eq!(root.alternative_count().to_string(), "573147844013817084101");
    assert_eq!(Vec::from_iter(root.alternatives().take(2).map(|a| a.len())), [50, 51]);
}

#[test]
fn a_cycle_is_a_child_that_is_an_ancestor() {
    let forest = forest(r#"s ::= s | t; t ::= "a" | 'a';"#, "a");
    let root = forest.root().unwrap();
    let children: Vec<Node> = root.alternatives().flatten().collect();
    assert_eq!(children[0], root);
    assert_eq!(root.count().unwrap(), Count::Infinite);
    assert_eq!(children[1].count().unwrap(), 2);
    assert_eq!(printed(root.readings()), [r#"(s (s (t "a")))"#, r#"(s (t "a"))"#]);
    assert_eq!(shown(&forest.ambiguities().unwrap()), "t 0..1, s 0..1");
}

#[test]
fn errors_name_the_rule_on_the_cycle() {
    let forest = forest(r#"s ::= "(" t ")"; t ::= #[weight(2)] u | "a"; u ::= t;"#, "(a)");
    let folding = forest.fold((), |_| (), |(), ()| (), |(), ()| ()).unwrap_err();
    for error in [folding, forest.best(1).unwrap_err(), forest.random(0).unwrap_err()] {
        assert_eq!(error.kind(), ErrorKind::Ambiguous);
        assert_eq!(error.span(), 1..2);
        assert!(error.to_string().starts_with("1:2: `u` "), "{error}");
    }
}

#[test]
fn nodes_of_different_forests_differ() {
    let (one, other) = (forest(CATALAN, "xx"), forest(CATALAN, "xx"));
    assert_eq!(one.root().unwrap(), one.limits(Limits::none()).root().unwrap());
    assert_ne!(one.root().unwrap(), other.root().unwrap());
}

#[test]
fn the_table_holds_dead_ends() {
    let parser = parser(r#"s ::= np "b" | "a" "c"; np ::= "a";"#).engine(Engine::Reference);
    let table = parser.forest("ac").unwrap().table().unwrap();
    assert_eq!(shown(&table), "np 0..1, s 0..2");
    assert_eq!(printed(table[0].trees()), [r#"(np "a")"#]);
}

#[test]
fn the_trees_of_a_wrapped_root_can_be_evaluated() {
    let parser = parser(r#"skip r" +"; #[no_skip] s ::= s s | "a";"#);
    let root = parser.forest(" aaa ").unwrap().root().unwrap();
    assert_eq!((root.rule(), root.span()), (Some("s"), 1..4));
    assert_eq!(root.readings().count(), 2);
    for tree in root.trees().chain(root.readings()) {
        assert_eq!(parser.evaluate(" aaa ", &tree).unwrap(), tree);
    }
}

#[test]
fn a_typed_parser_evaluates_a_chosen_tree() {
    spinney::grammar! {
        input [i64];
        pub(self) e -> i64 ::= a:e b:e => { a - b } | n:[_] => { *n };
    }
    let input: &[i64] = &[10, 3, 2];
    let forest = e().forest(input).unwrap();
    assert_eq!(e().evaluate(input, &forest.best(1).unwrap()[0]).unwrap(), 5);
    assert_eq!(e().evaluate(input, &forest.nth(1u8).unwrap().unwrap()).unwrap(), 9);
    assert_eq!(shown(&forest.ambiguities().unwrap()), "e 0..3");
}

#[test]
fn the_last_of_very_many_trees_leans_right() {
    let forest = forest(r#"s ::= s s | "a";"#, &"a".repeat(60));
    let Count::Finite(count) = forest.count() else { panic!("there is no cycle") };
    assert!(count > BigUint::from(u64::MAX));
    let last = r#"(s (s "a") "#.repeat(59) + r#"(s "a")"# + &")".repeat(59);
    assert_eq!(forest.nth(&count - 1u8).unwrap().unwrap().to_string(), last);
    assert_eq!(forest.nth(count).unwrap(), None);
    assert_eq!(printed(forest.best(300).unwrap()), printed(forest.trees().take(300)));
}

#[test]
fn random_trees_are_uniform() {
    let forest = forest(CATALAN, "xxxx");
    let (trees, mut hits) = (Vec::from_iter(forest.trees()), [0; 14]);
    for seed in 0..2800 {
        let drawn = forest.random(seed).unwrap();
        hits[trees.iter().position(|tree| *tree == drawn).unwrap()] += 1;
    }
    // Four standard deviations either side of 200.
    assert!(hits.iter().all(|hits| (145..=255).contains(hits)), "{hits:?}");
}

#[test]
fn weights_do_not_underflow() {
    let bnf = r#"s ::= w*; w ::= #[weight(0.001)] x | #[weight(0.002)] y; x ::= "a"; y ::= "a";"#;
    let best = forest(bnf, &"a".repeat(2000)).best(2).unwrap();
    assert_eq!(Vec::from_iter(best.iter().map(|t| t.to_string().matches("(x").count())), [0, 1]);
    assert!((best[0].log_weight() - 2000.0 * 0.002f64.ln()).abs() < 1e-6);
}

#[test]
fn many_unit_cycles_stay_polynomial() {
    let rule = |from| {
        let units =
            (0..30).map(|to| format!("N{to} [{}]", if to == from + 1 { 0.9 } else { 1e-4 }));
        let word = if from == 29 { "| 'a' [1]" } else { "" };
        format!("N{from} -> {} {word}\n", Vec::from_iter(units).join(" | "))
    };
    let grammar = Grammar::from_cfg(&(0..30).map(rule).collect::<String>()).unwrap();
    let best = grammar.parser().forest("a").unwrap().best(3).unwrap();
    let depths = best.iter().map(|tree| tree.to_string().matches('(').count());
    assert_eq!(Vec::from_iter(depths), [30, 2, 3]);
}

#[test]
fn every_fallible_method_keeps_to_the_limits() {
    let tight = || forest(CATALAN, &"x".repeat(40)).limits(Limits::none().steps(5000));
    assert!(is_limit(&tight().try_count()));
    assert!(is_limit(&tight().try_trees().next().unwrap()));
    assert!(is_limit(&tight().root()));
    assert!(is_limit(&tight().table()));
    assert!(is_limit(&tight().ambiguities()));
    // With the graph already read, each method's own work must be charged.
    let forest = tight();
    forest.limits(Limits::none()).try_count().unwrap();
    assert!(is_limit(&forest.fold((), |_| (), |(), ()| (), |(), ()| ())));
    assert!(is_limit(&forest.best(10)));
    assert!(is_limit(&forest.nth(u64::MAX)));
    assert!(is_limit(&forest.random(1)));
    assert!(is_limit(&forest.limits(Limits::none().memory(1 << 20)).best(usize::MAX)));
}

#[test]
fn a_forest_has_its_parsers_limits() {
    let parser = parser(CATALAN).limits(Limits::none().steps(10_000_000));
    assert!(is_limit(&parser.forest(&*"x".repeat(30)).unwrap().best(usize::MAX)));
}

#[test]
fn unlabelled_recursion_is_spliced_in_and_never_contains_itself() {
    use spinney::{recursive, term};
    let letter = || term("a").label("letter").map(|_| ());
    let parser = recursive::<()>(|this| {
        let pair = this.then(this.clone()).map(|_| ());
        this.or(pair).or(letter()).map(|()| ())
    });
    let forest = parser.forest("aaaa").unwrap();
    let (root, trees) = (forest.root().unwrap(), printed(forest.trees()));
    assert_eq!((root.rule(), root.is_ambiguous(), trees.len()), (None, true, 5));
    assert_eq!(root.alternative_count(), 5);
    assert!(root.alternatives().map(|children| children.len()).eq([4; 5]));
    assert_eq!(printed(root.readings()), trees);
    assert_eq!(printed(forest.best(9).unwrap()), trees);
    assert_eq!(parser.sentences().nth(2).unwrap().unwrap(), "aaa");
}
