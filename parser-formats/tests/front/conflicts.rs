use spinney_compiler::lint::conflict;
use spinney_formats::{Format, read};

#[track_caller]
fn explains(grammar: &str, parts: &[&str]) {
    let lowered = read(grammar, Format::Bnf).grammars.remove(0);
    let message = conflict(&lowered, &[0]).expect("a conflict").message;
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
    explains(r#"s ::= ">" "=" | ">=";"#, &["put `#![longest_match]` at the top"]);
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
