use crate::support::load;
use spinney_grammar::analysis::Analysis;
use spinney_grammar::formats::Format;
use spinney_grammar::lr::Automaton;

#[track_caller]
fn explains(grammar: &str, parts: &[&str]) {
    let cfg = load(grammar, Format::Bnf);
    let analysis = Analysis::new(&cfg);
    let obstacle = Automaton::deterministic(&cfg, &analysis, &[0]).expect_err("a conflict");
    let (_, message) = obstacle.explain(&cfg, &analysis);
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

#[test]
fn an_operand_that_precedence_does_not_reach() {
    let fix = "precedence limits `e` only as the very first or last item";
    for grammar in [
        r#"e ::= "1" > e "+" e;"#,
        r#"e ::= "1" > #[left] e "~" e ("?" "x")? > #[left] e "&" e;"#,
        r#"e ::= "1" > #[left] e ("+" e | "-" e);"#,
        r#"e ::= "1" > #[left] product > #[left] sum; product ::= e "*" e; sum ::= e "+" e;"#,
    ] {
        explains(grammar, &[fix]);
    }
    explains(
        r#"e ::= "1" > #[nonassoc] e "in" e "&" e > #[left] e "&" e;"#,
        &[fix, r#"`e ::= e "in" e • "&" e`"#, r#"`e ::= e • "&" e`"#],
    );
}

#[test]
fn a_guard_is_advised_only_if_it_leaves_something() {
    explains(r#"s ::= ">" "=" | ">=";"#, &[r#"put `!">="` before ">""#]);
    explains(r#"s ::= r"[0-9]+" | r"[0-9]+(\.[0-9]+)?";"#, &["so that no text matches both"]);
}

#[test]
fn what_is_written_twice() {
    explains(r#"s ::= "[" "n"* ","? "n"* "]";"#, &[r#"`"n"+` can follow itself"#]);
    explains(r#"s ::= "a" | "b" | "a";"#, &["two alternatives of `s` match the same"]);
}

#[test]
fn too_many_terminals_to_compare() {
    let words: Vec<String> = (0..2100).map(|number| format!("\"k{number};\"")).collect();
    let grammar = |start| format!("s ::= {start}; word ::= {};", words.join(" | "));
    explains(&grammar(r#""a" word | """#), &["too big"]);
    explains(&grammar(r#"s "+" s | word"#), &["give the operators precedence"]);
}
