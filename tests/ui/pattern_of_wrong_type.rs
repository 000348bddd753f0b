spinney::grammar! {
    input [u8];
    pub s ::= ['a'];
}

fn main() {}
