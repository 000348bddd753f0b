spinney::grammar! {
    #![deterministic]
    skip r" +";
    pub statement
        ::= "pass"
          | "if" statement
          | "if" statement "else" statement;
}

fn main() {}
