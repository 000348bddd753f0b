spinney::grammar! {
    pub Sum: u32 = {
        <a:Sum> "+" <b:One> => a + b,
        One,
    };
    One -> u32 ::= "1" => { 1 };
}

fn main() {}
