//! Each kind of item, and its value.

use crate::support::{error, value};
use spinney::grammar;

#[test]
fn terminals_give_what_they_matched() {
    grammar! {
        #![deterministic]
        skip r" +";
        token number = r"[0-9]+";
        pub all -> (&'input str, &str, (), &str, &str, char, char)
            ::= a:"if" b:"select"i c:"" d:r"[a-z]+" e:number f:'é' g:'α'..='ω'
                => { (a, b, c, d, e, f, g) };
    }
    assert_eq!(value!(all(), "if SeLeCt abc 12 é λ"), ("if", "SeLeCt", (), "abc", "12", 'é', 'λ'));
}

#[test]
fn repetitions_give_options_and_vectors() {
    grammar! {
        #![deterministic]
        pub optional -> Option<char> ::= 'a'?;
        pub star -> Vec<char> ::= 'a'..='z'*;
        pub plus -> Vec<char> ::= 'a'..='z'+;
        pub separated -> Vec<char> ::= 'a'..='z' ** ",";
        pub at_least_one -> Vec<char> ::= 'a'..='z' ++ ",";
        pub nested -> Vec<Vec<Option<char>>> ::= ("[" 'a'? ++ "," "]")*;
    }
    assert_eq!((value!(optional(), ""), value!(optional(), "a")), (None, Some('a')));
    assert_eq!((value!(star(), ""), value!(star(), "abc")), (vec![], vec!['a', 'b', 'c']));
    assert_eq!(value!(plus(), "ab"), ['a', 'b']);
    assert_eq!((value!(separated(), ""), value!(separated(), "a,b")), (vec![], vec!['a', 'b']));
    assert_eq!(value!(at_least_one(), "a,b"), ['a', 'b']);
    assert_eq!(value!(nested(), "[a,][]"), [vec![Some('a'), None], vec![None]]);
    assert_eq!(error!(plus(), "").expected(), ["'a'..='z'"]);
    assert_eq!(error!(at_least_one(), "").span(), 0..0);
    assert_eq!(error!(separated(), "a,").span(), 2..2);
}

#[test]
fn default_values() {
    grammar! {
        digit -> u32 ::= d:'0'..='9' => { d.to_digit(10).unwrap() };
        pub only_literal -> &str ::= "a";
        pub only_item -> u32 ::= "(" digit ')' "x"i;
        pub several -> (u32, &str, char) ::= digit "," r"[a-z]+" ';' 'A'..='Z';
        pub none -> () ::= "a" "b";
        pub guarded -> &str ::= "a" !"b";
        pub untyped ::= digit digit;
        pub grouped -> Vec<(u32, u32)> ::= (digit ":" digit | "<" digit digit ">")*;
    }
    assert_eq!(value!(only_literal(), "a"), "a");
    assert_eq!(value!(only_item(), "(7)X"), 7);
    assert_eq!(value!(several(), "1,ab;Q"), (1, "ab", 'Q'));
    assert_eq!(value!(guarded(), "a"), "a");
    assert_eq!(value!(grouped(), "1:2<34>"), [(1, 2), (3, 4)]);
    let ((), ()) = (value!(none(), "ab"), value!(untyped(), "12"));
}

#[test]
fn an_unused_item_needs_no_type() {
    grammar! {
        one -> u8 ::= "1" => { 1 };
        pub mixed -> u8 ::= (one | "a" | 'b' one)* ";" n:one => { n };
        pub covered -> &str ::= $(one | "a")+;
        pub untyped ::= (one | "a")?;
        pub discarded -> u8 ::= _:(one | "a") => { 2 };
    }
    assert_eq!(value!(mixed(), "1ab1;1"), 1);
    assert_eq!(value!(covered(), "1a"), "1a");
    assert_eq!(value!(discarded(), "a"), 2);
    value!(untyped(), "a");
}

#[test]
fn repetition_binds_tightest_then_dollar_then_names() {
    grammar! {
        pub word -> String ::= text:$'a'..='z'+ mut marks:'!'* => { marks.push('.'); format!("{text}{marks:?}") };
    }
    assert_eq!(value!(word(), "ab!"), "ab['!', '.']");
}

#[test]
fn rules_take_parameters() {
    grammar! {
        #![deterministic]
        skip r" +";
        number -> u32 ::= n:r"[0-9]+" =>? { n.parse() };
        list<X> -> Vec<X> ::= "[" xs:X ** "," "]" => { xs };
        pair<A, B> -> (A, B) ::= A ":" B;
        or_default<X> -> X ::= X | "_" => { X::default() };
        chain<X> -> Vec<X> ::= x:X => { vec![x] } | mut xs:chain<X> "&" x:X => { xs.push(x); xs };
        pub table -> Vec<(&str, Vec<u32>)> ::= list<pair<r"[a-z]+", list<or_default<number>>>>;
        pub letters -> Vec<Option<char>> ::= chain<('a'?)>;
        pub words -> Vec<&str> ::= list<or_default<"w">>;
    }
    assert_eq!(value!(table(), "[a: [1, _], b: []]"), [("a", vec![1, 0]), ("b", vec![])]);
    assert_eq!(value!(letters(), "a & & a"), [Some('a'), None, Some('a')]);
    assert_eq!(value!(words(), "[w, _]"), ["w", ""]);
}

#[test]
fn spans_leave_out_skipped_text() {
    type Span = std::ops::Range<usize>;
    grammar! {
        #![deterministic]
        skip r"\s+";
        nothing -> Span ::= s:@ "" => { s };
        word -> Span ::= r"[a-zé]+" "!"? s:@ => { s };
        pub line -> [Span; 4] ::= s:@ a:nothing w:word b:nothing => { [s, a, w, b] };
        pub blank -> Span ::= s:@ => { s };
        pub text -> &str ::= "<" $("a"* "b"?) ">";
    }
    assert_eq!(value!(line(), "  é  "), [2..4, 2..2, 2..4, 6..6]);
    assert_eq!(value!(line(), "a ! "), [0..3, 0..0, 0..3, 4..4]);
    assert_eq!(value!(blank(), "  "), 2..2);
    assert_eq!(value!(text(), "<  a a  >"), "a a");
    assert_eq!(value!(text(), "<  >"), "");
}

#[test]
fn values_need_no_trait() {
    struct Opaque(u32);
    grammar! {
        pub sum -> Opaque ::= "1" => { Opaque(1) } | a:sum "-" b:sum => { Opaque(a.0 * 2 + b.0) };
        pub function -> Box<dyn Fn(&str) -> usize + 'input>
            ::= w:r"[a-z]+" => { Box::new(move |other| other.len() + w.len()) };
    }
    let sums = sum().parse_all("1-1-1").unwrap().map(|sum| sum.unwrap().0);
    assert_eq!(sums.collect::<Vec<_>>(), [7, 5]);
    assert_eq!(function().parse("abc").unwrap()("de"), 5);
}
