spinney::grammar! {
    pub s ::= list | list<"a", "b"> | item<"a">;
    list<X> ::= X*;
    item ::= "x";
}

fn main() {}
