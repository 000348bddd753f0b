spinney::grammar! {
    #![deterministic]
    input [u8];
    pub s ::= [n if *n > 9] | [n if *n < 5];
}

fn main() {}
