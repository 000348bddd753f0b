spinney::grammar! {
    skip "\\s+";
    token number = "[0-9]+";
    pub s ::= number;
}

fn main() {}
