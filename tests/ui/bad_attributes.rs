spinney::grammar! {
    #[noskip]
    pub e ::= "1" | #[left] e "+" e | #[weight(heavy)] "2";
}

fn main() {}
