use crate::support::{spinney, with_bnf};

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
