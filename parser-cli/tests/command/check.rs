use crate::support::{Desk, spinney, with_bnf};

fn check(grammar: &str) -> crate::support::Run {
    with_bnf(grammar, "check g.bnf", "")
}

#[test]
fn a_deterministic_grammar_is_proved_unambiguous() {
    let report = "arithmetic.bnf: 1 rule, 8 terminals
  direct left recursion: expr

starting at `expr`
  fast path: yes
  unambiguous: proved, as its LR automaton has no conflict
";
    assert_eq!(spinney("check arithmetic.bnf", "").gives(0, report).err, "");
}

#[test]
fn unused_empty_and_cyclic_rules_are_named() {
    let run = check(r#"s ::= a | b | c; a ::= a | "a"; b ::= "b" b; c ::= ""; d ::= "d";"#);
    run.prints("unused: d\n").prints("deriving nothing: b\n").prints("empty string: s, c\n");
    run.prints("infinitely many trees: a\n").says("`d` is never used").says("`b` derives nothing");
    run.prints("\"a\", which has infinitely many trees").prints(r#"(a (a "a"))"#);
    check(r#"s ::= s "a";"#).prints("every input is rejected");
}

#[test]
fn each_kind_of_left_recursion_is_told_apart() {
    let run = check(
        r#"s ::= d | i | h | list | prefix;
        d ::= (d | "e") "d";
        i ::= j "i" | "k"; j ::= i "j";
        h ::= "o"? h "h" | "g";
        list ::= "l"+;
        prefix ::= "n" > "-" prefix;"#,
    );
    run.prints("  direct left recursion: d\n").prints("indirect left recursion: i, j\n");
    run.prints("hidden left recursion: h\n");
}

#[test]
fn the_shortest_ambiguous_sentence_is_shown_with_both_trees() {
    let run = check(r#"e ::= e "+" e | "1";"#);
    run.prints("fast path: no").prints("•").prints("precedence").prints("\"1+1+1\", which has 2");
    run.prints(r#"1. (e (e (e "1") "+" (e "1")) "+" (e "1"))"#);
    run.prints(r#"2. (e (e "1") "+" (e (e "1") "+" (e "1")))"#);
    check(r#"s ::= "a" | "a";"#).prints("look alike");
    spinney("check dangling-else.bnf", "").prints("then go else go\", which has 2 trees");
}

#[test]
fn ambiguity_beyond_the_shortest_sentences_is_found_by_nesting() {
    let rest = r#"skip r" +"; e ::= 'a'..='z' | "(" e ")" | "[" e "]" | "-" e | "+" e | "!" e;"#;
    for statement in [
        r#"s ::= "if" e "then" s | "if" e "then" s "else" s | "do" e;"#,
        r#"s ::= "label"? (if | "do" e); if ::= "if" e "then" s ("else" s)?;"#,
    ] {
        let run = with_bnf(&format!("{statement} {rest}"), "check g.bnf --max 200", "");
        run.prints("not within the shortest 200").prints("\"if a then if a then do a else do a\"");
    }
}

#[test]
fn nothing_is_called_unambiguous_without_proof() {
    for grammar in [r#"s ::= "a" s "a" | "b" s "b" | "";"#, r#"s ::= "a" s "a" | "a";"#] {
        let run = with_bnf(grammar, "check g.bnf --max 100", "");
        run.prints("no proof").prints("tried the shortest ");
        assert!(!run.out.contains("unambiguous"));
    }
}

#[test]
fn every_grammar_and_public_rule_of_a_rust_file_is_checked() {
    let source = r#"
        spinney::grammar! { input [Tok]; pub sum ::= sum [Tok::Plus] sum | [Tok::Num(_)]; }
        fn f() { grammar! { pub one ::= inner; inner ::= "a"; pub(crate) two ::= "b" | "b"; } }"#;
    let run = Desk::new().with("lib.rs", source).run("check lib.rs", "");
    run.prints("lib.rs:2: 1 rule").prints("lib.rs:3: 3 rules").prints("Tok::Plus");
    assert_eq!(run.out.matches("ambiguous: yes").count(), 2);
    assert_eq!(run.out.matches("starting at").count(), 3);
}

#[test]
fn ambiguity_that_a_condition_removes_is_not_reported() {
    for (ambiguous, cured) in [
        (r#"s ::= ("a" | "aa")+;"#, r#"#![longest_match] s ::= ("a" | "aa")+;"#),
        (r#"s ::= "a"+ | "a" "a";"#, r#"s ::= "a"+ - ("a" "a") | "a" "a";"#),
        (r#"s ::= "a"+ "b" | "a" "a" "b";"#, r#"s ::= !("a" "a" "b") "a"+ "b" | "a" "a" "b";"#),
        (r#"s ::= t+; t ::= "a" "a"?;"#, r#"s ::= t+; token t = "a" "a"?;"#),
    ] {
        check(ambiguous).prints("ambiguous: yes");
        assert!(!check(cured).prints("starting at").out.contains("ambiguous: yes"), "{cured}");
    }
}
