//! A grammar of characters gets its verdict, count and first tree without a chart.

use crate::agreement::described;
use crate::common::generate::{Notation, sample};
use crate::common::{is_limit, parser, steps_needed};
use crate::seeded::for_all;
use spinney::{Engine, ErrorKind, Grammar, Limits, TreeParser};

/// White space belongs to either neighbour, as in RFC 8259; `more` recurs on the right.
const VALUES: &str = r#"
text = ws value ws
value = number / string / ws "[" ws [value more] ws "]" ws
more = ws ["," ws value more]
number = ["-"] 1*DIGIT ["." 1*3DIGIT] / %s"nil"
string = %x22 *(%x20-21 / %x23-5B / %x5D-10FFFF / "\" %x22) %x22
ws = *(SP / LF)
"#;

fn values() -> TreeParser {
    Grammar::from_abnf(VALUES).unwrap().parser()
}

fn assert_like_the_engines(parser: &TreeParser, input: &str, grammar: &str) {
    let [auto, general] = [Engine::Auto, Engine::Curtail].map(|engine| {
        let parser = parser.engine(engine);
        let forest = parser
            .forest(input)
            .map(|forest| (forest.count(), Vec::from_iter(forest.trees().take(3))));
        let trees = [parser.parse_first(input), parser.parse(input)];
        (
            forest.map_err(|error| described(&error)),
            trees.map(|tree| tree.map_err(|error| described(&error))),
        )
    });
    assert!(auto == general, "{input:?} with\n{grammar}\n{auto:?}\n{general:?}");
}

#[test]
fn sentences_and_their_beginnings() {
    let parser = values();
    for sentence in parser.random_sentences(1).take(100) {
        let sentence = format!("[ {0},{0} , [{0}]]", sentence.unwrap());
        assert_like_the_engines(&parser, &sentence, VALUES);
        for cut in [sentence.len() / 3, sentence.len() / 2] {
            let start = &sentence[..sentence.floor_char_boundary(cut)];
            assert_like_the_engines(&parser, start, VALUES);
            assert_like_the_engines(&parser, &format!("{start}ni\t"), VALUES);
        }
    }
}

#[test]
fn long_sentences_of_random_grammars() {
    for_all(300, |dice| {
        let notation = *dice.pick(&[Notation::Plain, Notation::Extended]);
        let mut model = sample(dice, notation).model;
        model.skips = false;
        let Ok(grammar) = Grammar::from_bnf(&model.to_string()) else { return };
        let parser = grammar.parser();
        let sentences = parser.limits(Limits::none().steps(3_000_000)).random_sentences(1);
        for sentence in
            sentences.take(12).flatten().filter(|text| (20..60).contains(&text.len())).take(2)
        {
            assert_like_the_engines(&parser, &sentence, &model.to_string());
        }
    });
}

#[test]
fn memory_is_a_few_bytes_for_each_byte() {
    let item = "\n  [ \"some text to be read\", -12.5, nil ],";
    let input = format!("[{}1]", item.repeat(2000));
    let within = |bytes_each| values().limits(Limits::none().memory(bytes_each * input.len()));
    assert!(is_limit(&within(30).engine(Engine::Curtail).recognize(&*input)));
    within(2).recognize(&*input).unwrap();
    assert!(within(2).forest(&*input).unwrap().try_count().unwrap().to_u64().is_none());
    assert_eq!(within(30).parse_first(&*input).unwrap().text(), input);

    let error = within(2).recognize(&input[..input.len() - 1]).unwrap_err();
    assert_eq!((error.kind(), error.span().start), (ErrorKind::Syntax, input.len() - 1));
}

#[test]
fn long_and_deep_values_take_linear_time() {
    let shapes: [fn(usize) -> String; 2] =
        [|n| format!("[{}1]", "1 ,".repeat(n)), |n| "[".repeat(n) + &"]".repeat(n)];
    for shape in shapes {
        let steps = |n| {
            let parser = values();
            steps_needed(|limits| parser.limits(limits).parse_first(&*shape(n)))
        };
        assert!(steps(3000) < 11 * steps(300));
        assert_eq!(
            values().parse_first(&*shape(50_000)).unwrap().span().len(),
            shape(50_000).len()
        );
    }
    assert_eq!(values().forest(&*shapes[1](100_000)).unwrap().count(), 1);
}

#[test]
fn an_error_inside_a_terminal_lists_what_the_calls_before_it_expect() {
    let parser = parser(r#"s ::= "a" t "b" | t "ab" | "a"; t ::= "é" s | "";"#);
    let error = parser.recognize("éaaab").unwrap_err();
    assert_eq!(error.span(), 3..4);
    assert_eq!(error.expected(), [r#""ab""#, r#""b""#, r#""é""#]);
}
