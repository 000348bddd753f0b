use crate::support::{load, productions, reports};
use spinney_compiled::{InputKind, Matching, PatternId};
use spinney_formats::Format::{self, Abnf, Bnf, Cfg, Rust};
use spinney_formats::read;

const SAMPLES: [(Format, &str); 5] = [
    (Bnf, "// c\ns ::= t \"a\" // d\n  | \"\";\nt ::= 'b';\n"),
    (Bnf, "; c\n<s> ::= <t> \"a\"\n  | \"\"\n<t> ::= 'b'\n"),
    (Cfg, "# c\ns -> t 'a' \\\n  | # d\nt -> 'b'\n"),
    (Abnf, "; c\ns = t \"a\" ; d\n  / \"\"\nt = %x62\n"),
    (Rust, "// c\ngrammar! {\n pub s ::= t \"a\" // d\n | \"\";\n t ::= 'b'; }\n"),
];

#[test]
fn extensions() {
    let formats = ["BNF", "cfg", "Pcfg", "abnf", "rs", "txt"].map(Format::from_extension);
    assert_eq!(formats, [Some(Bnf), Some(Cfg), Some(Cfg), Some(Abnf), Some(Rust), None]);
}

#[test]
fn the_way_of_saving_changes_nothing() {
    for (format, text) in SAMPLES {
        let clean = productions(&load(text, format));
        assert_eq!(clean[..2], ["s -> t \"a\"", "s ->"]);
        for saved in [
            format!("\u{feff}{text}"),
            format!("\n \n{text}\n\n"),
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace('\n', " \n\t"),
            text.replace(' ', "\t"),
            text.replace(' ', "\u{a0}"),
            text.trim_end().to_owned(),
        ] {
            assert_eq!(productions(&load(&saved, format)), clean, "{saved:?}");
        }
    }
}

#[test]
fn curly_quotes_are_named() {
    let message =
        "these are curly quotes, as a word processor makes them; write straight quotes (\")";
    for quoted in ["“a”", "‘a’", "„a“", "\"a”"] {
        reports(Some(Bnf), &format!("s ::= t «{quoted}»\n;\nt ::= \"\";"), &[message]);
        reports(Some(Bnf), &format!("<s> ::= «{quoted}»"), &[message]);
        reports(Some(Cfg), &format!("s -> «{quoted}»"), &[message]);
        reports(Some(Abnf), &format!("s = «{quoted}»"), &[message]);
    }
    assert_eq!(productions(&load("s ::= \"“\";", Bnf)), ["s -> \"“\""]);
}

#[test]
fn an_empty_file_is_an_error() {
    for (format, example) in [(Bnf, "s ::= \"a\";"), (Cfg, "S -> 'a'"), (Abnf, "s = \"a\"")] {
        let message = format!("this grammar has no rule to start at; add one, as in `{example}`");
        reports(Some(format), "«»", &[&message]);
        reports(Some(format), "«» \n", &[&message]);
    }
    reports(
        Some(Rust),
        "«»fn main() {}",
        &["this file has no complete `grammar!` invocation; name the file that has one"],
    );
}

#[test]
fn bnf_starts_at_the_first_rule_and_has_no_rust() {
    let entries = load("b ::= a; pub a ::= \"a\";", Bnf).entries;
    assert_eq!(entries.iter().map(|entry| &*entry.name).collect::<Vec<_>>(), ["b", "a"]);
    let messages = ["types", "bindings", "bindings", "actions", "`state`"]
        .map(|what| format!("a grammar file has no {what}; remove this, or use `grammar!`"));
    let text = r#"s «-> &'input str» ::= «x:»"a" «s:»@ «=> { x }»; «state e: u8»;"#;
    reports(Some(Bnf), text, &messages.each_ref().map(String::as_str));
    reports(
        Some(Bnf),
        "s ::= t «\"a;»\nt ::= «'a b'»;",
        &[
            "this `\"` is never closed; add a `\"`",
            "single quotes hold one character; write `\"a b\"`",
        ],
    );
}

#[test]
fn textbook_bnf() {
    let text = r#"<postal  address> ::= <zip-code> '"' "\" | ε
                    | "\n" <postal address> |
                  <zip-code> ::= "<1>" <zip-code> ::= "|" ;"#;
    assert_eq!(
        productions(&load(text, Bnf)),
        [
            r#"postal address -> zip-code "\"" "\\""#,
            "postal address ->",
            r#"postal address -> "\n" postal address"#,
            "postal address ->",
            r#"zip-code -> "<1>""#,
            r#"zip-code -> "|""#,
        ]
    );
    reports(
        Some(Bnf),
        "<expr> ::= «<trem>» | «0» | \"1\"\n<term> «=» «<expr»",
        &[
            "`trem` is not defined; did you mean `term`?",
            "unexpected `0`; to match it write `\"0\"`",
            "a rule is defined with `::=`; write that instead of `=`",
            "this `<` is never closed; add a `>`",
        ],
    );
}

#[test]
fn nltk() {
    let grammar = load(
        "NP->'#' [0.25] | \"it's\" [.75] # c\n% start S/NP\nS/NP -> NP-1 NP |\nNP-1 -> NP\nNP -> 'é'",
        Cfg,
    );
    assert_eq!(
        (grammar.input, &*grammar.entries[0].name, grammar.entries.len()),
        (InputKind::Words, "S/NP", 3)
    );
    assert_eq!(
        productions(&grammar),
        [
            "S/NP -> NP-1 NP",
            "S/NP ->",
            "NP-1 -> NP",
            "NP -> \"#\" [0.25]",
            "NP -> \"it's\" [0.75]",
            "NP -> \"é\""
        ]
    );
    reports(
        Some(Cfg),
        "S -> «dog» | dog «'a b'»\n«T» -> dog",
        &[
            "[derives_nothing] `dog` is not defined, so it derives nothing; add a rule for it, or write `\"dog\"` to match that text",
            "[derives_nothing] white space separates words, so this never matches; quote each word by itself",
            "[unused] the rule `T` is never used; use it or remove it",
        ],
    );
    reports(
        Some(Cfg),
        "%start «Sent»\nsent «::=» A\nA -> «'a»\n «|» 'b'\nB -> 'b' «[-1]»\nC -> «,»\nD -> E«[n=1]»\n«%begin S»",
        &[
            "the start rule `Sent` is not defined; did you mean `sent`?",
            "a rule is defined with `->`; write it after `sent`",
            "this `'` is never closed; add a `'`",
            "a rule is one line; end the line before with `\\` to go on here",
            "a weight is a finite number, 0 or more, as in `[0.3]`",
            "unexpected `,`; to match it as a word write `\",\"`",
            "feature structures are not read; write a rule for each value of the feature",
            "the only directive is `%start` with one name, as in `%start S`",
        ],
    );
}

#[test]
fn rust_files() {
    let text = r###"
        //! grammar! { no }
        const S: &str = r#"grammar! { "#; const C: char = '{';
        fn f<'a>(x: &'a u8) { other::grammar!(helper ::= "h"; pub s -> u8 ::= helper => { b'}' };); }
        macro_rules! m { ($x:tt) => { grammar! { pub s ::= $x; } } }
        mod m { ::spinney::grammar! { input [Tok]; pub t ::= [Tok::A]; } }
    "###;
    let loaded = read(text, Rust);
    assert_eq!(loaded.diagnostics, []);
    let summary = loaded
        .grammars
        .iter()
        .map(|g| (g.grammar.input, &*g.grammar.entries[0].name, g.grammar.entries.len()));
    assert_eq!(
        summary.collect::<Vec<_>>(),
        [(InputKind::Text, "s", 2), (InputKind::Elements, "t", 1)]
    );
    reports(
        Some(Rust),
        "grammar! { pub start ::= «strat»; }",
        &["`strat` is not defined; did you mean `start`?"],
    );
}

#[test]
fn abnf_forms() {
    let text = "   Top = *a 1*A 2*3a 2a [a / top] 0<prose>\n   a = %d97.98 / %b1100001-1100010\n   TOP =/ %S\"Ab\" \"+\" %xD000-DB00 %xDB00-FFFFFF";
    assert_eq!(
        productions(&load(text, Abnf)),
        [
            "Top -> a* a+ 2*3a 2*2a (a | Top)? 0*0\"\"",
            r#"Top -> "Ab" "+" '퀀'..='\u{d7ff}' '\u{e000}'..='\u{10ffff}'"#,
            "a -> \"ab\"",
            "a -> 'a'..='b'",
        ]
    );
    let grammar = load("s = %i\"k.\"", Abnf);
    let ends = ["k.", "K.", "kx", "\u{212a}."]
        .map(|text| Matching::new(&grammar, text).find(PatternId(0), 0));
    assert_eq!(ends, [Some(2), Some(2), None, None]);
}

#[test]
fn abnf_core_rules_keep_their_meanings() {
    assert_eq!(
        productions(&load("s = crlf", Abnf)),
        ["s -> CRLF", "CRLF -> CR LF", r#"CR -> "\r""#, r#"LF -> "\n""#]
    );
    assert_eq!(
        productions(&load("s = CRLF CR\ncr = \"1\"", Abnf)),
        ["s -> CRLF cr", r#"CRLF -> "\r" LF"#, "cr -> \"1\"", r#"LF -> "\n""#]
    );
}

#[test]
fn abnf_faults() {
    reports(
        Some(Abnf),
        "s = «<a b>» / «%xD800» / \"a\"\n«t» = DIGIT",
        &[
            "[derives_nothing] prose cannot be parsed, so it derives nothing; write a rule for it",
            "[derives_nothing] no Unicode character has this value, so it derives nothing; write a code point",
            "[unused] the rule `t` is never used; use it or remove it",
        ],
    );
    for (text, message) in [
        ("s = «10001»s", "a count is at most 10000; write `*` without a bound"),
        ("s = 1*«99999999999»s", "a count is at most 10000; write `*` without a bound"),
        ("s = «3*2»s", "these bounds are reversed; write `2*3`"),
        ("s = s«*»", "a repetition stands before what it repeats, as in `1*DIGIT`"),
        ("s = «%x39-30»", "this range is reversed; swap its ends"),
        (
            "s = «%xZ»",
            "bad value; write one like `%x41`, `%x41-5A`, `%d13.10`, `%b1` or `%s\"text\"`",
        ),
        ("s = «(»t\nt = s", "this `(` is never closed; add a `)`"),
        ("s = s«)»", "this `)` closes nothing; remove it"),
        ("s = s «|» s", "ABNF separates alternatives with `/`; write that instead of `|`"),
        ("s «::=» s", "ABNF defines a rule with `=`; write that instead of `::=`"),
        ("s = s «/»", "nothing follows this; write `\"\"` to match the empty string"),
        ("s = «'»a'", "ABNF has no single quotes; write `\"…\"`"),
        ("«s» =/ s", "`=/` adds to a rule, but `s` is not defined; write `=`"),
        (
            "s = s\n«S» = s",
            "the rule `S` is defined twice (letter case does not count); write `=/` to add alternatives, or rename one",
        ),
        ("start = «strat»", "`strat` is not defined; did you mean `start`?"),
    ] {
        reports(Some(Abnf), text, &[message]);
    }
}

#[test]
fn a_sound_rust_file_needs_no_reader_of_rust() {
    let text = r#"
        grammar! {
            state seen: Box<dyn Iterator<Item = u8>>;
            pub list -> impl_of::<fn(u8) -> u8, Item = Vec<u8>> ::= item+ => { make() };
            item -> i64 ::= "x" => { 1 };
        }
        grammar! { input [Tok]; pub pair -> u8 ::= [Tok::A(n) if *n > 0] [Tok::B] => { *n }; }"#;
    let [with, without] = [Some(&spinney_rust::Syn as _), None].map(|rust| {
        let loaded = spinney_formats::read_at(text, Format::Rust, None, rust);
        assert_eq!(loaded.diagnostics, []);
        let rules = loaded.source.grammars.iter().flat_map(|it| &it.0.surface.rules);
        Vec::from_iter(rules.map(|rule| &text[rule.ty.unwrap().start..rule.ty.unwrap().end]))
    });
    assert_eq!(with, ["impl_of::<fn(u8) -> u8, Item = Vec<u8>>", "i64", "u8"]);
    assert_eq!(with, without);
}
