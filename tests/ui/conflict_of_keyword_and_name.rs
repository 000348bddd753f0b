spinney::grammar! {
    #![deterministic]
    skip r" +";
    token name = r"[a-z]+";
    pub statement ::= "let" name | name name?;
}

fn main() {}
