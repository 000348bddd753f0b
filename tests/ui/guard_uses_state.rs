spinney::grammar! {
    input [u8];
    state limit: u8;
    pub s ::= [n if n < limit];
}

fn main() {}
