spinney::grammar! {
    pub list ::= "(", { item }, ")";
    item ::= ["-"] 'a'..'z';
}

fn main() {}
