use crate::support::{CATALAN_48, Desk, TOMITA, finish, piped, spinney, with_bnf};
use std::io::{BufRead, BufReader};
use std::process::Command;

#[test]
fn every_tree_is_printed() {
    let run = spinney("parse english.bnf", TOMITA);
    assert_eq!((run.status, run.out.lines().count(), &*run.err), (0, 5, ""));
    let tree = "(s (np (noun \"i\")) (vp (verb \"saw\") (np (det \"a\") (noun \"man\"))))\n";
    spinney("parse english.bnf --format tree", "i saw a man\n").gives(0, tree);
    spinney("parse english.bnf", "i saw").gives(1, "").says("1:6: expected");
    spinney("parse english.bnf --lines", "i saw a man\ni\ni saw a man").gives(1, &tree.repeat(2));
}

#[test]
fn trees_that_are_left_out_are_counted() {
    let run = spinney("parse catalan.bnf --max 3", "x".repeat(48));
    assert_eq!(run.says(&format!("showing 3 of {CATALAN_48} trees")).out.lines().count(), 3);
    assert_eq!(spinney("parse english.bnf --max 5", TOMITA).err, "");
    spinney("parse english.bnf --max 0", TOMITA).gives(0, "").says("0 of 5 trees");
    spinney("parse catalan.bnf --max 1 --lines", "x\nxxx").says("line 2: showing 1 of 5");
    let run = with_bnf(r#"s ::= s | "a";"#, "parse g.bnf", "a");
    run.gives(0, "(s \"a\")\n").says("1 of infinitely many trees");
}

#[test]
fn the_best_trees_come_first() {
    let grammar = r#"s ::= #[weight(0.1)] a | #[weight(0.7)] b | #[weight(0.2)] c;
        a ::= "x"; b ::= "x"; c ::= "x";"#;
    let run = with_bnf(grammar, "parse g.bnf --best 2 --format penn", "x");
    run.gives(0, "(s (b x))\n(s (c x))\n").says("2 of 3 trees");
    with_bnf(grammar, "parse g.bnf --best 9 --max 1", "x").gives(0, "(s (b \"x\"))\n");
    spinney("parse english.pcfg --best 1", "i saw a man with a telescope").prints("(VP (VP ");
}

#[test]
fn a_closed_pipe_ends_endless_output_quietly() {
    let desk = Desk::new()
        .with("in.txt", format!("{0}\n{0}\n", "x".repeat(48)))
        .with("x.txt", "x".repeat(48));
    for arguments in [
        "parse catalan.bnf x.txt",
        "parse catalan.bnf in.txt --lines",
        "generate english.bnf",
        "generate english.bnf --random",
    ] {
        let mut child = desk.spawn(arguments);
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        assert_eq!(lines.take(3).count(), 3);
        assert_eq!(finish(child, b"").gives(0, "").err, "", "{arguments}");
    }
}

fn awkward_penn() -> String {
    let grammar = r#"s ::= pair<"(", "x y"> none "\t" ")" "\\"; pair<A, B> ::= A B; none ::= "";"#;
    with_bnf(grammar, "parse g.bnf --format penn", "(x y\t)\\").out
}

#[test]
fn penn_has_no_brackets_or_spaces_in_words() {
    assert!(awkward_penn().ends_with(" -LRB- x_y) (none) -U0009- -RRB- \\ )\n"));
    with_bnf("<noun phrase> ::= \"it\"", "parse g.bnf --format penn", "it")
        .gives(0, "(noun_phrase it)\n");
}

#[test]
#[ignore = "needs python3 with NLTK"]
fn nltk_reads_penn() {
    let script = "import nltk, sys; t = nltk.Tree.fromstring(input()); print(len(t), *t.leaves())";
    let python = piped(Command::new("python3").args(["-c", script]));
    finish(python, awkward_penn().as_bytes()).gives(0, "5 -LRB- x_y -U0009- -RRB- \\\n");
}
