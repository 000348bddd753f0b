spinney::grammar! {
    #![deterministic]
    pub words ::= word+;
    word ::= 'a'..='z'+;
}

fn main() {}
