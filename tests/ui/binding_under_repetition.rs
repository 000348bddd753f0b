spinney::grammar! {
    input [Option<u8>];
    pub s -> u8 ::= [Some(n)]+ => { *n };
}

fn main() {}
