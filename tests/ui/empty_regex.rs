spinney::grammar! {
    skip r"\s*";
    token digits = r"[0-9]*";
    pub s ::= digits r"a?";
}

fn main() {}
