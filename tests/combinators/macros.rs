//! Rules of `grammar!` among combinators.

use crate::support::{ENGINES, on_small_stack, trees, values};
use spinney::{Engine, ErrorKind, TextParser, recursive, term};

spinney::grammar! {
    skip r" +";
    token number = r"[0-9]+";

    pub(self) sum -> u8
        ::= n:number =>? { n.parse() }
          | "(" sum ")"
          > #[left] a:sum "+" b:sum => { a + b };

    pub(self) numbers -> (Vec<&'input str>, std::ops::Range<usize>)
        ::= all:number* span:@ => { (all, span) };
}

spinney::grammar! {
    skip r"_+";
    #[word] token name = r"[a-z]+";

    pub(self) path -> Vec<&'input str> ::= name ++ "." | "self" => { Vec::new() };
}

spinney::grammar! {
    pub(self) shape -> String ::= a:shape b:shape => { format!("({a}{b})") } | "a" => { "a".into() };
}

#[test]
fn two_grammars_keep_their_skips() {
    let parser = path().then_ignore(term("=")).then(sum()).sep_by(term(";"));
    for engine in ENGINES {
        let parser = parser.engine(engine);
        let pairs = parser.parse("_a_._b_= 1 + (2+3) ;self=4").unwrap();
        assert_eq!(pairs, [(vec!["a", "b"], 6), (vec![], 4)]);
        let error = parser.parse("a .b=1").unwrap_err();
        assert_eq!(error.to_string(), r#"1:2: expected "." or "=", found " ""#);
        let error = parser.parse("a= _1").unwrap_err();
        assert_eq!(error.to_string(), r#"1:4: expected "(" or number, found "_""#);
        let error = parser.parse("a=1;b= 2 + 300 ").unwrap_err();
        assert_eq!((error.kind(), error.span()), (ErrorKind::Action, 11..14));
    }
    assert_eq!(
        trees(&parser.label("all"), "a=1+2"),
        [r#"(all (path "a") "=" (sum (sum "1") "+" (sum "2")))"#]
    );
}

#[test]
fn deterministic_grammars_compose_into_one() {
    assert_eq!(sum().map(|n| n + 1).auto_engine(), Engine::Ascent);
    let pairs = path().then_ignore(term("=")).then(sum()).sep_by(term(";"));
    assert_eq!(pairs.auto_engine(), Engine::Ascent);
    assert_eq!(pairs.skip("\n").auto_engine(), Engine::Ascent);
}

#[test]
fn rules_of_one_grammar_share_a_parser_that_skips_alike() {
    let parser = sum().then_ignore(term(":")).then(numbers()).skip(" +");
    for engine in ENGINES {
        let parser = parser.engine(engine);
        assert_eq!(parser.parse(" 1 + 2 : 3 4 ").unwrap(), (3, (vec!["3", "4"], 9..12)));
        assert_eq!(parser.parse("1: ").unwrap(), (1, (vec![], 3..3)));
    }
}

#[test]
fn a_mapped_rule_is_the_rule() {
    for engine in ENGINES {
        let mapped = sum().map(|n| n).engine(engine);
        for input in ["", " ", " 1 + 2 ", "1 + 2 +", " (1 ", "1 2", " +"] {
            let shown = |error: spinney::Error| error.to_string();
            assert_eq!(mapped.parse(input).map_err(shown), sum().parse(input).map_err(shown));
            assert_eq!(mapped.prefixes(input).unwrap(), sum().prefixes(input).unwrap());
        }
        assert_eq!(values(&shape().map(|s| s).engine(engine), "aaaa"), values(&shape(), "aaaa"));
    }
}

#[test]
fn depth_on_both_sides_of_the_border() {
    on_small_stack(|| {
        let parser: TextParser<u8> =
            recursive(|this| term("[").ignore_then(this).then_ignore(term("]")) | sum());
        let [a, b, c, d] = ["[", "(", ")", "]"].map(|bracket| bracket.repeat(20_000));
        assert_eq!(parser.parse(&format!("{a}{b}7{c}{d}")).unwrap(), 7);
    });
}
