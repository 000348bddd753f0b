//! Values, errors and trees from broken input.

use crate::support::{ENGINES, agreed, on_small_stack};
use spinney::{ErrorKind, LeafKind, Limits, grammar};

grammar! {
    #![longest_match]
    skip r"\s+";
    skip nested("/*", "*/");
    #[word] token name = r"[a-z]+";
    token text = r#""[^"\n]*""#;

    pub(self) program -> String ::= all:statement* => { all.join(" ") };
    statement -> String
        ::= "let" n:name "=" e:e end:";" => { format!("{n}={e}{end}") }
          | "do" all:statement* end:"end" => { format!("do {} {end}", all.join(" ")) };
    #[label("an expression")]
    #[recover("?".to_owned())]
    e -> String
        ::= n:r"[0-9]+" =>? { n.parse::<u8>().map(|n| n.to_string()) }
          | t:(name | text) => { t.to_owned() }
          | "(" e ")"
          | "[" all:e ** "," close:']' =>? { if all.len() < 3 { Ok(format!("[{}{close}", all.join(","))) } else { Err("too long") } }
          > #[left] a:e "+" b:e => { format!("{a}+{b}") };
}

/// The value and the errors, which are the same on every engine.
fn recovered(input: &str) -> (Option<String>, Vec<String>) {
    agreed(|engine| {
        let found = program().engine(engine).parse_recovering(input);
        (found.value, found.errors.iter().map(ToString::to_string).collect())
    })
}

#[track_caller]
fn check(input: &str, value: Option<&str>, errors: &[&str]) {
    let found = recovered(input);
    assert_eq!(
        (found.0.as_deref(), Vec::from_iter(found.1.iter().map(|it| &**it))),
        (value, errors.to_vec())
    );
}

#[test]
fn each_mistake_is_one_error_that_says_what_to_do() {
    check("let a = 1;", Some("a=1;"), &[]);
    check("let a = 1 /* one */\nlet b = 2;", Some("a=1; b=2;"), &[r#"1:10: missing ";""#]);
    check(
        "let a = (1 + 2;",
        Some("a=1+2;"),
        &[r#"1:15: missing ")"; the "(" at 1:9 is not closed"#],
    );
    check(
        "let a = [1, 2",
        Some("a=[1,2];"),
        &[r#"1:14: missing ']' and ";"; the "[" at 1:9 is not closed"#],
    );
    check(
        "do\n let a = 1;\n",
        Some("do a=1; end"),
        &[r#"2:12: missing "end"; the "do" at 1:1 is not closed"#],
    );
    check("let a = 1; ) let b = 2;", Some("a=1; b=2;"), &[r#"1:12: unexpected ")"; remove it"#]);
    check(
        "let a : 1; let b = é 2;",
        Some("a=1; b=2;"),
        &[r#"1:7: expected "=", found ":""#, r#"1:20: unexpected "é"; remove it"#],
    );
}

#[test]
fn an_unclosed_comment_is_one_mistake() {
    let unclosed = r#"1:12: unclosed "/*": no "*/" balances it"#;
    check("let a = 1; /* b /* c\nd /", Some("a=1;"), &[unclosed]);
    check("let a = 1  /* b", Some("a=1;"), &[r#"1:10: missing ";""#, unclosed]);
    assert_eq!(program().syntax_tree("/* /* */ /*").unwrap().repaired(), "/* /* */ /* */ */");
}

#[test]
fn no_action_sees_what_was_invented() {
    check("let a = ; let b = 2;", Some("a=?; b=2;"), &["1:8: missing an expression"]);
    check("let = 1;", None, &["1:4: missing name"]);
    let error = &program().parse_recovering("let a = ;").errors[0];
    assert_eq!(
        (error.kind(), error.expected(), error.found()),
        (ErrorKind::Syntax, &["an expression".to_owned()][..], Some("\";\""))
    );
}

#[test]
fn a_failed_action_is_given_up_with_the_rule_around_it() {
    let too_large = "number too large to fit in target type";
    check(
        "let a = 1 + 300 + 2 let b = [1, 2, 3] + 4;",
        Some("a=1+?+2; b=?+4;"),
        &[&format!("1:13: {too_large}"), r#"1:20: missing ";""#, "1:29: too long"],
    );
    grammar! {
        state log: Vec<u8>;
        skip r" +";
        pub(self) rows -> Vec<Vec<u8>> ::= (row ";")*;
        #[recover({ log.push(0); vec![] })] row -> Vec<u8> ::= a:byte b:byte* c:("!" byte)? => { [a].into_iter().chain(b).chain(c).collect() };
        pub(self) byte -> u8 ::= n:r"[0-9]+" =>? { n.parse().inspect(|&n| log.push(n)) };
    }
    let mut log = Vec::new();
    let found = rows().parse_recovering_with("1 2; 3 4 5 ! 600; 7 800 9; 10", &mut log);
    assert_eq!(found.value.unwrap(), [vec![1, 2], vec![], vec![], vec![10]]);
    assert_eq!((found.errors.len(), log), (3, vec![1, 2, 3, 4, 5, 0, 7, 0, 10]));
    assert!(byte().parse_recovering_with("256", &mut Vec::new()).value.is_none());
}

#[test]
fn an_ambiguity_is_listed_at_its_place() {
    grammar! {
        pub(self) e -> i32 ::= a:e "-" b:e => { a - b } | n:r"[0-9]" =>? { n.parse() };
    }
    let found = e().parse_recovering("??8-4-2");
    let errors = Vec::from_iter(found.errors.iter().map(|error| (error.kind(), error.span())));
    assert_eq!(
        (found.value, errors),
        (Some(2), vec![(ErrorKind::Syntax, 0..2), (ErrorKind::Ambiguous, 2..7)])
    );
}

#[test]
fn a_repair_heeds_conditions() {
    grammar! {
        skip r" +";
        pub(self) sizes ::= (small "px" | large "km" | range ";")*;
        #[when(|text| text.len() <= 2)] small ::= r"[0-9]+";
        #[when(|text| text.len() > 2)] large ::= r"[0-9]+";
        #[when(|text| text.len() < 6)] range ::= "<" r"[a-z]+" ">";
    }
    let repaired = |input| sizes().syntax_tree(input).unwrap().repaired().to_owned();
    assert_eq!(repaired("1 px 123 px 4 px"), "1 px 123 km 4 px");
    assert_eq!(repaired("1 px <ab; 4 px"), "1 px <ab>; 4 px");
    for input in ["1 px <abcdefg; 4 px", "1 px <abcdefg>; 4 px", "1 px 2 km 4 px"] {
        let text = repaired(input);
        assert!(text.starts_with("1 px") && text.ends_with("4 px"), "{text}");
    }
}

#[test]
fn elements_and_bytes_are_repaired() {
    grammar! {
        input [u32];
        pub(self) pairs -> Vec<u32> ::= pair*;
        #[recover(0)] pair -> u32 ::= [1] [n @ 10..] [2] => { *n };
    }
    let found = pairs().parse_recovering(&[1, 10, 2, 5, 1, 11, 2, 1, 12, 1, 13, 2][..]);
    assert_eq!(found.value.unwrap(), [10, 11, 0, 13]);
    assert_eq!(Vec::from_iter(found.errors.iter().map(|error| error.span())), [3..4, 9..9]);
    grammar! {
        input [u8];
        pub(self) frames -> Vec<(&'input [u8], &'input [u8])> ::= frame*;
        frame -> (&'input [u8], &'input [u8]) ::= b"\xfe" body:br"[a-z]+" end:b"\xff" => { (body, end) };
    }
    let found = frames().parse_recovering(&b"\xfeab\xfec\xff"[..]);
    assert_eq!(found.value.unwrap(), [(&b"ab"[..], &b"\xff"[..]), (b"c", b"\xff")]);
}

#[test]
fn lines_are_repaired_with_their_indentation() {
    grammar! {
        layout outside "(" ")";
        skip r" +";
        #[word] token name = r"[a-z]+";
        pub(self) file ::= stat*;
        stat ::= name ("(" name ** "," ")")? NEWLINE | "if" name ":" NEWLINE INDENT stat+ DEDENT;
    }
    for (input, repaired, message) in [
        ("if a\n  b\nc\n", "if a:\n  b\nc\n", r#"1:5: missing ":""#),
        (
            "if a:\r\n  f(b\r\n  c\r\nd",
            "if a:\r\n  f(b)\r\n  c\r\nd",
            r#"2:6: missing ")"; the "(" at 2:4 is not closed"#,
        ),
        ("if a:\nb\nc\n", "if a:\n    b\nc\n", "2:1: missing an indented block"),
        ("a\n  b\nc\n", "a\nb\nc\n", "2:3: unexpected indentation; remove it"),
        (
            "if a:\n    b\n  c\n",
            "if a:\n    b\n    c\n",
            "3:3: this line's indentation matches no level that is open",
        ),
        ("if a:", "if a:\n    a", "1:6: missing name"),
    ] {
        let tree = file().syntax_tree(input).unwrap();
        assert_eq!(
            (tree.repaired(), tree.errors().len(), &*tree.errors()[0].to_string()),
            (repaired, 1, message)
        );
        assert_eq!(String::from_iter(tree.leaves().map(|leaf| leaf.text())), input);
    }
    let is_incomplete = |input| file().parse(input).unwrap_err().is_incomplete();
    assert_eq!(
        ["if a", "if a:\n", "f(a,\n", "if a\n", "a b"].map(is_incomplete),
        [true, true, true, false, false]
    );
    assert_eq!(file().parse_prefix("if a:\n  b\n  c d").unwrap().1, 13);
}

#[test]
fn the_leaves_hold_all_of_the_input() {
    let tree = program().syntax_tree(" let a = ) 1 /* c */").unwrap();
    let leaves = Vec::from_iter(tree.leaves().map(|leaf| (leaf.kind(), leaf.text())));
    use LeafKind::*;
    assert_eq!(
        leaves[5..],
        [
            (Terminal, "="),
            (Skipped, " "),
            (Deleted, ")"),
            (Skipped, " "),
            (Terminal, "1"),
            (Inserted, ""),
            (Skipped, " "),
            (Skipped, "/* c */")
        ]
    );
    assert_eq!(tree.root().to_string(), r#"(program (statement "let" "a" "=" (e "1") ";"))"#);
    assert_eq!(tree.node_at(11).unwrap().span(), 11..12);
    assert_eq!(tree.node_at(4).unwrap().rule(), Some("statement"));
    assert!(tree.node_at(99).is_none());
}

#[test]
fn more_input_can_mend_only_what_is_cut_off() {
    for engine in ENGINES {
        let is_incomplete =
            |input| program().engine(engine).parse(input).unwrap_err().is_incomplete();
        for input in [
            "le",
            "let a",
            "let a = \"b",
            "let a = 1; /",
            "let a = 1; /* b /* */",
            "do en",
            "let end",
        ] {
            assert!(is_incomplete(input), "{input}");
        }
        for input in ["lx", "let a = )", "let a = \"b\n", "let a = 1 2", "let end "] {
            assert!(!is_incomplete(input), "{input}");
        }
    }
}

#[test]
fn completions_come_next_or_finish_the_last_word() {
    let found = |input| {
        Vec::from_iter(
            program()
                .completions(input)
                .unwrap()
                .iter()
                .map(|it| format!("{}@{}", it.terminal(), it.start())),
        )
    };
    assert_eq!(found("do "), [r#""do"@3"#, r#""end"@3"#, r#""let"@3"#]);
    assert_eq!(found("do e"), [r#""end"@3"#]);
    assert_eq!(found("let a"), ["name@4", r#""="@5"#]);
    assert_eq!(found("/* a"), [""; 0]);
    assert_eq!(
        program().completions("let a = (").unwrap()[0].rules(),
        ["program", "statement", "e"]
    );
    assert_eq!(program().completions("let = ").unwrap_err().span(), 4..5);
}

#[test]
fn a_stream_of_records_takes_the_same_work_for_each() {
    grammar! {
        skip r" +";
        pub(self) record -> usize ::= "(" all:record* ")" => { 1 + all.iter().sum::<usize>() };
    }
    let (stream, parser) =
        ("(() ()) ".repeat(5000), record().limits(Limits::default().steps(3000)));
    let (mut rest, mut total) = (stream.trim_end(), 0);
    while !rest.is_empty() {
        let (count, end) = parser.parse_prefix(rest).unwrap();
        (rest, total) = (&rest[end..], total + count);
    }
    assert_eq!(total, 15_000);
    assert_eq!(parser.parse_prefix("(()").unwrap_err().span(), 3..3);
}

#[test]
fn noise_and_many_slips_take_linear_work() {
    let mut random = spinney_compiled::Random::new(1);
    let pieces =
        ["let ", "a ", "=", "(", "[", "]", ")", ";", "+", "1", "do ", "end ", "\"", "?", "\n"];
    let noise = String::from_iter((0..20_000).map(|_| pieces[random.below(pieces.len())]));
    let slips = "let a = (1 + 2);\nlet b = [a, 3]\nlet c = 4;\n".repeat(300);
    let deep = format!("let a = {}", "([".repeat(10_000));
    on_small_stack(|| {
        for (input, errors) in [(noise, 500..10_000), (slips, 300..301), (deep, 1..2)] {
            let linear = Limits::default().steps(20_000_000 + 10_000 * input.len() as u64);
            let tree = program().limits(linear).syntax_tree(&*input).unwrap();
            assert!(errors.contains(&tree.errors().len()), "{}", tree.errors().len());
            program().recognize(tree.repaired()).unwrap();
        }
    });
}
