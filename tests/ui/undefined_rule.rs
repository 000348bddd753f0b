spinney::grammar! {
    pub list ::= "[" elemnt* "]" | nothing;
    element ::= "x";
}

fn main() {}
