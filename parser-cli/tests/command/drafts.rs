//! Grammars as a new user first writes them.

use crate::support::{Desk, Run, with_bnf};

const RUST_LIKE: &str = include_str!("drafts/rust-like.bnf");
const SQL: &str = include_str!("drafts/sql.bnf");

fn draft(command: &str, name: &str, input: &str) -> Run {
    let path = format!("{}/tests/command/drafts/{name}", env!("CARGO_MANIFEST_DIR"));
    Desk::new().with(name, std::fs::read(path).unwrap()).run(&format!("{command} {name}"), input)
}

#[test]
fn terminals_that_split_are_warned_of_and_cured_by_longest_match() {
    let cured = format!("#![longest_match]\n{RUST_LIKE}");
    for input in ["fn f(){ a && b }", "fn f(){ 1.5 }"] {
        with_bnf(RUST_LIKE, "count g.bnf", input).gives(0, "2\n").says("warning");
        assert_eq!(with_bnf(&cured, "count g.bnf", input).gives(0, "1\n").err, "");
    }
    with_bnf(RUST_LIKE, "check g.bnf --max 1", "").says("longest_match").says("note: g.bnf:");
}

#[test]
fn a_shortened_list_keeps_what_would_end_the_statement() {
    let run = with_bnf(RUST_LIKE, "count g.bnf", "fn f() { let x = 1 let y = 2; }");
    run.gives(1, "0\n").says(r#"";""#).says(" others, found \"let\"");
}

#[test]
fn tight_settles_between() {
    let input = "select 0 between 0 and 0 and 0";
    with_bnf(SQL, "count g.bnf", input).gives(0, "2\n");
    let tight = SQL.replace(r#""between"i e"#, r#""between"i #[tight] e"#);
    with_bnf(&tight, "count g.bnf", input).gives(0, "1\n");
}

#[test]
fn published_forms_are_read() {
    for (name, input) in [
        ("page-break.abnf", "Key 12"),
        ("list.abnf", "a, b"),
        ("bare.bnf", "x + x"),
        ("bare.bnf", "x+x"),
        ("arrows.bnf", "id + id"),
        ("arrows.bnf", "id +"),
        ("marks.cfg", "a"),
    ] {
        assert_eq!(draft("count", name, input).gives(0, "1\n").err, "", "{name}");
    }
    draft("check", "arrows.bnf", "").prints("read as textbook BNF");
}

#[test]
fn a_repeated_production_counts_once() {
    draft("count", "repeated.cfg", "a").gives(0, "1\n").says("1 warning");
    draft("check", "repeated.cfg", "").says("repeated.cfg:3:6: `N` has this alternative already");
}

#[test]
fn a_grammar_of_octets_names_the_option() {
    draft("count", "octets.abnf", "aé")
        .gives(1, "0\n")
        .says("spells out UTF-8")
        .says("--encoding octets");
    draft("count --encoding octets", "octets.abnf", "aéÀ").gives(0, "1\n");
}

#[test]
fn another_start_rule_is_suggested() {
    draft("count", "start.cfg", "1 + 2")
        .gives(1, "0\n")
        .says("expected end of input")
        .says("--start S");
    assert!(!draft("count", "start.cfg", "1 +").err.contains("--start"));
}
