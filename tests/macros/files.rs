//! `use "file";`

use crate::support::{error, value};

#[test]
fn a_files_rule_gives_its_text_and_skips_nothing_of_ours() {
    spinney::grammar! {
        use "macros/files/link.abnf";
        skip r"\s+";

        pub links -> Vec<(&'input str, &'input str)> ::= ("<" link ">" scheme)*;
        host_name -> u8 ::= r"[a-z]+" ++ "." => { unreachable!("no action runs within a file's rule") };
    }
    assert_eq!(value!(links(), " < a:b.c:80 > x <A:d> y "), [("a:b.c:80", "x"), ("A:d", "y")]);
    assert_eq!(error!(links(), "<a: b> x").span(), 3..4);
    assert_eq!(error!(links(), "<a:b :1> x").span(), 5..6);
}

#[test]
fn each_file_keeps_its_skip_and_keywords() {
    spinney::grammar! {
        use "macros/files/shared.bnf";
        use "macros/files/Query.g4";
        skip r"\n";

        pub line -> Vec<&'input str> ::= ("nil" call | "?" query | "=" name) ++ ";";
    }
    let lines = value!(line(), "nilf (a, nil) \n;\n? /* c */ /*+ h */ get a, puts;= x");
    assert_eq!(lines, ["f (a, nil)", "/*+ h */ get a, puts", "x"]);
    for (input, at) in [("nilf(\n)", 5), ("=reserved", 1), ("?get put", 5), (" =x", 0)] {
        assert_eq!(error!(line(), input).span().start, at, "{input:?}");
    }
}

#[test]
fn a_replacement_holds_within_tokens_and_may_use_the_file() {
    spinney::grammar! {
        use "macros/files/Query.g4";
        use "macros/files/shared.bnf";

        pub both -> (&'input str, &'input str) ::= query ";" call;
        LETTER ::= 'a'..='z' | '_';
        argument -> &'input str ::= call | r"[0-9]+";
    }
    assert_eq!(value!(both(), "get a_b;f(1, g ( 2 ))"), ("get a_b", "f(1, g ( 2 ))"));
    error!(both(), "get a;f(x)");
}

#[test]
fn abnf_spells_octets_in_a_grammar_of_bytes() {
    spinney::grammar! {
        input [u8];
        use "macros/files/packet.abnf";
        use "macros/files/link.abnf";

        pub framed -> (&'input [u8], &'input [u8]) ::= packet b"/" link;
        host_name ::= DIGIT;
    }
    let input = &b"\xff\x001\x80\xfeOk/a:1:2"[..];
    assert_eq!(value!(framed(), input), (&input[..7], &input[8..]));
}
