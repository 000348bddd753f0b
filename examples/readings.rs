//! Every reading of an ambiguous sentence, by Masaru Tomita's left-recursive grammar.
//!
//!     cargo run --example readings -- "i saw a man with a bat"

use std::io::Write;
use std::process::ExitCode;

spinney::grammar! {
    skip r"\s+";

    /// A sentence.
    pub s ::= np vp | s pp;
    np ::= noun | det noun | np pp;
    pp ::= prep np;
    vp ::= verb np;
    det ::= "a" | "the";
    noun ::= "i" | "man" | "park" | "bat";
    verb ::= "saw";
    prep ::= "in" | "with";
}

const SAMPLE: &str = "i saw a man in the park with a bat";

fn show(sentence: &str, out: &mut impl Write) -> Result<(), Box<dyn std::error::Error>> {
    let forest = s().forest(sentence)?;
    writeln!(out, "readings of {sentence:?}: {}", forest.count())?;
    for tree in forest.trees() {
        writeln!(out, "{tree}")?;
    }
    Ok(())
}

fn main() -> ExitCode {
    let sentence = std::env::args().skip(1).reduce(|all, word| all + " " + &word);
    let Err(error) = show(sentence.as_deref().unwrap_or(SAMPLE), &mut std::io::stdout()) else {
        return ExitCode::SUCCESS;
    };
    eprintln!("{error}");
    ExitCode::FAILURE
}

#[test]
fn the_sample_has_five_different_readings() {
    let forest = s().forest(SAMPLE).unwrap();
    let trees: std::collections::HashSet<_> = forest.trees().map(|tree| tree.to_string()).collect();
    assert_eq!((trees.len(), forest.count().to_string()), (5, "5".to_owned()));
}

#[test]
fn shows_trees() {
    let mut out = Vec::new();
    show("i saw man", &mut out).unwrap();
    let tree = r#"(s (np (noun "i")) (vp (verb "saw") (np (noun "man"))))"#;
    assert_eq!(String::from_utf8(out).unwrap(), format!("readings of \"i saw man\": 1\n{tree}\n"));
}
