//! `layout`

use crate::support::{error, value};
use spinney::{ErrorKind, grammar};

grammar! {
    #![deterministic]
    layout outside "(" ")";
    skip r"[ \t]+|#[^\r\n]*|\\\n";
    #[word] token name = r"[a-z]+";

    pub(self) file -> String ::= all:stat* => { all.join(" ") };
    stat -> String
        ::= words:$(name | "(" name* ")")+ NEWLINE => { format!("{words:?}") }
          | s:@ "if" name ":" body:block => { format!("{s:?}{{{}}}", body.join(" ")) };
    block -> Vec<String> ::= NEWLINE INDENT stat+ DEDENT;
}

#[test]
fn indentation_makes_blocks_and_is_in_no_span() {
    let text = "if a:\n  b\n\n # note\n  if c:\n\t  d  \ne";
    assert_eq!(value!(file(), &text.replace('\t', "  ")), r#"0..32{"b" 21..32{"d"}} "e""#);
    for end in ["\r\n", "\r"] {
        assert!(value!(file(), &"if a:\n b\nc\n".replace('\n', end)).ends_with(r#"{"b"} "c""#));
    }
    assert_eq!(value!(file(), ""), "");
}

#[test]
fn brackets_and_skips_join_lines() {
    assert_eq!(value!(file(), "a (b\n    c\n) \\\n  d\ne"), r#""a (b\n    c\n) \\\n  d" "e""#);
}

#[test]
fn bad_indentation_is_named_on_its_line() {
    for (text, cause) in [("if a:\n    b\n  c\n", "indent"), ("if a:\n\tb\n        c\n", "tab")] {
        let error = error!(file(), text);
        assert_eq!(
            (error.kind(), error.line_column().map(|place| place.0)),
            (ErrorKind::Syntax, Some(3))
        );
        assert!(error.to_string().contains(cause), "{error}");
    }
    assert_eq!(error!(file(), "if a:\nb\n").expected(), ["INDENT"]);
}

#[test]
fn a_repaired_input_has_its_own_spans() {
    for (text, expected) in [
        ("a\nif b\n  c\nd", r#""a" 2..10{"c"} "d""#),
        ("a\r\nif b\r\n  c\r\nd", r#""a" 3..12{"c"} "d""#),
    ] {
        let found = file().parse_recovering(text);
        assert_eq!((found.value.as_deref(), found.errors.len()), (Some(expected), 1));
    }
}
