spinney::grammar! {
    #![deterministic]
    pub expr ::= r"[0-9]+" | expr "+" expr;
}

fn main() {}
