spinney::grammar! {
    pub sum -> u32 ::= a:numbr "+" b:sum => { a + b } | number | broken;
    number -> u32 = n:r"[0-9]*" => { n.parse().unwrap() };
    broken -> u32 ::= "(" ** ;
    pub checked -> bool ::= n:number => { n };
}

fn main() {
    let _: u32 = sum().parse("1").unwrap();
}
