spinney::grammar! {
    pub s ::= nest<"a">;
    nest<X> ::= X | nest<(X X)>;
}

fn main() {}
