use crate::support::{Desk, spinney, with_bnf};

/// The ways in which editors save `text`, which must fit Latin-1.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let forms = [text.to_owned(), text.replace('\n', "\r\n"), text.trim_end().to_owned()];
    let encodings = |text: &String| {
        let marked = format!("\u{feff}{text}");
        [
            text.clone().into_bytes(),
            text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
            wide(&marked, u16::to_le_bytes),
            wide(&marked, u16::to_be_bytes),
            wide(text, u16::to_le_bytes),
            wide(text, u16::to_be_bytes),
            marked.into_bytes(),
        ]
    };
    forms.iter().flat_map(encodings).collect()
}

#[test]
fn saved_files_give_the_results_of_clean_ones() {
    let grammar = "s ::= line+;\nline ::= \"café\" r\"[^\\n]+\" \"\\n\";\n";
    let tree = "(s (line \"café\" \" a\" \"\\n\") (line \"café\" \" b\" \"\\n\"))\n";
    for (grammar, input) in savings(grammar).into_iter().zip(savings("café a\ncafé b\n")) {
        Desk::new().with("G.BNF", grammar).run("parse G.BNF", input).gives(0, tree);
    }
}

#[test]
fn saved_lines_give_the_results_of_clean_ones() {
    let desk = Desk::new().with("g.bnf", r#"s ::= "é"* | "é";"#);
    for input in savings("\néé\né\n").into_iter().chain(savings("\réé\ré\r")) {
        desk.run("count g.bnf --lines", input).gives(0, "1\n1\n2\n");
    }
}

#[test]
fn one_final_line_end_is_ignored_unless_the_grammar_takes_it() {
    for end in ["", "\n", "\r\n"] {
        spinney("count catalan.bnf", format!("xxx{end}")).gives(0, "5\n");
        spinney("count english.bnf", format!("i saw a{end}")).says("1:8: ").says("end of input");
    }
    spinney("count catalan.bnf", "\n").gives(0, "1\n");
    spinney("count catalan.bnf", "xxx\n\n").gives(1, "0\n");
    with_bnf(r#"s ::= "a" "\n"?;"#, "parse g.bnf", "a\n").gives(0, "(s \"a\" \"\\n\")\n");
    with_bnf(r#"s ::= "a" "\n" "b";"#, "parse g.bnf", "a\n").says("2:1: expected \"b\"");
    with_bnf(r#"s ::= "a" "\n" "b";"#, "parse g.bnf", "a\r\nb\r\n").prints("(s ");
}

#[test]
fn a_grammar_that_needs_crlf_gets_it() {
    for input in ["a = 1\r\nb = on\r\n", "a = 1\r\nb = on", "a = 1"] {
        spinney("count settings.abnf", input).gives(0, "1\n");
    }
    spinney("count settings.abnf", "a = 1\r\nb = ?\r\n").gives(1, "0\n").says("2:5: ");
    spinney("count settings.abnf", "a = 1\nb = on\n").gives(1, "0\n").says("CRLF");
    with_bnf(r#"s ::= "a" '\r' '\n' "b";"#, "count g.bnf", "a\r\nb").gives(0, "1\n");
}

#[test]
fn a_named_encoding_overrides_the_guess() {
    for lines in ["", "--lines"] {
        let run = |flag, input: &[u8]| {
            with_bnf(r#"s ::= "Ã©";"#, &format!("count g.bnf {lines} {flag}"), input)
        };
        run("", b"\xc3\xa9\n").gives(1, "0\n");
        run("--encoding latin-1", b"\xc3\xa9\n").gives(0, "1\n");
        run("--encoding UTF-16BE", b"\0\xc3\0\xa9").gives(0, "1\n");
        run("--encoding utf-8", b"a\xe9\n").gives(2, "").says("byte 1 is not valid UTF-8");
    }
    with_bnf(r#"s ::= "é";"#, "generate g.bnf --encoding latin-1", "").gives(0, "Ã©\n");
}

#[test]
fn a_rust_file_gives_its_text_grammars() {
    let source = r#"
        spinney::grammar! { input [Tok]; pub list ::= [Tok::A]+; }
        grammar! { pub sum -> u8 ::= a:sum "+" b:sum => { a + b } | "1" => { 1 }; }
        grammar! { pub other ::= "b"; }"#;
    let desk = Desk::new().with("lib.rs", source);
    desk.run("count lib.rs", "1+1+1").gives(0, "2\n");
    desk.run("parse lib.rs --start other", "b").gives(0, "(other \"b\")\n");
    desk.run("generate lib.rs --max 2", "").gives(0, "1\n1+1\n");
    desk.run("count lib.rs --start list", "").gives(2, "").says("reads tokens");
}
