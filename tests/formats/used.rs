//! What the macro says of the files that it uses.

use crate::support::folder;
use spinney_compiler::notation::parse_macro_text;
use spinney_formats::UsedFiles;
use spinney_rust::Syn;

fn messages(grammar: &str) -> Vec<String> {
    let files = folder(&[
        ("slip.abnf", "start = \"a\"\r\n  / strat"),
        ("prose.abnf", "a = b / \"a\"\nb = <prose>"),
        ("P.g4", "parser grammar P; options { tokenVocab = L; } p : A;"),
        ("L.g4", "lexer grammar L;\nA : 'a' -> more;"),
        ("words.cfg", "S -> 'a'"),
    ]);
    let mut parsed = parse_macro_text(grammar, &Syn);
    let used = UsedFiles::add_to(&mut parsed, files.path(), grammar.len());
    let mut found = spinney_compiler::compile(&parsed).diagnostics;
    found.iter_mut().for_each(|diagnostic| used.place(diagnostic));
    assert!(found.iter().all(|it| grammar[it.span.start..].starts_with('"')), "{found:?}");
    found.into_iter().map(|diagnostic| diagnostic.message).collect()
}

#[test]
fn an_error_has_the_files_name_line_and_column() {
    for (grammar, start) in [
        (
            r#"use "slip.abnf"; pub s ::= start;"#,
            "slip.abnf:2:5: `strat` is not defined; did you mean `start`?",
        ),
        (r#"use "prose.abnf"; use "P.g4"; pub s ::= p;"#, "L.g4:2:12: `more` serves lexer modes"),
        (r#"use "words.cfg"; pub s ::= S;"#, "cannot use words.cfg: only a grammar file over text"),
        (r#"use "none.bnf"; pub s ::= t;"#, "cannot use none.bnf: "),
    ] {
        let found = messages(grammar);
        assert!(matches!(&found[..], [only] if only.starts_with(start)), "{found:?}");
    }
}

#[test]
fn prose_is_warned_of_until_it_is_replaced() {
    assert!(messages(r#"use "prose.abnf"; pub s ::= a;"#)[0].starts_with("prose.abnf:2:5: prose"));
    assert_eq!(messages(r#"use "prose.abnf"; pub s ::= a; b ::= "b";"#), [""; 0]);
    assert_eq!(messages(r#"use "slip.abnf"; pub s ::= start; strat ::= "b";"#), [""; 0]);
}

#[test]
fn a_loaded_rust_file_follows_its_uses_within_its_crate() {
    let outside = folder(&[("far.abnf", "id = ALPHA")]);
    let source = |name: &str| format!(r#"grammar! {{ use {name:?}; skip " "; pub s ::= id+; }}"#);
    let files = folder(&[
        ("id.abnf", "id = ALPHA DIGIT"),
        ("slip.abnf", "id = ALPHA\n  / DIGTI"),
        ("slip.rs", &source("slip.abnf")),
        ("far.rs", &source(outside.path().join("far.abnf").to_str().unwrap())),
    ]);
    let path = |name| files.path().join(name);
    let error = |name| spinney::Grammar::load(path(name)).unwrap_err().to_string();
    std::fs::create_dir(path("src")).unwrap();
    std::fs::write(
        path("src/lib.rs"),
        source("id.abnf") + &source("id.abnf").replace(" s ", " t "),
    )
    .unwrap();
    assert!(error("src/lib.rs").contains("there is none above this file"));

    std::fs::write(path("Cargo.toml"), "").unwrap();
    let parser = spinney::Grammar::load(path("src/lib.rs")).unwrap().parser();
    assert_eq!(["a1 b2", "a 1"].map(|input| parser.recognize(input).is_ok()), [true, false]);
    assert!(error("slip.rs").contains("slip.abnf:2:5: `DIGTI` is not defined"));
    assert!(error("far.rs").contains("outside the crate's folder"));
}
