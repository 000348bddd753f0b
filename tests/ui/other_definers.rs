spinney::grammar! {
    pub a = b c d;
    b: "b";
    c <- "c";
    d -> "d";
}

fn main() {}
