spinney::grammar! {
    state count: u32;
    pub s ::= "a" => { *count += 1 };
}

fn main() {
    let _ = s().parse("a");
}
