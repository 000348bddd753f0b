spinney::grammar! {
    input [u8];
    pub s ::= [1];
}

fn main() {
    let _ = s().parse("a");
}
