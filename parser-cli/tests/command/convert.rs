use crate::support::{Desk, spinney};

#[test]
fn a_converted_grammar_has_the_same_counts() {
    for grammar in
        ["english.bnf", "english.pcfg", "arithmetic.bnf", "dangling-else.bnf", "settings.abnf"]
    {
        let sentences = spinney(&format!("generate {grammar} --random --seed 1 --max 30"), "").out;
        let counts = spinney(&format!("count {grammar} --lines"), &sentences).out;
        for (name, flag) in [("new.bnf", ""), ("new.rs", "--rust")] {
            let desk =
                Desk::new().with(name, spinney(&format!("convert {grammar} {flag}"), "").out);
            desk.run(&format!("count {name} --lines"), &sentences).gives(0, &counts);
        }
    }
}

#[test]
fn start_puts_a_rule_first() {
    let desk = Desk::new().with("g.abnf", "a = b\nb = %x62");
    desk.run("convert g.abnf --start b", "").gives(0, "b ::= \"b\";\na ::= b;\n");
}

#[test]
fn rust_code_is_refused() {
    let desk = Desk::new().with("g.rs", r#"grammar! { #[when(f)] pub s ::= "a"; }"#);
    desk.run("convert g.rs", "").gives(2, "").says("cannot be converted");
}

#[test]
fn a_diagram_links_names_and_keeps_text_as_text() {
    let desk = Desk::new().with("g.bnf", "<a \"b\"> ::= \"</svg><script>\" <c&d>\n<c&d> ::= \"c\"");
    let run = desk.run("diagram g.bnf", "");
    run.prints("<section id=\"c~26~d\">\n<h2>c&amp;d</h2>").prints("href=\"#c~26~d\"");
    assert_eq!((run.out.matches("</svg>").count(), run.out.contains("<script")), (2, false));
}
