spinney::grammar! {
    pub s -> u8 ::= ("a" => { 1 } | "b" => { 2 });
    pub t -> char ::= ("," c:'a'..='z')* => { c };
}

fn main() {}
