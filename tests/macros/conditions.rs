//! `!x`, `&x`, `x - y`, `#[when]`, `#[tight]` and `#[label]`.

use crate::support::{error, value, values};
use spinney::{Engine, ErrorKind, Limits, grammar};

#[test]
fn guards_look_for_any_regular_item() {
    grammar! {
        skip r" +";
        token name = r"[a-z]+";
        pub(self) rules -> Vec<(&'input str, Vec<&'input str>)> ::= (name "=" (!head name)*)*;
        head ::= name "=";
        pub(self) calls -> Vec<bool> ::= call*;
        call -> bool ::= &(name "(") name => { true } | name !"(" => { false } | "(" ")" => { false };
    }
    assert_eq!(
        value!(rules(), "a = b c d = e ="),
        [("a", vec!["b", "c"]), ("d", vec![]), ("e", vec![])]
    );
    assert_eq!(value!(calls(), "f () g"), [true, false, false]);
}

#[test]
fn the_fast_path_settles_conflicts_by_guards_and_exceptions() {
    grammar! {
        #![deterministic]
        #![longest_match]
        skip r" +";
        token name = r"[a-z]+";
        pub(self) s -> u32
            ::= n:(name - keyword) => { n.len() as u32 }
              | "if" a:s !tail => { 10 + a }
              | "if" a:s tail b:s => { 100 + a + b }
              | "[" a:s "]" &(";" | "else" | "elif") => { a };
        keyword ::= "if" | tail;
        tail ::= "else" | "elif";
        pub(self) ended -> u32 ::= s ";";
    }
    assert_eq!(value!(s(), "iffy"), 4);
    assert_eq!(value!(s(), "if if a elif bb"), 113);
    assert_eq!(value!(ended(), "[abc];"), 3);
    assert_eq!(error!(s(), "[abc]").kind(), ErrorKind::Syntax);
    assert_eq!(error!(s(), "else").kind(), ErrorKind::Syntax);
}

#[test]
fn an_exception_is_of_the_very_same_text_and_keeps_the_value() {
    grammar! {
        skip r" +";
        pub(self) list -> Vec<char> ::= all:'a'..='z'+ - ('a' 'b' | 'x'+) ";" => { all };
        pub(self) splits -> (&'input str, &'input str) ::= $'a'* - ('a' 'a') $'a'*;
    }
    assert_eq!(list().auto_engine(), Engine::Ascent);
    assert_eq!(value!(list(), "a b c;"), ['a', 'b', 'c']);
    assert_eq!(value!(list(), "a;"), ['a']);
    assert_eq!(error!(list(), "a b ;").kind(), ErrorKind::Syntax);
    assert_eq!(error!(list(), "xxx;").kind(), ErrorKind::Syntax);
    assert_eq!(values!(splits(), "aaa"), [("aaa", ""), ("a", "aa"), ("", "aaa")]);
}

fn is_month(text: &str) -> bool {
    text.parse().is_ok_and(|month: u8| (1..=12).contains(&month))
}

#[test]
fn when_settles_each_date_as_it_is_read() {
    grammar! {
        skip r" +";
        pub(self) dates -> Vec<(&'input str, &'input str)> ::= date*;
        date -> (&'input str, &'input str)
            ::= d:day "/" m:month => { (d, m) } | m:month "/" d:day => { (d, m) };
        #[when(is_month)] month -> &'input str ::= r"[0-9]+";
        #[when(|text| text.len() <= 2)] day -> &'input str ::= r"[0-9]+";
        pub(self) only -> &'input str ::= month ".";
    }
    assert_eq!(value!(dates(), "13 / 2  3/31"), [("13", "2"), ("31", "3")]);
    assert_eq!(values!(dates(), "1/2").len(), 2);
    assert_eq!(error!(dates(), "13/13").kind(), ErrorKind::Syntax);
    assert_eq!((only().auto_engine(), value!(only(), "12 .")), (Engine::Ascent, "12"));
    assert_eq!(error!(only(), "13.").kind(), ErrorKind::Syntax);
    let (many, linear) = ("13/2 3/31 ".repeat(2500), Limits::default().steps(5000 * 2000));
    assert_eq!(dates().limits(linear).parse(&many).unwrap().len(), 5000);
}

#[test]
fn conditions_work_on_elements() {
    grammar! {
        input [u32];
        pub(self) runs -> Vec<&'input [u32]> ::= run*;
        #[when(|run| run.iter().sum::<u32>() == 10)] run -> &'input [u32] ::= $[_]+;
        pub(self) single -> &'input [u32] ::= run;
        pub(self) others -> Vec<&'input u32> ::= (!([1] [2]) [_] - [0])*;
    }
    assert_eq!(value!(runs(), &[3, 7, 10, 1, 9]), [&[3, 7][..], &[10], &[1, 9]]);
    assert_eq!(value!(single(), &[4, 6]), [4, 6]);
    assert_eq!(error!(single(), &[4, 5]).kind(), ErrorKind::Syntax);
    assert_eq!(value!(others(), &[2, 1, 3]), [&2, &1, &3]);
    assert_eq!(error!(others(), &[3, 1, 2]).span().start, 1);
    assert_eq!(error!(others(), &[3, 0]).kind(), ErrorKind::Syntax);
}

#[test]
fn tight_allows_only_tighter_levels() {
    grammar! {
        #![deterministic]
        skip r" +";
        pub(self) e -> String
            ::= n:r"[0-9]" => { n.to_owned() }
              | "(" e ")"
              > #[left] a:e "+" b:e => { format!("({a}+{b})") }
              > #[nonassoc] a:e "between" b:#[tight] e "and" c:e => { format!("({b}<{a}<{c})") }
              > "not" a:e => { format!("!{a}") }
              > #[left] a:e "and" b:e => { format!("({a}&{b})") };
    }
    assert_eq!(value!(e(), "0 between 1 + 2 and 3 and 4"), "(((1+2)<0<3)&4)");
    assert_eq!(value!(e(), "0 between (1 and 2) and 3"), "((1&2)<0<3)");
    assert_eq!(error!(e(), "0 between not 1 and 2").span().start, 10);
}

#[test]
fn a_label_stands_for_the_terminals_that_start_it() {
    grammar! {
        skip r" +";
        #[label("a name")] token name = r"[a-z]+";
        pub(self) statement ::= "let" name "=" e? ";";
        #[label("an expression")] e ::= name | "(" e ")" > #[left] e "+" e;
    }
    assert_eq!(error!(statement(), "let =").expected(), ["a name"]);
    assert_eq!(error!(statement(), "let a = )").expected(), ["\";\"", "an expression"]);
    assert_eq!(error!(statement(), "let a = b +").expected(), ["an expression"]);
    assert_eq!(error!(statement(), "let a = (b").expected(), ["\")\"", "\"+\""]);
}

#[test]
fn new_words_are_keywords_only_in_their_place() {
    grammar! {
        pub(self) layout -> &'input str ::= $(nested then);
        nested ::= "(" nested? ")";
        then ::= "!";
    }
    assert_eq!(value!(layout(), "(())!"), "(())!");
}
