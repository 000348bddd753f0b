use crate::support::with_bnf;

const LISTS: &str =
    r#"skip r"\s+"; all ::= (list ";")*; list ::= "[" (r"[0-9]+" | list) ** "," "]";"#;

#[test]
fn prints_the_input_with_the_least_repair() {
    let run = with_bnf(LISTS, "repair g.bnf", "[1, 2]\r\n[3];\r\n[3, [4];\r\n");
    run.gives(1, "[1, 2];\r\n[3];\r\n[3, [4]];\r\n")
        .says("1:7: missing \";\"")
        .says("the \"[\" at 3:1");
    assert_eq!(run.err.lines().filter(|line| line.starts_with("error:")).count(), 2);
    with_bnf(LISTS, "repair g.bnf", "[];\n\n").gives(0, "[];\n\n");
    with_bnf(LISTS, "repair g.bnf --lines", "[]\n[];\n").gives(1, "[];\n[];\n");
}

#[test]
fn parse_gives_the_tree_of_the_repaired_input() {
    with_bnf(LISTS, "parse g.bnf --recover", "[1;")
        .gives(1, "(all (list \"[\" \"1\" \"]\") \";\")\n");
    with_bnf(LISTS, "parse g.bnf --recover", "[];").gives(0, "(all (list \"[\" \"]\") \";\")\n");
}
