spinney::grammar! {
    pub rule number() -> u32 = n:$(['0'..='9']+) { n.parse().unwrap() }
}

fn main() {}
