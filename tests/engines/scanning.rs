//! Indentation, nesting, `then` and bytes, on every engine.

use crate::agreement::{agreed, described, shown};
use crate::common::{ENGINES, parser, scalable_engines, steps_needed};
use spinney::{ErrorKind, Tree, TreeParser};
use std::ops::Range;

fn blocks() -> TreeParser {
    parser(
        r##"
        layout outside "(" ")";
        skip r"[ \t]+|#[^\n]*|\\\n";
        #[word] token name = r"[a-z]+";
        token text = r"'[^']*'";
        file ::= stat*;
        stat ::= e NEWLINE | "if" e ":" NEWLINE INDENT stat+ DEDENT;
        e ::= name | text | "(" e* ")";
        "##,
    )
}

fn leaves(tree: &Tree) -> String {
    match tree.terminal() {
        Some(name) if tree.text().is_empty() => format!("{} ", &name[..1]),
        Some(_) => format!("{} ", tree.text()),
        None => tree.children().map(|child| leaves(&child)).collect(),
    }
}

#[test]
fn lines_and_levels() {
    let cases = [
        ("", ""),
        ("\n  # only\n\n", ""),
        ("a", "a N "),
        ("if a:\n  b\nc\n", "if a : N I b N D c N "),
        ("if a:\n  if b:\n\n # c\n\t\n    c # d", "if a : N I if b : N I c N D D "),
        ("(a\n      b\n)\nc", "( a b ) N c N "),
        ("if \\\n a:\n b", "if a : N I b N D "),
        ("'(#\n'\nb", "'(#\n' N b N "),
    ];
    for (input, expected) in cases {
        for line_end in ["\n", "\r\n", "\r"] {
            let tree = agreed(&blocks(), &input.replace('\n', line_end)).unwrap();
            assert_eq!(leaves(&tree), expected.replace('\n', line_end), "{input:?} {line_end:?}");
        }
    }
}

#[test]
fn characters_ties_and_exceptions_under_layout() {
    let parser = parser(
        r#"
        layout;
        skip r" +";
        #[word] token name = r"[a-z]+";
        token hex = r"[0-9a-f]+";
        file ::= (item NEWLINE)*;
        item ::= "in" | "int" | name - "no" | hex "h" | "<" item '>' | "1" ">>" "1";
        "#,
    );
    let cases = [
        ("in\nint\nints\ni", true),
        ("<<x>>\n1 >> 1", true),
        ("fe h\nfe", true),
        ("no", false),
        ("int h", false),
    ];
    for (input, is_accepted) in cases {
        assert_eq!(agreed(&parser, input).is_ok(), is_accepted, "{input:?}");
    }
}

#[test]
fn wrong_indentation_is_named_at_its_line() {
    let cases = [
        ("if a:\n    b\n  c", "3:3: this line is dedented to no level"),
        ("if a:\n\tb\n        c", "3:9: this line's indentation mixes tabs and spaces"),
        ("a\n  b", r#"2:3: expected "(", "if", name, text or end of input, found INDENT"#),
        ("if a:\r\nb", r#"2:1: expected INDENT, found "b""#),
        ("if a  # c\n\n  b", r#"1:10: expected ":", found NEWLINE"#),
        ("(a\nb\n", r#"3:1: expected "(", ")", name or text, found end of input"#),
        ("a\n?\nb", r#"2:1: expected "(", "if", name, text or end of input, found "?""#),
    ];
    for (input, expected) in cases {
        let message = shown(&blocks(), input);
        assert!(message.starts_with(expected), "{message} for {input:?}");
    }
}

spinney::grammar! {
    layout;
    skip r" +";
    #[word] token name = r"[a-z]+";

    pub(self) spans -> Vec<Range<usize>> ::= all:stat* => { all.concat() };
    stat -> Vec<Range<usize>>
        ::= at:@ name NEWLINE => { vec![at] }
          | at:@ "do" NEWLINE INDENT body:stat+ DEDENT => { [vec![at], body.concat()].concat() };
}

#[test]
fn layout_is_in_no_spans_edge() {
    let input = "do\r\n  ab \r\n\r\nc\r\n";
    assert_eq!(agreed(&spans(), input).unwrap(), [0..8, 6..8, 13..14]);
    for engine in ENGINES {
        let root = spans().engine(engine).forest(input).unwrap().root().unwrap();
        let stats = root.alternatives().next().unwrap();
        assert_eq!((root.span(), stats[0].span(), stats[1].text()), (0..14, 0..8, "c"));
    }
}

fn close(opening: &str, rest: &str) -> Option<usize> {
    let closer = format!("'{}", &opening[1..opening.len() - 1]);
    rest.find(&closer).map(|at| at + closer.len())
}

spinney::grammar! {
    skip r" +";
    skip nested("/*", "*/");
    token name = r"[a-z]+";
    token raw = r"r#*'" then close;
    token group = nested("{", "}");
    token wild = r"!" then |_, _| Some(1);

    pub(self) items -> Vec<String> ::= all:(name | raw | group | wild | "/" | "*") ** "," => {
        all.into_iter().map(String::from).collect()
    };
}

#[test]
fn what_is_unclosed_is_reported_at_its_opener() {
    assert_eq!(agreed(&items(), "r#'a'b'# /* /* */ */, {{}}").unwrap(), ["r#'a'b'#", "{{}}"]);
    let cases = [
        ("a, /* /* */ b", 3..5, r#"1:4: unclosed "/*""#),
        ("a, r#'b', c", 3..6, "1:4: unclosed raw"),
        ("a, {{}", 3..4, r#"1:4: unclosed "{""#),
        ("a, !", 3..4, "1:4: after \"!\", the `then` function of wild gave a length"),
        ("a, !é", 3..4, "1:4: after \"!\", the `then` function of wild gave a length"),
    ];
    for (input, span, message) in cases {
        let error = agreed(&items(), input).unwrap_err();
        assert_eq!((error.kind(), error.span()), (ErrorKind::Syntax, span), "{error}");
        assert!(error.to_string().starts_with(message), "{error}");
    }
}

#[test]
fn openers_take_linear_time() {
    let parser = parser(r#"skip nested("/*", "*/"); s ::= ("/" | "*" | "a")*;"#);
    for engine in scalable_engines() {
        for closer in ["", "*/"] {
            let steps = |n| {
                let input = "/*a".repeat(n) + &closer.repeat(n);
                steps_needed(|limits| parser.engine(engine).limits(limits).parse(&*input))
            };
            assert!(steps(3000) < 11 * steps(300), "{engine:?} {closer:?}");
        }
    }
}

fn counted(opening: &[u8], _: &[u8]) -> Option<usize> {
    str::from_utf8(&opening[..opening.len() - 1]).ok()?.parse().ok()
}

spinney::grammar! {
    input [u8];
    skip br" +";
    token string = br"[0-9]+:" then counted;

    pub(self) strings -> Vec<&'input [u8]> ::= b"l" string* b"\xff";
}

#[test]
fn bytes() {
    for engine in ENGINES {
        let parser = strings().engine(engine);
        let input: &[u8] = b"l 2:\xff\x00 0:\xff";
        assert_eq!(parser.parse(input).unwrap(), [&b"2:\xff\x00"[..], b"0:"]);
        let tree = parser.forest(input).unwrap().trees().next().unwrap();
        assert_eq!(tree.to_string(), r#"(strings b"l" b"2:\xff\x00" b"0:" b"\xff")"#);
        assert_eq!(parser.evaluate(input, &tree).unwrap().len(), 2);
        let error = parser.parse(&b"l\xfe"[..]).unwrap_err();
        assert_eq!(error.to_string(), r#"byte 1: expected b"\xff" or string, found b"\xfe""#);
        let error = parser.parse(&b"l9:a\xff"[..]).unwrap_err();
        assert!(described(&error).starts_with("Syntax 1..3"), "{error}");
    }
}

#[test]
fn tokens_whose_joint_automaton_is_too_big_to_keep() {
    let auto = parser(
        r#"
        #![longest_match]
        skip " ";
        token far = r"[ab]*a[ab]{7}";
        token rounds = r"([ab]{37})+";
        token word = r"[ab]+c";
        all ::= (far | rounds | word)*;
        "#,
    );
    let mut random = spinney_compiled::Random::new(1);
    let mut word = |_| String::from_iter((0..80).map(|_| ['a', 'b'][random.below(2)])) + "c ";
    let input = String::from_iter((0..200).map(&mut word));
    let tree = auto.parse(&*input).unwrap();
    assert_eq!(tree.children().filter(|leaf| leaf.terminal() == Some("word")).count(), 200);
    assert_eq!(auto.parse(&*input).unwrap(), tree);
}

#[test]
fn a_terminal_that_matches_far_from_everywhere_costs_linear_time() {
    let auto = parser(r#"all ::= ("a" | "<" r"[^>]+" ">")*;"#);
    let steps = |n| steps_needed(|limits| auto.limits(limits).parse(&*"a".repeat(n)));
    assert!(steps(20_000) < 11 * steps(2000));
}
