spinney::grammar! {
    pub s -> usize ::= all:(number | "x")* => { all.len() };
    number -> u32 ::= "1" => { 1 };
}

fn main() {}
