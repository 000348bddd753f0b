spinney::grammar! {
    #![deterministic]
    pub a ::= b | "x";
    b ::= a;
}

fn main() {}
