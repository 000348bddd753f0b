//! What values may borrow, and what may be passed as input.

use crate::support::ENGINES;
use spinney::{Parser, Rule, grammar};
use std::cell::{Cell, OnceCell};

enum Tok<'src> {
    Word(&'src str),
    Comma,
}

fn lex(source: &str) -> Vec<Tok<'_>> {
    source.split(' ').map(|word| if word == "," { Tok::Comma } else { Tok::Word(word) }).collect()
}

grammar! {
    input [Tok<'src>];
    word -> &'src str ::= [Tok::Word(w)] => { w };
    pub(self) words -> Vec<&'src str> ::= word ** [Tok::Comma];
}

grammar! { pub name -> &'input str ::= r"[a-z]+"; }

#[test]
fn a_value_borrows_the_source_and_outlives_the_tokens() {
    for parser in ENGINES.map(|engine| words().engine(engine)) {
        let source = String::from("a , b");
        let (only, first) = {
            let tokens = lex(&source);
            (parser.parse(&tokens).unwrap(), parser.parse_all(&tokens).unwrap().next())
        };
        assert_eq!([only, first.unwrap().unwrap()], [["a", "b"]; 2]);
        assert_eq!(parser.parse(&[Tok::Word("c")]).unwrap(), ["c"]);
    }
}

#[test]
fn one_parser_reads_inputs_made_later() {
    static NAME: Parser<dyn for<'i> Rule<&'i str, Value = &'i str>> = name();
    let parser = name();
    for length in 1..4 {
        let text = "a".repeat(length);
        assert_eq!(parser.parse(&text).unwrap(), text);
        assert_eq!(NAME.parse(&text.clone().into_boxed_str()).unwrap(), text);
        parser.recognize(&text).unwrap();
    }
}

struct Link<'a, T> {
    item: T,
    next: Option<&'a Link<'a, T>>,
}

/// Like real arenas, it is invariant in what it holds.
struct Arena<T>([OnceCell<T>; 4], Cell<usize>);

impl<T> Arena<T> {
    fn new() -> Self {
        Self(Default::default(), Cell::new(0))
    }

    fn add(&self, value: T) -> &T {
        self.0[self.1.replace(self.1.get() + 1)].get_or_init(|| value)
    }
}

#[test]
fn a_value_borrows_an_arena_and_outlives_the_text() {
    grammar! {
        state arena: &'a Arena<Link<'a, char>>;
        pub chain -> &'a Link<'a, char> ::= item:'a'..='z' next:chain? => { arena.add(Link { item, next }) };
    }
    for engine in ENGINES {
        let arena = Arena::new();
        let link = chain().engine(engine).parse_with(&String::from("ab"), &mut &arena).unwrap();
        assert_eq!((link.item, link.next.unwrap().item), ('a', 'b'));
    }
}

#[test]
fn a_value_borrows_both_an_arena_and_the_source() {
    grammar! {
        input [Tok<'src>];
        state arena: &'a Arena<Link<'a, &'src str>>;
        pub chain -> &'a Link<'a, &'src str> ::= [Tok::Word(item)] next:chain? => { arena.add(Link { item, next }) };
    }
    let (source, arena) = (String::from("a b"), Arena::new());
    let link = chain().parse_with(&lex(&source), &mut &arena).unwrap();
    assert_eq!((link.item, link.next.unwrap().item), ("a", "b"));
}

#[test]
fn the_state_may_keep_parts_of_the_input() {
    grammar! {
        state seen: Vec<&'input str>;
        item ::= w:r"[a-z]+" => { seen.push(w) };
        pub items ::= item ** ",";
    }
    let (text, mut seen) = (String::from("a,b"), Vec::new());
    items().parse_with(&text, &mut seen).unwrap();
    assert_eq!(seen, ["a", "b"]);
}

#[test]
fn lifetimes_may_be_left_out() {
    grammar! {
        input [Tok<'_>];
        state total: &mut usize;
        pub length ::= [Tok::Word(w)] => { **total += w.len() };
    }
    let mut total = 0;
    length().parse_with(&lex("abc"), &mut &mut total).unwrap();
    assert_eq!(total, 3);
}
