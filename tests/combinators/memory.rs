use spinney::{TextParser, empty, recursive, term};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

/// Matches `text` and gives 1. It holds a count of `alive` for as long as it lives.
fn counted(text: &str, alive: &Arc<()>) -> TextParser<usize> {
    let alive = Arc::clone(alive);
    term(text).map(move |_| Arc::strong_count(&alive).min(1))
}

fn add(left: &TextParser<usize>, right: TextParser<usize>) -> TextParser<usize> {
    left.then(right).map(|(a, b)| a + b)
}

fn living(alive: &Arc<()>) -> usize {
    Arc::strong_count(alive) - 1
}

#[test]
fn recursion_is_freed() {
    let alive = &Arc::new(());
    let parser = recursive(|this| add(&this, counted("a", alive)) | counted("b", alive)).many();
    assert_eq!(parser.parse("baab").unwrap(), [3, 1]);
    assert_eq!(living(alive), 2);
    drop(parser);
    assert_eq!(living(alive), 0);
}

#[test]
fn any_parser_of_a_mutual_recursion_may_outlive_the_others() {
    for (kept, input, count) in [(0, "xcba", 4), (1, "xcb", 3), (2, "xc", 2), (3, "xcbaa", 5)] {
        let (alive, mut parsers) = (&Arc::new(()), Vec::new());
        let mut aside = None;
        let a = recursive(|a| {
            aside = Some(add(&a, counted("a", alive)));
            let b = recursive(|b| {
                let c = recursive(|c| add(&(a | b | c), counted("c", alive)) | counted("x", alive));
                parsers.push(c.clone());
                add(&c, counted("b", alive))
            });
            parsers.insert(0, b.clone());
            add(&b, counted("a", alive))
        });
        parsers.insert(0, a);
        parsers.extend(aside);
        let survivor = parsers.swap_remove(kept);
        drop(parsers);
        assert_eq!(survivor.parse(input).unwrap(), count);
        drop(survivor);
        assert_eq!(living(alive), 0);
    }
}

#[test]
fn a_finished_parser_does_not_keep_those_that_use_it() {
    let (inner_alive, outer_alive) = (&Arc::new(()), &Arc::new(()));
    let mut inner = None;
    let outer = recursive(|outer| {
        let own = recursive(|this| add(&this, counted("a", inner_alive)) | empty().map(|()| 0));
        add(&outer, counted("b", outer_alive)) | inner.insert(own).clone()
    });
    assert_eq!(outer.parse("aab").unwrap(), 3);
    drop(outer);
    assert_eq!((living(inner_alive), living(outer_alive)), (1, 0));
    assert_eq!(inner.unwrap().parse("aa").unwrap(), 2);
    assert_eq!(living(inner_alive), 0);
}

#[test]
fn a_panic_in_an_action_leaks_nothing_and_spoils_nothing() {
    let alive = Arc::new(());
    let source = Arc::clone(&alive);
    let item = term("a").map(move |_| Arc::clone(&source))
        | term("!").map(|_| -> Arc<()> { panic!("bang") });
    let parser = item.many().then(item.many1().sep_by(term(",")).label("rest")).map(|_| ());
    assert!(catch_unwind(AssertUnwindSafe(|| parser.parse_first("aaa,aa!a"))).is_err());
    assert_eq!(living(&alive), 1);
    parser.parse_first("aaa,aa").unwrap();
}

#[test]
fn a_panic_in_a_definition_leaks_nothing() {
    let alive = &Arc::new(());
    let define = || {
        recursive(|outer| -> TextParser<usize> {
            let _inner = recursive(|inner| add(&inner, counted("a", alive)) | outer);
            panic!("bang")
        })
    };
    assert!(catch_unwind(define).is_err());
    assert_eq!(living(alive), 0);
}
