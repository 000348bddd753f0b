spinney::grammar! {
    input [char];
    skip r" ";
    pub s ::= 'a' ['b'];
}

fn main() {}
