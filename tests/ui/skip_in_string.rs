spinney::grammar! {
    #![deny(skip_in_string)]
    skip r" +";
    pub string ::= "'" r"[^']"* "'";
}

fn main() {}
