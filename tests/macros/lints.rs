//! Expansions under strict lints. A lint that fires fails the build, or the run of clippy.
#![forbid(unsafe_code)]
#![deny(warnings, clippy::pedantic, clippy::nursery, rust_2018_idioms)]
#![deny(unused_qualifications, unused_results, unused_lifetimes, trivial_casts)]

use crate::support::value;
use spinney::grammar;

#[derive(Debug, PartialEq)]
enum Ast<'a> {
    Name(&'a str),
    Number(u8),
    Call(Box<Self>, Vec<Self>),
    Nothing,
}

grammar! {
    skip r"\s+";
    #[word] token name = r"[a-z]+";

    /// A call.
    pub(self) call -> Ast<'input>
        ::= n:name => { Ast::Name(n) }
          | n:r"[0-9]+" =>? { Ok(Ast::Number(n.parse()?)) }
          | "#" n:byte => { Ast::Number(n) }
          | "nil"i s:@ _unused:mark? => { assert!(!s.is_empty()); Ast::Nothing }
          | "[" call "]"
          > f:call arguments:list<call> => { Ast::Call(Box::new(f), arguments) };
    byte -> u8
        ::= n:$'0'..='9' =>? { n.parse() }
          | "!" =>? { Err("no") }
          | "?" n:name =>? { if n.is_empty() { return Err("empty"); } Ok(u8::try_from(n.len())?) };
    mark ::= "'" => {} | "`" | "^" c:'a'..='z' => { assert_ne!(c, 'q'); };
    list<X> -> Vec<X> ::= "(" X ** "," ")";
    pub(self) ambiguous -> (Option<char>, Vec<(char, &str)>) ::= 'a'? ('a'..='z' name)*;
}

grammar! {
    input [Ast<'src>];
    state total: u32;
    pub(self) names -> Vec<&'src str> ::= name ** [Ast::Nothing];
    name -> &'src str
        ::= [Ast::Name(n) if !n.is_empty()] => { n }
          | whole:[Ast::Number(n)] =>? { *total += u32::from(*n); Err(format!("{whole:?}")) };
}

#[test]
fn strict_lints_leave_the_parsers_working() {
    assert_eq!(value!(call(), "f(#1)"), Ast::Call(Box::new(Ast::Name("f")), vec![Ast::Number(1)]));
    assert_eq!(value!(ambiguous(), "a"), (Some('a'), vec![]));
    assert_eq!(names().parse_with(&[Ast::Name("x")], &mut 0).unwrap(), ["x"]);
}
