use crate::support::{Desk, TOMITA, spinney, with_bnf};

#[test]
fn every_flag_is_there() {
    let shared = "--start --engine --encoding --max-steps --max-memory --help";
    for (command, own) in [
        ("count", "--lines --trace"),
        ("parse", "--lines --trace --format --max --best --max-edges --recover"),
        ("repair", "--lines --trace"),
        ("check", "--max"),
        ("generate", "--max --random --seed"),
    ] {
        let help = spinney(&format!("{command} -h"), "");
        let (options, _) = help.prints("Examples:").out.split_once("Examples:").unwrap();
        let lines = options.lines().map(|line| line.trim_start().trim_start_matches("-h, "));
        let flags = lines.filter(|line| line.starts_with("--")).flat_map(|l| l.split(' ').next());
        let mut listed: Vec<_> = flags.collect();
        let mut wanted: Vec<_> = own.split(' ').chain(shared.split(' ')).collect();
        listed.sort_unstable();
        wanted.sort_unstable();
        assert_eq!(listed, wanted, "{command}");
    }
    spinney("--version", "").prints("spinney ");
    spinney("--help", "").prints("Exit status");
}

#[test]
fn every_engine_gives_the_same_trees() {
    let trees = spinney("parse english.bnf", TOMITA).out;
    for engine in ["auto", "curtail", "reference", "ascent", "glr", "stream"] {
        spinney(&format!("parse english.bnf --engine {engine}"), TOMITA).gives(0, &trees);
    }
}

#[test]
fn start_applies_throughout() {
    spinney("count english.bnf --start np", "a man").gives(0, "1\n");
    spinney("--start det parse english.bnf", "a").gives(0, "(det \"a\")\n");
    spinney("generate english.bnf --start verb", "").gives(0, "saw\n");
    spinney("check english.bnf --start det", "").prints("unambiguous");
    for command in ["count", "parse", "check", "generate"] {
        spinney(&format!("{command} english.bnf --start NP"), "").gives(2, "").says("it has np,");
    }
}

#[test]
fn a_trace_goes_to_standard_error() {
    let traced = |engine| spinney(&format!("count english.bnf --trace --engine {engine}"), TOMITA);
    traced("curtail").gives(0, "5\n").says("call s at 0").says("curtail np");
    traced("glr").gives(0, "5\n").says("shift \"i\"").says("split after");
    let run = spinney("count english.bnf --trace --lines --engine curtail", "i saw\ni saw i\n");
    run.gives(1, "0\n1\n").says("1: call s at 0").says("2: call s at 0");
}

#[test]
fn a_limit_names_its_flag() {
    let input = "x".repeat(200);
    for command in ["count", "parse"] {
        for (flag, value) in [("--max-steps", "1000"), ("--max-memory", "1KiB")] {
            let run = spinney(&format!("{command} catalan.bnf {flag} {value}"), &input);
            run.gives(3, "").says(&format!("raise it with {flag}"));
        }
    }
    spinney("count catalan.bnf --max-memory 100", &input).gives(3, "").says("the input alone");
    let lines = format!("y\n{input}\nxx\n");
    spinney("count catalan.bnf --lines --max-steps 100000", lines).gives(3, "0\nlimit\n2\n");
}

#[test]
fn bad_usage_files_and_grammars_exit_with_2() {
    for (arguments, cause) in [
        ("", "Usage"),
        ("count", "GRAMMAR"),
        ("count english.bnf --engine earley", "curtail"),
        ("count english.bnf --encoding ebcdic", "latin-1"),
        ("count english.bnf --max-memory much", "4GiB"),
        ("generate english.bnf --seed 1", "--random"),
        ("parse english.bnf --format table --best 1", "table"),
        ("parse english.bnf --format json --max 0", "needs a tree"),
        ("count missing.bnf", "missing.bnf"),
        ("count english.bnf missing.txt", "missing.txt"),
        ("count english.bnf . --lines", "error: .: "),
    ] {
        spinney(arguments, "").gives(2, "").says(cause);
    }
    Desk::new().with("g.y", "").run("count g.y", "").gives(2, "").says("must end in .bnf");
    for command in ["count", "parse", "check", "generate"] {
        let run = with_bnf("s ::= \"a\";\r\nt ::= oops;", &format!("{command} g.bnf"), "a");
        run.gives(2, "").says("g.bnf:2:7: ").says("2 | t ::= oops;\n  |       ^^^^");
    }
}
