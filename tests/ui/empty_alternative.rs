spinney::grammar! {
    pub list ::= list "a" | ;
}

fn main() {}
