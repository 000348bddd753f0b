spinney::grammar! {
    pub bit -> u8
        ::= "0" => { 0 }
            "1" => { 1 };
}

fn main() {}
