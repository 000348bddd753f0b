spinney::grammar! {
    pub s ::= @ "a" | n:!"b" "c" | !t "d" | x:t x:t;
    t ::= "t";
}

fn main() {}
