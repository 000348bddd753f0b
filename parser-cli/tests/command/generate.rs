use crate::support::{Desk, spinney, with_bnf};

#[test]
fn sentences_come_shortest_first() {
    spinney("generate catalan.bnf --max 4", "").gives(0, "\nx\nxx\nxxx\n");
    with_bnf(r#"s ::= "b" "b" | "a";"#, "generate g.bnf", "").gives(0, "a\nbb\n");
    with_bnf(r#"s ::= s "a";"#, "generate g.bnf", "").gives(0, "").says("no sentence");
}

#[test]
fn a_seed_fixes_the_random_sentences() {
    let draw = |seed| spinney(&format!("generate english.bnf --random --max 20 {seed}"), "").out;
    assert_eq!(draw("--seed 7"), draw("--seed 7"));
    assert_ne!(draw("--seed 7"), draw("--seed 8"));
    assert_ne!(draw(""), draw(""));
}

#[test]
fn every_sentence_parses() {
    for grammar in ["english.bnf", "english.pcfg", "arithmetic.bnf", "dangling-else.bnf"] {
        for order in ["", "--random --seed 1"] {
            let sentences = spinney(&format!("generate {grammar} --max 30 {order}"), "").out;
            let counts = spinney(&format!("count {grammar} --lines"), sentences);
            assert_eq!((counts.status, counts.out.lines().count()), (0, 30), "{}", counts.err);
        }
    }
}

#[test]
fn a_sentence_with_a_line_end_stays_on_one_line() {
    with_bnf(r#"s ::= "a\nb";"#, "generate g.bnf", "").gives(0, "\"a\\nb\"\n").says("JSON strings");
}

#[test]
fn count_reads_back_what_generate_writes() {
    let grammar = r#"s ::= ("a" | "\n" | "\r" | "\0" | "\"" | "\u{feff}")+;"#;
    let sentences = with_bnf(grammar, "generate g.bnf --max 60", "").out;
    with_bnf(grammar, "count g.bnf --lines", sentences).gives(0, &"1\n".repeat(60));
    with_bnf(r#"s ::= "\"a\\n\"";"#, "parse g.bnf --lines", r#""a\n""#).prints(r#"a\\n"#);
}

#[test]
fn sentences_respect_conditions() {
    let first = |grammar: &str| with_bnf(grammar, "generate g.bnf --max 4", "");
    first(r#"#![longest_match] skip r" "; s ::= "&" "&" | "&&" "a";"#).gives(0, "& &\n&&a\n");
    first(r#"s ::= ("a" | "b")+ - ("a" "b"*);"#).gives(0, "b\naa\nba\nbb\n");
    first(r#"s ::= &("a" "b") ('a'..='b')+ | !("c" | "d") 'c'..='e';"#)
        .gives(0, "e\nab\naba\nabb\n");
    first(r#"token t = ("a" | "b") "." "c"?; s ::= t;"#).gives(0, "a.\nb.\na.c\n");
    first(r#"token t = nested("{", "}"); s ::= t;"#).prints("{}\n{a}\n{{}}\n");
    let tight = r#"e ::= "x" > #[left] e "?" #[tight] e ":" e > #[left] e ":" e;"#;
    let sentences = with_bnf(tight, "generate g.bnf --random --seed 1 --max 30", "").out;
    with_bnf(tight, "count g.bnf --lines", sentences).gives(0, &"1\n".repeat(30));
}

#[test]
fn rust_code_is_not_run() {
    let source = r#"grammar! { #[when(is_odd)] pub s ::= s s | "a"; }"#;
    let desk = Desk::new().with("g.rs", source);
    desk.run("generate g.rs", "").gives(2, "").says("cannot run Rust code");
    desk.run("count g.rs", "a").gives(2, "").says("cannot run Rust code");
    desk.run("check g.rs", "").prints("cannot run Rust code");
}

#[test]
fn layout_is_written_as_indentation() {
    let grammar = r#"layout outside "(" ")"; skip r" +"; #[word] token name = r"[a-z]";
        file ::= stat+;
        stat ::= name ("(" name ")")? NEWLINE | "if" name ":" NEWLINE INDENT stat+ DEDENT;"#;
    with_bnf(grammar, "generate g.bnf --max 2000", "").prints(r#""if a:\n    a\n""#);
    let sentences = with_bnf(grammar, "generate g.bnf --random --seed 1 --max 40", "").out;
    assert!(sentences.contains(r"\n        "), "{sentences}");
    with_bnf(grammar, "count g.bnf --lines", sentences).gives(0, &"1\n".repeat(40));
}
