spinney::grammar! {
    token raw = r"r#*" then |opening, _| opening.len();
    #[when(|text| text.len())]
    pub s ::= raw;
}

fn main() {}
