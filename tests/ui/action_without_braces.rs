spinney::grammar! {
    pub number -> u32 ::= "1" => 1 | "2" => { 2 };
}

fn main() {}
