#![deny(deprecated)]

spinney::grammar! {
    s ::= "a";
}

fn main() {}
