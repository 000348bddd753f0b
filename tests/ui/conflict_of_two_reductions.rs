spinney::grammar! {
    #![deterministic]
    pub item ::= variable ";" | constant ";";
    variable ::= r"[a-z]+";
    constant ::= r"[a-z]+";
}

fn main() {}
