spinney::grammar! {
    skip r"\s+"
    pub sum -> u32 ::= a:one "+" b:one => { a + b }
    one -> u32 ::= "1" => { 1 };
}

fn main() {}
