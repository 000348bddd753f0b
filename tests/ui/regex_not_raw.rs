spinney::grammar! {
    skip " ";
    token number = "[0-9]+";
    pub s ::= number;
}

fn main() {}
