spinney::grammar! {
    pub e ::= atom > #[left] e "?" #[tight] atom ":" e;
    atom ::= "a" | "(" #[tight] atom ")";
}

fn main() {}
