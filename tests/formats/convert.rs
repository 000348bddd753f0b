use crate::support::{converted, counts, folder};
use spinney_formats::Target;

const SOURCE: &str = "; A type.\ntype = my-name 2*6\"-\" ; dashes\nmy-name = %s\"a;b\" / <prose>\n";

fn convert(name: &str, text: &str, target: Target) -> String {
    converted(&folder(&[(name, text)]).path().join(name), target)
}

#[test]
fn names_and_comments_stay() {
    let text = convert("g.abnf", SOURCE, Target::File);
    assert!(text.starts_with("// A type.\n// dashes\ntype_ ::= my_name "), "{text}");
    assert!(text.contains("\nmy_name ::= \"a;b\" | nothing;\n"), "{text}");
}

include!("converted.rs");

#[test]
fn the_macro_compiles() {
    assert_eq!(convert("g.abnf", SOURCE, Target::Macro), include_str!("converted.rs"));
    assert!(type_().parse("a;b---").is_ok() && type_().parse("a;b-").is_err());
}

#[test]
fn words_stay_whole_and_names_distinct() {
    let text = "S -> A-B A_B | 'a' 'b' | missing\nA-B -> 'a'\nA_B -> 'b' | 'ab' [0.5]";
    counts("g.cfg", text, &[("a b", 2), ("ab", 0), (" a\tab ", 1)]);
}

#[test]
fn our_own_notation_keeps_its_meaning() {
    let text = r#"skip r" "; #[word] token n = r"[a-z]+"; #[label("it")] e ::= n - "x" | l<(e), ","> | q
        > #[left] e "?" #[tight] e ":" e > #[right] e ":" e !("!" | ".");
        l<X, S> ::= "[" X ** S "]"; #[no_skip] #[first] q ::= '"' $('a'..='b' | "a"i)* '"';"#;
    counts(
        "g.bnf",
        text,
        &[("[a, b] ? c : d", 1), ("x", 0), ("\"aA\"", 1), ("\" a\"", 0), ("a:b:c", 1)],
    );
}
