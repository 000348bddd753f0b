spinney::grammar! {
    #[first]
    pub s ::= s | "a";
}

fn main() {}
