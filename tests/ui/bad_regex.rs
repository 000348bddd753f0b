spinney::grammar! {
    pub s ::= r"[a-z" | r"a(?=b)" | r"+";
}

fn main() {}
