spinney::grammar! {
    pub length -> usize ::= w:word => { w.chars().count() };
    word ::= r"[a-z]+";
}

fn main() {}
