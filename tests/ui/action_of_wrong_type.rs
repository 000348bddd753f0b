spinney::grammar! {
    pub number -> u32 ::= n:r"[0-9]+" => { n };
}

fn main() {}
