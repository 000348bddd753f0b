spinney::grammar! {
    skip r" +";
    token balanced = "(" balanced? ")";
    token blank = "-"?;
    pub s ::= !list "a" | &even "b" | r"[a-z]+" - list | unless<list> | balanced | blank;
    unless<X> ::= &X "c";
    list ::= "x" | "x" list;
    #[when(|text| text.len() % 2 == 0)]
    even ::= r"[0-9]+";
}

fn main() {}
