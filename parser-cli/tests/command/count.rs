use crate::support::{CATALAN_48, Desk, TOMITA, spinney, with_bnf};
use std::io::{BufRead, BufReader, Write};

#[test]
fn counts_are_exact() {
    assert_eq!(spinney("count english.bnf", TOMITA).gives(0, "5\n").err, "");
    spinney("count catalan.bnf -", "x".repeat(48)).gives(0, &format!("{CATALAN_48}\n"));
    with_bnf(r#"s ::= s | "a";"#, "count g.bnf", "a").gives(0, "infinite\n");
    Desk::new().with("in.txt", "2 ^ -3\n").run("count arithmetic.bnf in.txt", "").gives(0, "1\n");
}

#[test]
fn a_rejection_shows_the_line_and_a_caret_without_colour() {
    let run = spinney("count arithmetic.bnf", "1 +\n2 + * 3\n");
    let report = r#"error: 2:5: expected "(", "-" or number, found "*"
  |
2 | 2 + * 3
  |     ^
"#;
    assert_eq!(run.gives(1, "0\n").err, report);
    spinney("count english.bnf", "I saw a man").says("help: ").says("letter case");
    spinney("count english.pcfg", "i saw a dog").says("the grammar has no word \"dog\"");
    spinney("count catalan.bnf", "x\nx\n").says("add --lines");
}

#[test]
fn long_lines_and_lists_are_cut() {
    let input = format!("{}* {}", "1 + ".repeat(5000), "é".repeat(5000));
    let run = spinney("count arithmetic.bnf", input);
    assert!(run.says("1:20001: ").says("| …").says("é…\n").err.len() < 400);
    let words: Vec<_> = (100..400).map(|number| format!("\"w{number}\"")).collect();
    let run = with_bnf(&format!("s ::= {} | \"\";", words.join("|")), "count g.bnf", "?");
    run.says(r#""w107", 292 others or end of input, found "?""#);
}

#[test]
fn warnings_are_left_to_check() {
    assert_eq!(with_bnf(r#"s ::= "a"; t ::= "b";"#, "count g.bnf", "a").gives(0, "1\n").err, "");
    let run = with_bnf(r#"s ::= "a" | t | u; t ::= t; u ::= u;"#, "count g.bnf", "a");
    assert_eq!(run.gives(0, "1\n").err, "warning: g.bnf has 2 warnings; see `spinney check`\n");
}

#[test]
fn each_line_gets_its_count_in_order() {
    spinney("count catalan.bnf --lines", "xxx\n\ny\nxx").gives(1, "5\n1\n0\n2\n").says("3:1: ");
    spinney("count catalan.bnf --lines", "").gives(0, "");
    let lengths = || (0..5000).map(|line| line * 5 % 7);
    let input: String = lengths().map(|length| "x".repeat(length) + "\n").collect();
    let counts = lengths().map(|length| format!("{}\n", [1, 1, 2, 5, 14, 42, 132][length]));
    spinney("count catalan.bnf --lines", input).gives(0, &counts.collect::<String>());
}

#[test]
fn a_line_is_answered_before_the_next_arrives() {
    let desk = Desk::new();
    let mut child = desk.spawn("count catalan.bnf --lines");
    let mut stdin = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (line, count) in [("xxx\n", "5"), ("xxxx\n", "14")] {
        stdin.write_all(line.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), count);
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
#[ignore = "reads the corpora in SPINNEY_DATA"]
fn atis_is_counted_and_checked() {
    let folder = std::path::PathBuf::from(std::env::var_os("SPINNEY_DATA").unwrap()).join("atis");
    let read = |name| std::fs::read(folder.join(name)).unwrap();
    let cases = String::from_utf8_lossy(&read("atis_sentences.txt")).into_owned();
    let cases = cases.lines().filter(|line| !line.starts_with('#'));
    let (counts, sentences): (Vec<_>, Vec<_>) = cases.filter_map(|it| it.split_once(" : ")).unzip();
    assert_eq!(counts.len(), 98);
    let desk = Desk::new().with("atis.cfg", read("atis.cfg"));
    desk.run("count atis.cfg --lines", sentences.join("\n")).gives(1, &(counts.join("\n") + "\n"));
    desk.run("check atis.cfg", "").prints("ambiguous: yes");
}

#[test]
fn an_error_that_lists_nothing_keeps_its_message() {
    let grammar = r#"layout; skip nested("(", ")"); s ::= ("a" NEWLINE (INDENT s DEDENT)?)+;"#;
    with_bnf(grammar, "count g.bnf", "a\n  a\n a\n")
        .gives(1, "0\n")
        .says("3:2: this line is dedented");
    with_bnf(grammar, "count g.bnf", "a((b)\n").gives(1, "0\n").says("unclosed");
}
