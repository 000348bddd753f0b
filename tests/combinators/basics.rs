use crate::support::{ENGINES, trees, values, word};
use spinney::{
    Engine, ErrorKind, Limits, Rule, TextParser, empty, fail, pure, pure_with, recursive,
    recursive_borrowed, regex, term, token,
};
use std::error::Error;
use std::sync::{Arc, Mutex};

fn calculator() -> TextParser<i64> {
    let number = token("number", "[0-9]+").try_map(|digits| digits.parse());
    recursive(|sum| {
        let atom = number | term("(").ignore_then(sum.clone()).then_ignore(term(")"));
        let product = recursive(|product| {
            product.then_ignore(term("*")).then(atom.clone()).map(|(a, b)| a * b) | atom
        });
        sum.then_ignore(term("-")).then(product.clone()).map(|(a, b)| a - b) | product
    })
    .skip(r"\s+")
}

#[test]
fn a_calculator_works_on_every_engine_and_takes_the_fast_path() {
    assert_eq!(calculator().auto_engine(), Engine::Ascent);
    for engine in ENGINES {
        let parser = calculator().engine(engine);
        assert_eq!(parser.parse(" 20 - 2 * (4 - 1) - 3 ").unwrap(), 11);
        let error = parser.parse("1 - * 2").unwrap_err();
        assert_eq!(error.to_string(), r#"1:5: expected "(" or number, found "*""#);
        let error = parser.parse("1 -  99999999999999999999 ").unwrap_err();
        assert_eq!((error.kind(), error.span()), (ErrorKind::Action, 5..25));
        assert!(error.source().unwrap().is::<std::num::ParseIntError>());
        assert_eq!(parser.parse("99999999999999999999 -").unwrap_err().kind(), ErrorKind::Syntax);
        assert_eq!(parser.prefixes("1 - 2 -").unwrap(), [1, 5]);
    }
}

#[test]
fn options_that_need_writing_out_keep_the_fast_path() {
    let (a, b, c) = (term("a"), term("b"), term("c"));
    let parser = a.optional().then(b.clone()).then(b.clone()) | c.optional().then(b).then(c);
    assert_eq!(parser.auto_engine(), Engine::Ascent);
    assert_eq!(parser.parse("bc").unwrap(), ((None, "b"), "c"));
    assert_eq!(parser.parse("abb").unwrap(), ((Some("a"), "b"), "b"));
}

#[test]
fn leaves() {
    assert_eq!(values(&empty(), ""), [()]);
    assert_eq!(values(&empty(), "a"), []);
    assert_eq!(values(&pure(7), ""), [7]);
    assert_eq!(values(&fail::<u8>(), ""), []);
    assert_eq!(values(&(term("a") | term("")), ""), [""]);
    assert_eq!(values(&recursive(|this: TextParser<u8>| this), ""), []);
    assert_eq!(values(&recursive(|this: TextParser<u8>| this.label("s") | pure(1)), ""), [1]);
}

#[test]
fn repetitions() {
    for engine in ENGINES {
        let item = regex("[a-z]").engine(engine);
        assert_eq!(values(&item.many(), ""), [[""; 0]]);
        assert_eq!(values(&item.many(), "abc"), [["a", "b", "c"]]);
        assert!(values(&item.many1(), "").is_empty());
        assert_eq!(values(&item.sep_by(term(",")), ""), [[""; 0]]);
        assert_eq!(values(&item.sep_by1(term(",") | term(";")), "a,b;c"), [["a", "b", "c"]]);
        assert!(values(&item.sep_by(term(",")), "a,").is_empty());
        let rows = item.many1().sep_by(term(","));
        assert_eq!(values(&rows, "ab,c"), [[vec!["a", "b"], vec!["c"]]]);
        assert_eq!(values(&empty().engine(engine).many(), ""), [[(); 0]]);
        assert_eq!(values(&item.optional().many(), "ab"), [[Some("a"), Some("b")]]);
    }
}

#[test]
fn values_need_no_clone() {
    #[derive(Debug, PartialEq)]
    struct Unique(usize);
    let parser = term("a").map(|a| Unique(a.len())) | pure_with(|| Unique(0));
    let both = values(&parser.then(parser.clone()), "a");
    assert_eq!(both, [(Unique(1), Unique(0)), (Unique(0), Unique(1))]);
}

#[test]
fn values_borrow_the_input_and_outlive_the_parser() {
    #[derive(Debug, PartialEq)]
    enum Sexp<'i> {
        Atom(&'i str),
        List(&'i str, Vec<Sexp<'i>>),
    }
    type SexpRule = dyn for<'i> Rule<&'i str, Value = Sexp<'i>>;
    let parser = recursive_borrowed::<SexpRule>(|this| {
        let list = term("(").ignore_then(this.many()).then_ignore(term(")"));
        regex(r"\w+").map_borrowed::<SexpRule>(|name, _| Sexp::Atom(name))
            | list.map_borrowed::<SexpRule>(|items, text| Sexp::List(text, items))
    });
    let input = String::from(" (a ( ) ) ");
    let value = parser.skip(" ").parse(&input).unwrap();
    drop(parser);
    assert_eq!(value, Sexp::List("(a ( ) )", vec![Sexp::Atom("a"), Sexp::List("( )", vec![])]));
}

#[test]
fn spans_have_no_skipped_text_and_empty_ones_lie_after_it() {
    let span = term("a").many().map_with_span(|_, span| span);
    let parser = span.then_ignore(term(",")).then(span.clone()).skip(" +");
    for engine in ENGINES {
        assert_eq!(parser.engine(engine).parse(" a a , ").unwrap(), (1..4, 7..7));
        assert_eq!(parser.engine(engine).parse("  , a ").unwrap(), (2..2, 4..5));
    }
}

#[test]
fn actions_run_children_first_left_to_right_and_once() {
    let log = Arc::new(Mutex::new(String::new()));
    let logged = |parser: TextParser<()>, mark| {
        let log = Arc::clone(&log);
        parser.map(move |()| log.lock().unwrap().push(mark))
    };
    let leaf = |mark: char| logged(term(mark).map(|_| ()), mark);
    let list = logged(leaf('a').sep_by(leaf(',')).map(drop), 'L');
    let parser =
        list.ignore_then(leaf('x')) | list.ignore_then(logged(empty(), 'E')).then_ignore(leaf('b'));
    for engine in ENGINES {
        logged(parser.clone(), 'S').engine(engine).parse("a,ab").unwrap();
        parser.engine(engine).recognize("a,ab").unwrap();
        assert_eq!(std::mem::take(&mut *log.lock().unwrap()), "a,aLEbS");
    }
}

#[test]
fn only_labels_show_and_they_may_repeat() {
    let item = regex("[0-9]").label("item") | term("x").then(term("y")).text().label("item");
    let list = item.sep_by(term(","));
    assert_eq!(trees(&list.label("list"), "1,xy"), [r#"(list (item "1") "," (item "x" "y"))"#]);
    assert_eq!(trees(&term("a").many(), "aa"), [r#"("a" "a")"#]);
    let error = (word("a") | word("a")).label("twice").parse("a").unwrap_err();
    assert!(error.to_string().contains("ambiguous `twice`"), "{error}");
}

#[test]
fn a_tree_of_the_forest_can_be_evaluated() {
    let parser = (term("a") | term("aa")).many();
    let forest = parser.forest("aaa").unwrap();
    let each: Vec<_> = forest.trees().map(|tree| parser.evaluate("aaa", &tree).unwrap()).collect();
    assert_eq!(each, [vec!["aa", "a"], vec!["a", "aa"], vec!["a", "a", "a"]]);
}

#[test]
fn a_faulty_regex_is_an_error_of_every_call() {
    let faults = [
        (regex("a*"), r#"r"a*": this regex can match the empty string; write `r"a+"`"#),
        (regex("("), r#"r"(": bad regex"#),
        (term("a").skip(" *"), r#"r" *": this regex can match the empty string"#),
    ];
    for (faulty, message) in faults {
        let parser = term("a") | faulty;
        let errors = [
            parser.parse("a").err(),
            parser.recognize("a").err(),
            parser.prefixes("a").err(),
            parser.forest("a").err(),
            parser.parse_all("a").err(),
        ];
        for error in errors.map(Option::unwrap) {
            assert_eq!(error.kind(), ErrorKind::Grammar);
            assert!(error.to_string().starts_with(message), "{error}");
        }
    }
}

#[test]
fn a_parser_that_ran_too_early_works_later() {
    let parser = recursive(|this| {
        let parser = this.then_ignore(term("a")) | empty();
        assert_eq!(parser.parse("a").unwrap_err().kind(), ErrorKind::Grammar);
        assert_eq!(this.parse("a").unwrap_err().kind(), ErrorKind::Grammar);
        parser
    });
    parser.parse("aa").unwrap();
}

#[test]
fn limits_carry_over() {
    let parser = term("a").limits(Limits::default().steps(1000)).many();
    assert_eq!(parser.parse(&"a".repeat(100_000)).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn threads_share_a_parser_from_its_first_use() {
    let parser = &calculator();
    std::thread::scope(|scope| {
        for n in 0..4 {
            scope.spawn(move || assert_eq!(parser.parse(&format!("{n} * 2")).unwrap(), n * 2));
        }
    });
}

#[test]
fn types_are_inferred() {
    type Pair = dyn for<'i> Rule<&'i str, Value = (&'i str, u8)>;
    fn pair() -> spinney::Parser<Pair> {
        term("a").then(pure(1))
    }
    fn right<T: 'static>(inner: TextParser<T>) -> TextParser<T> {
        term("a").ignore_then(inner)
    }
    assert_eq!(right(pair().map(|(a, n)| a.repeat(n.into()))).parse("aa").unwrap(), "a");
    let left = recursive(|this| this.then_ignore(term("a")).map(|n| n + 1) | pure(0));
    let right = recursive(|this| pure(0) | term("a").ignore_then(this).map(|n| n + 1));
    let bare = recursive(|this| term("a").ignore_then(this) | fail() | pure(3));
    for parser in [left, right, bare] {
        assert_eq!(parser.parse("aaa").unwrap(), 3);
    }
    let length = pure(|a: &str| a.len()).apply(regex("a+"));
    assert_eq!(length.parse("aa").unwrap(), 2);
}
