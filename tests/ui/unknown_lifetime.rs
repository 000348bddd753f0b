spinney::grammar! {
    pub words -> Vec<&'a str> ::= r"[a-z]+" ** ",";
}

fn main() {
    let _: Vec<&str> = words().parse("a,b").unwrap();
}
