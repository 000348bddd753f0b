spinney::grammar! {
    skip r"\s+";
    pub lines ::= "x" ** "\n";
}

fn main() {}
