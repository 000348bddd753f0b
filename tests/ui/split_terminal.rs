spinney::grammar! {
    #![deny(split_terminal)]
    skip r" +";
    pub e ::= r"[a-z]"
        > "&" e
        > #[left] e "&" e
        > #[left] e "&&" e;
}

fn main() {}
