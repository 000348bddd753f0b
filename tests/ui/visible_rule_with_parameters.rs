spinney::grammar! {
    pub list<X> -> Vec<X> ::= X*;
}

fn main() {}
