spinney::grammar! {
    pub number -> u32 ::= r"[0-9]+";
    pub sum -> u32 ::= number "+" number;
    pub zero -> u32 ::= "(" ")";
}

fn main() {}
