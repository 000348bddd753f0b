spinney::grammar! {
    pub sign ::= "+" / "-";
}

fn main() {}
