spinney::grammar! {
    token digit = r"[0-9]";
    pub value ::= "a";
    value ::= "b";
    digit ::= "0";
}

fn main() {}
