spinney::grammar! {
    skip r" +";
    #[deny(ambiguous)]
    pub s ::= "if" s ("else" s)? | "x";
}

fn main() {}
