spinney::grammar! {
    layout outside "(" ")";
    token line = "a" NEWLINE;
    pub s ::= b"GET" | line | nested("'", "'");
}

fn main() {}
