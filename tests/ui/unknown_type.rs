spinney::grammar! {
    pub list -> Lisst ::= "a" => { todo!() } | "(" list ")";
}

fn main() {}
