spinney::grammar! {
    pub one -> u32 ::= "1" =>? { 1 };
}

fn main() {}
