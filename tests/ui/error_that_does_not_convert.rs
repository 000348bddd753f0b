spinney::grammar! {
    pub one -> u32 ::= "1" =>? { Err(404) };
}

fn main() {}
