//! Direct code in grammars that have conflicts.

use crate::support::{error, value, values};
use spinney::{Engine, ErrorKind, Limits, grammar};

grammar! {
    #![longest_match]
    state log: Vec<&'input str>;
    skip r" +";
    #[word] token name = r"[a-z]+";

    pub(self) program -> Vec<String> ::= statement*;
    statement -> String
        ::= e ";"
          | "if" a:statement => { log.push("if"); format!("if({a})") }
          | "if" a:statement "else" b:statement => { log.push("else"); format!("if({a}, {b})") };
    e -> String
        ::= n:name => { log.push(n); n.to_owned() }
          | "(" all:e ++ "," ")" => { format!("({})", all.join(" ")) }
          | "(" all:parameter ++ "," ")" "=>" body:e => { format!("|{}| {body}", all.join(" ")) };
    parameter -> String
        ::= n:name => { log.push("parameter"); n.to_owned() } | "(" all:parameter ++ "," ")" => { all.join("&") };
}

fn first(input: &str, limits: Limits) -> (Vec<String>, Vec<&str>) {
    let mut log = Vec::new();
    (program().limits(limits).parse_first_with(input, &mut log).unwrap(), log)
}

#[test]
fn no_action_runs_for_a_dead_end_or_twice() {
    assert_eq!(program().auto_engine(), Engine::Glr);
    let input = "(a, b); (c, (d)) => (e); if if x; else y; z;";
    let (mut log, found) = (Vec::new(), first(input, Limits::default()));
    let general = program().engine(Engine::Curtail).parse_first_with(input, &mut log).unwrap();
    assert_eq!(found, (general, log));
    assert_eq!(found.0[..2], ["(a b)", "|c d| (e)"]);
    assert_eq!(found.1[..5], ["a", "b", "parameter", "parameter", "e"]);
    let error = program().parse_with(input, &mut Vec::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Ambiguous);
}

/// Direct code takes a step a byte, and tables several for each token.
#[test]
fn input_without_a_conflict_costs_what_it_did() {
    let input = "if a; b; ".repeat(5000);
    assert_eq!(first(&input, Limits::default().steps(input.len() as u64 + 1000)).0.len(), 10_000);
}

#[test]
fn nested_conflicts_take_linear_work() {
    let depth = 2000;
    for ending in [";", "=> a;"] {
        let input = format!("{}a{}{ending}", "(a, ".repeat(depth), ")".repeat(depth));
        assert_eq!(first(&input, Limits::default().steps(3000 * depth as u64)).0.len(), 1);
    }
}

#[test]
fn elements_and_entries_without_conflicts_share_the_code() {
    grammar! {
        input [u8];
        pub(self) either -> &'static str ::= small+ [0] => { "small" } | odd+ [1] [0] [0] => { "odd" };
        pub(self) small -> &'input u8 ::= [2..=9];
        odd ::= [n if n % 2 == 1 && *n > 1];
        pub(self) both -> u8 ::= small => { 1 } | odd => { 2 } | [4] [4] => { 3 };
    }
    assert_eq!(value!(either(), &[3, 5, 0]), "small");
    assert_eq!(value!(either(), &[3, 5, 1, 0, 0]), "odd");
    assert_eq!(error!(either(), &[3, 4, 1]).span().start, 2);
    assert_eq!((small().auto_engine(), value!(small(), &[7])), (Engine::Ascent, &7));
    assert_eq!((values!(both(), &[3]), value!(both(), &[11])), (vec![1, 2], 2));
}
