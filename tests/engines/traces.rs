//! Each engine tells of its own kinds of event, in the grammar's names.

use crate::common::{ENGINES, parser};
use spinney::EventKind::{self, *};
use spinney::{Engine, TreeParser};
use std::collections::HashSet;
use std::ops::Range;

/// The name and the span of each event of one kind.
pub fn events(
    parser: &TreeParser,
    engine: Engine,
    input: &str,
    kind: EventKind,
) -> Vec<(String, Range<usize>)> {
    let mut events = Vec::new();
    let traced = parser.engine(engine).trace(input, |event| {
        events.extend((event.kind() == kind).then(|| (event.name().to_owned(), event.span())));
    });
    traced.unwrap();
    events
}

/// Ambiguous and left-recursive, and a `call` looks like an `e` up to its end.
const GRAMMAR: &str = r#"
    s ::= e | call bang;
    bang ::= "!";
    call ::= "i" "+" e "?";
    e ::= e "+" e | "i" | "i" "?" ".";
"#;
const INPUT: &str = "i+i+i?.";

#[test]
fn each_engine_has_its_own_kinds_of_event() {
    let expected: [(Engine, &[EventKind]); 5] = [
        (Engine::Reference, &[Call, Curtail, Reuse, Shift, Complete, DeadEnd]),
        (Engine::Curtail, &[Call, Curtail, Reuse, Shift, Complete, DeadEnd]),
        (Engine::Stream, &[Call, Reuse, Shift, Complete, DeadEnd]),
        (Engine::Ascent, &[Call, Reuse, Shift, Complete, Split, DeadEnd]),
        (Engine::Glr, &[Shift, Complete, Split, Merge, DeadEnd]),
    ];
    let names = ["s", "call", "bang", "e", r#""i""#, r#""+""#, r#""?""#, r#""!""#, r#"".""#];
    for (engine, kinds) in expected {
        let mut seen = HashSet::new();
        let forest = parser(GRAMMAR).engine(engine).trace(INPUT, |event| {
            assert!(names.contains(&event.name()), "{engine:?}: {event}");
            assert!(INPUT.get(event.span()).is_some(), "{engine:?}: {event}");
            seen.insert(event.kind());
        });
        assert_eq!(forest.unwrap().count(), 2);
        assert_eq!(seen, kinds.iter().copied().collect(), "{engine:?}");
    }
}

#[test]
fn every_node_of_every_tree_was_shifted_or_completed() {
    let parser = parser(GRAMMAR);
    for engine in ENGINES {
        let done = [Shift, Complete].map(|kind| events(&parser, engine, INPUT, kind)).concat();
        let mut nodes: Vec<_> = parser.forest(INPUT).unwrap().trees().collect();
        while let Some(node) = nodes.pop() {
            let name = node.rule().or(node.terminal()).unwrap().to_owned();
            assert!(done.contains(&(name, node.span())), "{engine:?}: {node}");
            nodes.extend(node.children());
        }
    }
}

#[test]
fn the_fast_path_only_shifts_and_reduces() {
    let mut lines = Vec::new();
    let parser = parser(r#"sum ::= sum "+" one | one; one ::= "1";"#);
    parser.trace("1+1", |event| lines.push(event.to_string())).unwrap();
    let expected = [
        r#"shift "1" 0..1"#,
        "complete one 0..1",
        "complete sum 0..1",
        r#"shift "+" 1..2"#,
        r#"shift "1" 2..3"#,
        "complete one 2..3",
        "complete sum 0..3",
    ];
    assert_eq!(lines, expected);
}

#[test]
fn curtail_descends_once_where_reference_descends_for_each_position() {
    let parser = parser(r#"s ::= s "a" | "a";"#);
    let calls = |engine| events(&parser, engine, "aaaaa", Call).len();
    assert_eq!((calls(Engine::Curtail), calls(Engine::Reference)), (1, 7));
    assert_eq!(events(&parser, Engine::Curtail, "aaaaa", Curtail), [("s".to_owned(), 0..0)]);
}

#[test]
fn auto_leaves_glr_when_the_input_proves_densely_ambiguous() {
    let parser = parser(&format!(r#"e ::= e "+" e | "i" | {};"#, r#""z" "#.repeat(40)));
    assert_eq!(parser.auto_engine(), Engine::Glr);
    assert_eq!(events(&parser, Engine::Auto, "i+i+i", Restart), []);
    let input = format!("i{}", "+i".repeat(100));
    assert_eq!(events(&parser, Engine::Auto, &input, Restart), [("e".to_owned(), 0..0)]);
    let count = |engine| parser.engine(engine).forest(&*input).unwrap().count().to_string();
    // The hundredth Catalan number.
    let catalan = "896519947090131496687170070074100632420837521538745909320";
    assert_eq!([count(Engine::Auto), count(Engine::Glr)], [catalan; 2]);
}
