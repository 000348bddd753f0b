spinney::grammar! {
    #![allow(unused)]

    // A type.
    // dashes
    pub type_ ::= my_name "-" "-" at_most_4<"-">;
    my_name ::= "a;b" | nothing;

    at_most_2<X> ::= X X? | "";
    at_most_4<X> ::= X X at_most_2<X> | X?;
    #[allow(derives_nothing)] nothing ::= nothing;
}
