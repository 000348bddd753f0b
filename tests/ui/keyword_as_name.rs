spinney::grammar! {
    pub type ::= match;
    match ::= in:"a" => {};
}

fn main() {}
