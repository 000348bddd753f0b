use crate::support::{counts, load, refuses};

#[test]
fn the_w3cs_notation() {
    let text = r#"
        [1]  Comment ::= '<!--' ((Char - '-') | ('-' (Char - '-')))* '-->' [WFC: No '--']
        [2a] Char    ::= #x9 | [#x20-#xD7FF] /* all but controls */
                       | [^#x0-#xFFFF\]"#;
    for name in ["g.ebnf", "g.bnf"] {
        counts(name, text, &[("<!--a-é\t😀-->", 1), ("<!--a--b-->", 0), ("<!--\n-->", 0)]);
    }
    counts(
        "g.ebnf",
        "s ::= c* - (c* 'ab' c*)\nc ::= [a-c-]",
        &[("ba-c", 1), ("cabc", 0), ("b a", 0)],
    );
}

#[test]
fn terminals_are_tokens_by_longest_match() {
    for mark in ["@terminals", "<?TOKENS?>"] {
        let text = format!(
            "s ::= (INT | REAL | '.')*\n{mark}\nINT ::= DIGITS\nREAL ::= INT? '.' INT [0-9]\nDIGITS ::= [0-9]+\n@pass ::= '#' [^#xA]*"
        );
        counts("g.ebnf", &text, &[(" 12 1.25 .50 . # c\n 3", 1), ("1.2", 1), ("x", 0)]);
    }
}

#[test]
fn isos_notation() {
    let text = "(* a (* nested *) comment *)
        whole list = {list item}-, [2 * '.'] | (/ 'x' /), (: 'y' :) / ? prose ?, 'z';
        list item = letter - 'b' . letter = 'a' | 'b' ! \"c\";";
    counts("g.ebnf", text, &[("ac..", 1), ("ab", 0), ("a.", 0), ("xyy", 1), ("", 1), ("z", 0)]);
    assert!(load("g.ebnf", text).unwrap().warnings()[0].contains("special sequence"));
    counts("g.ebnf", "s = t t {\"b\"} .\nt = \"a\" .", &[("aab", 1), ("ab", 0)]);
}

#[test]
fn faults_have_a_place_and_a_fix() {
    for (text, error) in [
        ("s ::= ('a'", "1:7: this `(` is never closed; add a `)`"),
        ("s ::= [z-a]", "1:7: a range in this class is reversed"),
        ("s ::= 'a';", "1:10: the W3C's EBNF has no `;`"),
        ("s ::= 'a' - ", "1:11: an item must follow this"),
        ("s ::= “a”", "1:7: these are curly quotes"),
        ("s = 'a', t\nt = 'b';", "1:10: missing `;`"),
        ("s = 'a', 'b' 'c';", "1:10: missing `,`"),
        ("s = 'a'*;", "1:8: ISO's EBNF repeats with braces"),
        ("s = 'a'; (* c", "1:10: this `(*` is never closed"),
    ] {
        refuses("g.ebnf", text, error);
    }
}

#[test]
fn an_undefined_name_derives_nothing() {
    let text = "start ::= strat | [a-z]";
    let warning = "1:11: `strat` is not defined, so it derives nothing; did you mean `start`?";
    assert_eq!(load("g.ebnf", text).unwrap().warnings(), [warning]);
    refuses("g.bnf", text, "1:11: `strat` is not defined; did you mean `start`?");
}
