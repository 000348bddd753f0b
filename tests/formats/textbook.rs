use crate::support::{counts, refuses};
use spinney_formats::{Dialect, Format, read};

#[test]
fn bare_terminals_have_white_space_skipped() {
    let grammar =
        "<s> ::= <v> := <e> ; <s> | ε\n<e> ::= <v> <= <v> | <v> < <v> | (<e>)\n<v> ::= a | b";
    counts("g.bnf", grammar, &[("a := (a<=b); b:=a < b;", 1), ("a : = a<b;", 0)]);
    counts("g.bnf", "<s> ::= <t> <t>\n<t> ::= \"a\"", &[("aa", 1), ("a a", 0)]);
}

#[test]
fn names_need_no_brackets() {
    counts("g.bnf", "E → T E'\nE' → + T E' | ε\nT → id | (E)", &[("id + (id)", 1), ("id +", 0)]);
    counts("g.bnf", "S -> aSb | SS | ab", &[("aabb", 1), ("ababab", 2), ("aSb", 0)]);
    counts("g.bnf", "S -> IF S | x", &[("IF x", 1)]);
    counts("g.bnf", "E->E+E|n", &[("n+n+n", 2)]);
    counts(
        "g.bnf",
        "sum ::= sum \"+\" one-two\n | one-two\none-two ::= '1' | \"\\t\"",
        &[("1+\t", 1), ("1 +1", 0)],
    );
}

#[test]
fn a_slip_keeps_its_dialect() {
    for (text, dialect) in [
        ("s ::= \"a\" t;\nt ::= \"b\"", Dialect::Own),
        ("s ::= r\"[a-z]+\"", Dialect::Own),
        ("s ::= \"\\n\"*", Dialect::Own),
        (r#"s ::= "\u{41}" "\n""#, Dialect::Own),
        (r#"s ::= "\x42""#, Dialect::Own),
        ("skip r\" \";\ns ::= \"a\"", Dialect::Own),
        ("s -> \"a\";", Dialect::Own),
        ("s ::= t;", Dialect::Own),
        ("s ::= [a-z];", Dialect::Own),
        ("s ::= [a-z]+ t", Dialect::W3c),
        ("s ::= ('a' | t)*", Dialect::W3c),
        ("s → \"a\" t", Dialect::Textbook),
        ("<s> ::= <s>*", Dialect::Textbook),
    ] {
        let loaded = read(text, Format::Bnf);
        assert_eq!((loaded.source.dialect, loaded.grammars.len()), (dialect, 0), "{text}");
    }
    refuses("g.bnf", "expr → \"a\" | exrp", "1:14: `exrp` is not defined; did you mean `expr`?");
    refuses("g.bnf", "<s> ::= <s>* a", "1:12: unexpected `*`; to match it put a space before it");
}
