//! Where the macro may stand, and which names may stand around it.

use crate::support::{error, value};
use spinney::grammar;

mod outer {
    pub mod inner {
        spinney::grammar! {
            /// Seen everywhere.
            pub everywhere -> &str ::= helper;
            pub(super) parent -> &str ::= helper;
            pub(in crate::placement) ancestor -> &str ::= helper;
            helper -> &str ::= "a";
        }
        spinney::grammar! {
            pub(crate) second -> &str ::= helper;
            #[cfg(any())]
            pub absent -> &str ::= helper;
            helper -> &str ::= "b";
        }

        /// Rules that are not visible take no name.
        pub fn helper() -> &'static str {
            "c"
        }
    }

    pub fn through_parent() -> &'static str {
        inner::parent().parse("a").unwrap()
    }
}

#[test]
fn grammars_share_a_module() {
    use outer::inner::{ancestor, everywhere, helper, second};
    assert_eq!(
        [value!(everywhere(), "a"), value!(ancestor(), "a"), outer::through_parent()],
        ["a"; 3]
    );
    assert_eq!([value!(second(), "b"), helper()], ["b", "c"]);
}

#[test]
fn inside_another_macro() {
    macro_rules! operators {
        ($visibility:vis $name:ident: $ty:ty, $atom:expr, $($sign:literal |$a:ident, $b:ident| $body:block)*) => {
            grammar! {
                state calls: u32;
                $visibility $name -> $ty
                    ::= "x" => { *calls += 1; $atom * 2 }
                    $(> #[left] $a:$name $sign $b:$name => $body)*;
            }
        };
    }
    operators!(pub(crate) sum: i32, 1 + 2, "*" |a, b| { a * b } "-" |x, y| { x - y });
    let mut calls = 0;
    assert_eq!((sum().parse_with("x-x*x", &mut calls).unwrap(), calls), (-30, 3));

    macro_rules! matching {
        ($name:ident, $element:ty, $pattern:pat, $value:expr) => {
            grammar! { input [$element]; pub $name -> u8 ::= [$pattern] => { $value }; }
        };
    }
    matching!(some, Option<u8>, Some(n), *n + 1);
    assert_eq!(value!(some(), &[Some(1)]), 2);
}

#[test]
fn rules_may_have_any_name() {
    grammar! {
        pub r#type -> &str ::= r#in:r#match => { r#in };
        r#match -> &str ::= str;
        pub str -> &str ::= u8;
        pub u8 -> &str ::= usize;
        pub usize -> &str ::= skip;
        pub skip -> &str ::= token;
        token -> &str ::= input;
        input -> &str ::= state;
        state -> &str ::= größe;
        pub größe -> &str ::= pop;
        pub pop -> &str ::= "a";
    }
    let all = [r#type(), str(), u8(), usize(), skip(), größe(), pop()];
    assert_eq!(all.map(|parser| value!(parser, "a")), ["a"; 7]);
}

#[allow(dead_code, non_camel_case_types, non_upper_case_globals, unused_macros)]
mod shadowed {
    struct Result;
    struct Vec;
    struct Option;
    struct Box;
    struct str;
    struct char;
    struct usize;
    struct bool;
    struct u8;
    struct u32;
    struct u64;
    struct Stop;
    struct Some;
    struct None;
    struct Ok;
    struct Err;
    trait Into {}
    trait AsRef {}
    mod core {}
    mod std {}
    const lifetimes: i8 = 0;
    macro_rules! unreachable {
        () => {};
    }
    macro_rules! matches {
        () => {};
    }

    fn push(n: i8) -> i8 {
        n + 1
    }

    fn pop(n: i8) -> i8 {
        n - 1
    }

    fn top() -> i8 {
        10
    }

    spinney::grammar! {
        skip r" +";
        #[word] token name = r"[a-z]+";
        pub text -> i8
            ::= n:r"[0-9]+" =>? { n.parse() }
              | "top" s:@ name? 'é'* "x"i => { top() + s.start as i8 }
              | "(" all:text ++ "," ")" => { push(push(pop(all[0]))) };
    }
    spinney::grammar! {
        input [&'static ::core::primitive::str];
        pub words -> i8 ::= ["a"] [w if w.len() == 2] => { w.len() as i8 };
    }
}

#[test]
fn standard_names_may_be_shadowed() {
    assert_eq!(value!(shadowed::text(), "(top a é X, 3)"), 12);
    assert_eq!(error!(shadowed::text(), "300").span(), 0..3);
    assert_eq!(value!(shadowed::words(), &["a", "bc"]), 2);
}

#[no_implicit_prelude]
mod bare {
    ::spinney::grammar! {
        skip r"\s+";
        pub numbers -> ::std::vec::Vec<u8> ::= "["? all:number ** "," r"\]\b"? => { all };
        number -> u8 ::= n:r"[0-9]+" =>? { n.parse() };
    }
}

#[test]
fn the_prelude_may_be_absent() {
    assert_eq!(value!(bare::numbers(), "[1, 2"), [1, 2]);
}
