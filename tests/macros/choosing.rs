//! Precedence, the order of trees, and the methods of `Parser`.

use crate::support::{agreed, error, value, values};
use spinney::{Engine, Error, ErrorKind, grammar};

grammar! {
    skip r"\s+";
    token number = r"[0-9]+";

    /// An integer expression.
    pub expr -> i64
        ::= n:number =>? { n.parse() }
          | "(" expr ")"
          > #[right] a:expr "^" b:expr => { a.pow(b as u32) }
          > "-" e:expr => { -e }
          > #[left] a:expr "*" b:expr => { a * b }
                  | a:expr "/" b:expr => { a / b }
          > #[left] a:expr "+" b:expr => { a + b }
                  | a:expr "-" b:expr => { a - b };
}

grammar! {
    pub(crate) pairs -> String ::= a:pairs b:pairs => { format!("({a}{b})") } | c:'a'..='z' => { c.into() };
}

#[test]
fn the_calculator() {
    assert_eq!(expr().auto_engine(), Engine::Ascent);
    for (text, result) in
        [("2 * (3 + 4)", 14), ("-2 ^ 2", -4), ("2^3^2", 512), ("2 ^ --3", 8), ("9-3-1", 5)]
    {
        assert_eq!(value!(expr(), text), result, "{text}");
    }
    let error = error!(expr(), "2 + * 3");
    assert_eq!(error.to_string(), r#"1:5: expected "(", "-" or number, found "*""#);
    assert_eq!((error.kind(), error.span()), (ErrorKind::Syntax, 4..5));
}

#[test]
fn operators_of_every_shape() {
    grammar! {
        skip r" +";
        pub e -> String
            ::= c:'a'..='z' => { c.into() }
              > a:e "!" => { format!("({a}!)") }
              > #[left] a:e b:e => { format!("({a} {b})") }
              > "-" a:e => { format!("(-{a})") }
              > #[left] a:e "-" b:e => { format!("({a}-{b})") }
              > #[nonassoc] a:e "<" b:e => { format!("({a}<{b})") }
              > #[right] a:e "?" b:e ":" c:e => { format!("({a}?{b}:{c})") }
              > a:e "&" b:e => { format!("({a}&{b})") };
    }
    assert_eq!(value!(e(), "f x y! - z"), "(((f x) (y!))-z)");
    assert_eq!(value!(e(), "a ? b : c < d ? e : f"), "(a?b:((c<d)?e:f))");
    assert_eq!(error!(e(), "a < b < c").kind(), ErrorKind::Syntax);
    assert_eq!(values!(e(), "a & b & c"), ["((a&b)&c)", "(a&(b&c))"]);
}

#[test]
fn trees_come_in_order_and_none_is_picked_silently() {
    assert_eq!(values!(pairs(), "abc"), ["((ab)c)", "(a(bc))"]);
    assert_eq!(agreed(|engine| pairs().engine(engine).parse_first("abcd")).unwrap(), "(((ab)c)d)");
    let error = error!(pairs(), "abcd");
    assert_eq!((error.kind(), error.span().len()), (ErrorKind::Ambiguous, 3));
    let count =
        agreed(|engine| pairs().engine(engine).forest("abcde").unwrap().count().to_string());
    assert_eq!(count, "14");
}

#[test]
fn first_keeps_one_reading() {
    grammar! {
        #[first]
        pub s -> String ::= a:s b:s => { format!("({a}{b})") } | "a" => { "1".into() } | "a" => { "2".into() };
    }
    assert_eq!(value!(s(), "aaa"), "((11)1)");
}

#[test]
fn any_context_free_grammar_is_legal() {
    grammar! {
        pub indirect -> u8 ::= n:other "a" => { n + 1 } | "" => { 0 };
        other -> u8 ::= indirect "b";
        pub hidden -> u8 ::= "x"? n:hidden "a" => { n + 1 } | "b" => { 0 };
        pub cycle -> u8 ::= n:cycle => { n + 1 } | "a" => { 0 };
    }
    assert_eq!((value!(indirect(), "baba"), value!(hidden(), "baa")), (2, 2));
    assert_eq!(values!(cycle(), "a"), [0]);
    assert_eq!(error!(cycle(), "a").kind(), ErrorKind::Ambiguous);
    assert_eq!(cycle().forest("a").unwrap().count().to_string(), "infinite");
}

#[test]
fn the_fast_path_covers_lr1_beyond_lalr1() {
    grammar! {
        #![deterministic]
        pub s -> char ::= "a" x "c" | "a" y "d" | "b" x "d" | "b" y "c";
        x -> char ::= "e" => { 'x' };
        y -> char ::= "e" => { 'y' };
    }
    assert_eq!(["aec", "aed", "bed", "bec"].map(|text| value!(s(), text)), ['x', 'y', 'x', 'y']);
}

#[test]
fn each_visible_rule_takes_the_fast_path_if_it_can() {
    grammar! {
        pub phrase -> Vec<u32> ::= number+ | "-" phrase;
        pub number -> u32 ::= d:$'0'..='9'+ =>? { d.parse() };
        pub list -> Vec<u32> ::= number ** ",";
    }
    assert_ne!(phrase().auto_engine(), Engine::Ascent);
    assert_eq!([number().auto_engine(), list().auto_engine()], [Engine::Ascent; 2]);
    assert_eq!(values!(phrase(), "-12"), [vec![12], vec![1, 2]]);
    assert_eq!((value!(number(), "12"), value!(list(), "12,3")), (12, vec![12, 3]));
}

#[test]
fn results_do_not_borrow_the_parser() -> Result<(), Error> {
    let all = expr().parse_all("1 + 2")?;
    let forest = expr().forest("1 + 2")?;
    assert_eq!(all.collect::<Result<Vec<_>, _>>()?, [3]);
    assert_eq!(forest.trees().next().unwrap().to_string(), r#"(expr (expr "1") "+" (expr "2"))"#);
    assert_eq!(expr().prefixes("1 + 2 +")?, [1, 5]);
    Ok(())
}

#[test]
fn parsers_and_errors_cross_threads() {
    fn shareable<T: Send + Sync + 'static>(value: T) -> T {
        value
    }
    grammar! { pub local -> std::rc::Rc<str> ::= a:"a" => { a.into() }; }
    assert_eq!(shareable(shareable(local()).parse("b").unwrap_err()).span(), 0..1);
}
