//! Features in pairs, on every engine and under limits.

use crate::common::{ENGINES, is_limit, parser, scalable_engines};
use spinney::{Cancel, Error, ErrorKind, Grammar, Limits, TreeParser, regex, term, word_token};

const BLOCKS: &str = r##"
    layout outside "(" ")";
    skip r"[ \t]+|#[^\n]*";
    #[word] token name = r"[a-z]+";
    file ::= stat*;
    stat ::= name "=" value NEWLINE | "if" value ":" NEWLINE INDENT stat+ DEDENT;
    value ::= name | "(" value ** "," ")";
"##;
const BLOCKS_TEXT: &str = "if a: # é\n  b = (c,\n d)\n  if e:\n    f = g\nh = i\n";

const QUERIES: &str = r"
    grammar G;
    options { caseInsensitive = true; }
    script : (query ';')* EOF;
    query : 'select' e (',' e)* 'from' NAME ('where' e)?;
    e : e '*' e | e ('<' | '<=') e | '(' (e | query) ')' | NAME | TEXT;
    NAME : [a-z]+;
    TEXT : '\'' ~'\''* '\'';
    COMMENT : '/*' (COMMENT | .)*? '*/' -> channel(HIDDEN);
    SPACE : [ \n]+ -> skip;
";
const QUERIES_TEXT: &str = "SELECT a, 'é' /* c */ from t where a <= (select b * c from u);\n";

const FIELDS: &str = r#"
fields = *(name ":" *SP [value *("," value)] LF)
name = ALPHA *(ALPHA / "-")
value = 1*3DIGIT / DQUOTE *(%x23-10FFFF / SP) DQUOTE / "(" value ")"
"#;
const FIELDS_TEXT: &str = "a-b: 12,\"é x\",((3))\nc:\n";

fn loaded(name: &str, text: &str) -> TreeParser {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    Grammar::load(folder.path().join(name)).unwrap().parser()
}

/// Copies of `text` with one or two characters deleted, or copied to another place.
fn spoiled(text: &str, count: usize) -> impl Iterator<Item = String> {
    let mut seed = 1_u64;
    let mut below = move |bound: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % bound
    };
    (0..count).map(move |_| {
        let mut all = Vec::from_iter(text.chars());
        for _ in 0..=below(2) {
            let (place, other) = (below(all.len()), all[below(all.len())]);
            match below(2) {
                0 => _ = all.remove(place),
                _ => all.insert(place, other),
            }
        }
        String::from_iter(all)
    })
}

/// A limit gives the whole answer or a `Limit` error, and never another answer.
#[track_caller]
fn heeds_limits<T: PartialEq + std::fmt::Debug>(call: impl Fn(Limits) -> Result<T, Error>) {
    let (whole, cancel) = (call(Limits::none()).unwrap(), Cancel::new());
    cancel.cancel();
    assert!(is_limit(&call(Limits::none().cancelled_by(&cancel))));
    for bound in (0..10).map(|power| 1 << (2 * power)) {
        for limits in [Limits::none().steps(bound), Limits::none().memory(bound as usize)] {
            match call(limits) {
                Ok(found) => assert_eq!(found, whole, "under {bound}"),
                Err(error) => assert_eq!(error.kind(), ErrorKind::Limit, "{error}"),
            }
        }
    }
}

fn mended(parser: &TreeParser, input: &str) -> Result<(String, Vec<String>), Error> {
    let tree = parser.syntax_tree(input)?;
    assert_eq!(String::from_iter(tree.leaves().map(|leaf| leaf.text())), input);
    Ok((tree.repaired().to_owned(), tree.errors().iter().map(Error::to_string).collect()))
}

fn recovers(parser: &TreeParser, text: &str) {
    for input in spoiled(text, 40) {
        let first = mended(parser, &input).unwrap_or_else(|error| panic!("{input:?}: {error}"));
        assert!(parser.recognize(&first.0).is_ok(), "{input:?} became {first:?}");
        assert_eq!(first.1.is_empty(), parser.recognize(&input).is_ok(), "{input:?}");
        for engine in ENGINES {
            let found = mended(&parser.engine(engine), &input).unwrap();
            assert_eq!(found, first, "{engine:?} on {input:?}");
        }
    }
    let broken = spoiled(text, 40).find(|input| parser.recognize(input).is_err()).unwrap();
    for engine in scalable_engines() {
        heeds_limits(|limits| mended(&parser.engine(engine).limits(limits), &broken));
    }
    let large = (text.repeat(100) + &broken).repeat(10);
    let (repaired, errors) = mended(parser, &large).unwrap();
    assert!(parser.recognize(&repaired).is_ok() && errors.len() <= 20, "{errors:?}");
}

#[test]
fn recovery_with_layout() {
    recovers(&parser(BLOCKS), BLOCKS_TEXT);
}

#[test]
fn layout_takes_a_string_without_skipping_as_one_word() {
    let strings = BLOCKS.replace("value ::= name", "value ::= string | name");
    let parser = parser(&format!(
        r##"{strings} #[no_skip] string ::= '"' (r#"[^"\\]+"# | '\\' r".")* '"';"##
    ));
    let text = "a = (b,\n c)\nif \"(\\\"#\": # \"\n  d = (\")\",\n\"x\ny\")\ne = \"(\"\nf = g\n";
    for engine in ENGINES {
        assert!(parser.engine(engine).parse(text).is_ok(), "{engine:?}");
    }
    assert_eq!(parser.parse("a = = b\n").unwrap_err().found(), Some("\"=\""));
    recovers(&parser, text);

    let nested = format!(r##"{strings} #[no_skip] string ::= "<" (r"[^<>]+" | string)* ">";"##);
    let error = Grammar::from_bnf(&nested).unwrap_err().to_string();
    assert!(error.contains("`layout` cannot tell where `string` ends"), "{error}");
}

#[test]
fn a_repair_keeps_any_mix_of_tabs_and_spaces() {
    for blanks in [" \t", "\t ", "  \t \t  ", "         \t", "       \t"] {
        let input = format!("if a:\n{blanks}b = = (c, c)\n d = e\n");
        let (repaired, errors) = mended(&parser(BLOCKS), &input).unwrap();
        assert!(parser(BLOCKS).recognize(&repaired).is_ok() && errors.len() == 2, "{errors:?}");
    }
}

#[test]
fn recovery_with_antlr() {
    recovers(&loaded("G.g4", QUERIES), QUERIES_TEXT);
}

#[test]
fn recovery_with_abnf() {
    recovers(&loaded("g.abnf", FIELDS), FIELDS_TEXT);
}

#[test]
fn a_prefix_of_a_sentence_is_incomplete_and_has_completions() {
    for (parser, text) in [
        (parser(BLOCKS), BLOCKS_TEXT),
        (loaded("G.g4", QUERIES), QUERIES_TEXT),
        (loaded("g.abnf", FIELDS), FIELDS_TEXT),
    ] {
        for prefix in text.char_indices().map(|(end, _)| &text[..end]) {
            let outcome = parser.recognize(prefix);
            assert!(outcome.err().is_none_or(|error| error.is_incomplete()), "{prefix:?}");
            let [first, rest @ ..] =
                ENGINES.map(|engine| format!("{:?}", parser.engine(engine).completions(prefix)));
            assert!(first.starts_with("Ok") && rest.iter().all(|it| *it == first), "{prefix:?}");
        }
    }
}

#[test]
fn completions_with_when() {
    spinney::grammar! {
        skip r"\s+";
        pub sizes ::= (small "px" | large "km")*;
        #[when(|text| text.len() <= 2)]
        small ::= r"[0-9]+";
        #[when(|text| text.len() > 2)]
        large ::= r"[0-9]+";
    }
    for engine in ENGINES {
        let offered = |prefix: &str, limits| {
            let found = sizes().engine(engine).limits(limits).completions(prefix)?;
            Ok(Vec::from_iter(found.iter().filter_map(|it| it.text().map(str::to_owned))))
        };
        assert_eq!(offered("12 ", Limits::none()).unwrap(), ["px"]);
        assert_eq!(offered(&("1 px ".repeat(500) + "123 k"), Limits::none()).unwrap(), ["km"]);
        heeds_limits(|limits| offered("1 px 123 ", limits));
        let tree = sizes().engine(engine).syntax_tree("1 px 123 px 4 px").unwrap();
        assert!(tree.errors().len() == 1 && sizes().recognize(tree.repaired()).is_ok());
    }
}

#[test]
fn bytes_with_use_and_recovery() {
    spinney::grammar! {
        input [u8];
        use "macros/files/packet.abnf";
        pub packets -> usize ::= all:(packet b"/")* => { all.len() };
    }
    let one = b"\xff\x001\x80\xfeOk/";
    let broken = [&one[..], &one[..7], one].concat();
    for engine in scalable_engines() {
        let parser = packets().engine(engine);
        assert_eq!(parser.parse(&one.repeat(2000)[..]).unwrap(), 2000);
        heeds_limits(|limits| parser.limits(limits).parse(&one[..]));
        let found = parser.parse_recovering(&broken[..]);
        assert_eq!((found.value, found.errors.len()), (Some(3), 1), "{:?}", found.errors);
        let tree = parser.syntax_tree(&broken[..]).unwrap();
        assert_eq!(Vec::from_iter(tree.leaves().flat_map(|it| it.bytes().to_vec())), broken);
        assert!(parser.parse(&one[..4]).unwrap_err().is_incomplete());
        assert_eq!(parser.parse_prefix(&broken[..]).unwrap(), (1, 8));
    }
}

#[test]
fn longest_match_with_combinators_and_recovery() {
    let sign = term("<") | term("<<") | term("=") | term("<=");
    let test = term("if").ignore_then(word_token("name", "[a-z]+")).then(sign.many1());
    let counted = test.then_ignore(regex("[0-9]+")).map(|(_, signs)| signs.len());
    let all = counted.then_ignore(term(";")).many().skip(" ").longest_match();
    for engine in scalable_engines() {
        let parser = all.engine(engine);
        assert_eq!(parser.parse(&"if iffy <<<= 1;".repeat(1000)).unwrap(), [2; 1000]);
        heeds_limits(|limits| parser.limits(limits).parse("if a < < 1;"));
        let found = parser.parse_recovering("if a <= 1 if b <<< 2;");
        assert_eq!((found.value, found.errors.len()), (Some(vec![1, 2]), 1));
    }
}

#[test]
fn a_loaded_grammar_keeps_its_lexer_among_combinators() {
    let quoted = |inner: TreeParser| term("{").ignore_then(inner.text()).then_ignore(term("}"));
    for engine in ENGINES {
        let parser = quoted(loaded("G.g4", QUERIES)).longest_match().engine(engine);
        assert_eq!(parser.parse("{select a<=b from t;}").unwrap(), "select a<=b from t;");
        assert!(parser.parse("{select from from t;}").is_err());
    }
    match quoted(parser(BLOCKS)).parse("{a = b\n}") {
        Ok(text) => assert_eq!(text, "a = b"),
        Err(error) => assert_eq!(error.kind(), ErrorKind::Grammar, "{error}"),
    }
}
