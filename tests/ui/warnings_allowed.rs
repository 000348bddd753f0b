#![deny(deprecated)]

spinney::grammar! {
    #![allow(nullable_repetition)]
    #[allow(unused)]
    token spare = r"x";
    pub s ::= endless | "a"?*;
    #[allow(derives_nothing)]
    endless ::= "(" endless ")";
    #[allow(unused)]
    lonely ::= "b";
    _quiet ::= "c";
    still_reported ::= "d";
}

fn main() {}
