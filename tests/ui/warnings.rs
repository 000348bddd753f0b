#![deny(deprecated)]

spinney::grammar! {
    token spare = r"x";
    pub s ::= endless | "a"?*;
    endless ::= "(" endless ")";
    lonely ::= "b";
}

fn main() {}
