spinney::grammar! {
    pub number ::= n:r"[0-9]+" => { n.len() };
}

fn main() {}
