use crate::support::{reports, says};
use spinney_formats::Format;

#[test]
fn undefined_names() {
    says(
        r#"pub expr ::= «exrp» | «Number» | «plus» | l<expr>; token number = r"1"; l<Item> ::= «Itme»;"#,
        &[
            "`exrp` is not defined; did you mean `expr`?",
            "`Number` is not defined; did you mean `number`?",
            r#"`plus` is not defined; add a rule for it, or write `"plus"` to match that text"#,
            "`Itme` is not defined; did you mean `Item`?",
        ],
    );
}

#[test]
fn duplicates() {
    says(
        r#"token t = r"t"; token «t» = r"u"; «t» ::= ""; pub a ::= x:t «x»:t _:t _:t; «a» ::= ""; l<X, «X»> ::= X;"#,
        &[
            "the token `t` is defined twice; rename one",
            "`t` is both a token and a rule; rename one",
            "`x` is bound twice in this alternative; rename one",
            "the rule `a` is defined twice; join the alternatives with `|`, or rename one",
            "the parameter `X` is declared twice; rename one",
        ],
    );
    says(
        r#"state e: u8; pub a ::= «e»:"a";"#,
        &["`e` is the name of the `state`; give this value another"],
    );
}

#[test]
fn arguments() {
    says(
        r#"pub a ::= «l» «p<a>» «a<a>»; l<X> ::= «X<a>»; pub «p»<X, Y> ::= X Y;"#,
        &[
            "`l` takes 1 argument, not 0; write `l<X>`",
            "`p` takes 2 arguments, not 1; write `p<X, Y>`",
            "`a` takes no arguments; remove the `<…>`",
            "`X` takes no arguments; remove the `<…>`",
            "parsing cannot start at `p`, which has parameters; start at a rule that gives it arguments",
        ],
    );
    says(
        r#"pub a ::= l<"a">; l<X> ::= X | «l<(X X)>»;"#,
        &[
            "the arguments of `l` grow past 64 items or 10 levels, so its expansion may never end; pass a rule's own parameters on unchanged, or give a large argument a rule of its own",
        ],
    );
}

#[test]
fn regexes_and_ranges() {
    says(
        r#"skip «r"\s*"»; token t = «r"[a-z]*"»; pub a ::= t «r"a|"» «r"("» «r"a(?=b)"» «r"(a{999}){999}"» «'z'..='a'»;"#,
        &[
            r#"this regex can match the empty string; write `r"\s+"`"#,
            r#"this regex can match the empty string; write `r"[a-z]+"`, and put `?` after it where it may be absent"#,
            "this regex can match the empty string; make it take at least one character (`+` for `*`), and put `?` after it where it may be absent",
            r"bad regex: unclosed group; correct it, or put `\` before a sign that stands for itself",
            r"a regex cannot look ahead or behind; put `!terminal` after it, or use `\b`",
            "this regex is too big; use smaller counts, or repeat it in a rule",
            "this range is reversed, so it is empty; write `'a'..='z'`",
        ],
    );
}

#[test]
fn swallowed_terminals() {
    let message = |name: &str| {
        format!(
            "`{name}` can never match, because `skip` takes its start first; narrow the `skip`, or use it within a `#[no_skip]` rule"
        )
    };
    let skips = r#"skip r"\s+"; skip r"//.*";"#;
    for terminal in [r#""\n""#, r#"" a""#, r#""///""#, r#"r"\r?\n""#, r"'\t'..='\n'"] {
        says(&format!(r#"{skips} pub a ::= "a" «{terminal}»*;"#), &[&message(terminal)]);
    }
    says(&format!(r#"{skips} token nl = r"\n"; pub a ::= «nl»;"#), &[&message("nl")]);
    says(&format!(r#"{skips} pub a ::= "/" "a " r"[ a]+" r"/+" ' '..='~';"#), &[]);
    says(
        &format!(r#"{skips} #[no_skip] pub a ::= " " b; #[skip] b ::= «" "»;"#),
        &[&message("\" \"")],
    );
    reports(Some(Format::Bnf), &format!(r#"{skips} a ::= b; #[no_skip] b ::= c; c ::= " ";"#), &[]);
}

#[test]
fn negation_and_spans() {
    let not = "what follows `!` must be a regular item, but `a` is recursive; write it with `*` or `+`, or name only the terminals that tell it apart";
    says(r#"token t = r"t"; pub a ::= !t !("x") !«a» !"x"+ !"" "a";"#, &[not]);
    says(r#"pub a ::= m<"a"> m<«a»>; m<Y> ::= n<Y>; n<X> ::= !X "n";"#, &[not]);
    says(
        r#"pub a ::= «x»:!"a" «@» ("b" «@») s:@;"#,
        &[
            "`!` matches no input and has no value; remove `x:`",
            "`@` needs a name for the alternative's span; write `span:@`",
            "`@` is the span of a whole alternative; write `span:@` as an item of its own",
        ],
    );
}

#[test]
fn terminals_must_suit_the_input() {
    says(
        r#"input [T]; skip «r" "»; token t = «r"t"»; pub a ::= t «"a"» «r"b"» "";"#,
        &[
            "`skip` reads text, but this grammar has `input […]`; remove it, and leave those elements out of the input",
            "a `token` reads text, but this grammar has `input […]`; write a rule with a pattern, as in `[Tok::Num(n)]`",
            r#"this terminal reads text, but this grammar has `input […]`; write a pattern in brackets, as in `["a"]`"#,
            "this terminal reads text, but this grammar has `input […]`; write a pattern, as in `[w if …]`",
        ],
    );
    says(
        "pub a ::= «[a]»;",
        &[
            r#"a pattern in brackets needs `input [T];` at the top; in a grammar of text write `(…)?` for an option, or `r"[…]"` for a class of characters"#,
        ],
    );
}

#[test]
fn first_on_a_cycle() {
    let message =
        "`a` can derive itself, so it has no first derivation; remove `#[first]`, or the cycle";
    says(r#"«#[first]» pub a ::= b "x"? | "a"; b ::= a;"#, &[message]);
    says(r#"#[first] pub a ::= a a | "a";"#, &[]);
}

#[test]
fn unused() {
    says(
        r#"pub a ::= "a"; «b» ::= b "b" | t; token «t» = r"t"; _c ::= d; d ::= ""; #[word] token w = r"a+";"#,
        &[
            "[unused] the rule `b` is never used; use it, remove it or make it `pub`",
            "[unused] the token `t` is never used; use it or remove it",
        ],
    );
    says(
        r#"«a» ::= b; b ::= "";"#,
        &["[unused] no rule has a visibility, so nothing can be parsed; put `pub` before one"],
    );
    says(
        r#"pub a ::= ""; #[allow(dead_code)] b ::= c; c ::= ""; #[allow(unused)] token t = r"t";"#,
        &[],
    );
    reports(Some(Format::Bnf), r#"#![allow(unused)] a ::= ""; b ::= "";"#, &[]);
}

#[test]
fn derives_nothing_names_only_the_cause() {
    let message = "[derives_nothing] the rule `b` derives nothing, because its recursion never ends; add an alternative that does not lead back to it";
    says(r#"pub a ::= b "a"; «b» ::= ("x" b)+;"#, &[message]);
    says(r#"pub «b» ::= #[left] b "*" b > b "+" b;"#, &[message]);
    says(r#"pub a ::= b "a"; #[allow(derives_nothing)] b ::= b;"#, &[]);
}

#[test]
fn nullable_repetition() {
    let message = "[nullable_repetition] this repeats something that can be empty, which gives infinitely many trees; make the item take some input";
    says(r#"pub a ::= «b*» b ** "," «b ++ b»; b ::= "b"?;"#, &[message; 2]);
    says(r#"pub a ::= b; #[allow(nullable_repetition)] b ::= ("b"?)+;"#, &[]);
}

#[test]
fn a_visible_rule_of_a_file_counts_as_used() {
    reports(Some(Format::Bnf), r#"a ::= "a"; pub b ::= "b";"#, &[]);
}

#[test]
fn precedence_without_operands() {
    let message = r#"[unused] precedence has no effect on this level, since no alternative starts or ends with `e`; write the operators here, as in `e "+" e`"#;
    says(r#"pub e ::= "1" > #[left] «sum»; sum ::= e "+" e;"#, &[message]);
    says(r#"pub e ::= "1" > #[right] s:@ "-" e !"x" | "2" > #[left] e "!";"#, &[]);
}

#[test]
fn a_guard_that_bars_what_follows() {
    let tokens = r#"token int = r"[0-9]+"; token float = r"[0-9]+\.[0-9]+";"#;
    let message = "[derives_nothing] `!int float` never matches, because int matches wherever float does; remove the `!int`, or make the two differ";
    says(&format!("{tokens} pub a ::= int | «!int float»;"), &[message]);
    says(&format!("{tokens} pub a ::= !float int | float;"), &[]);
    says(r#"#[word] token w = r"[a-z]+"; pub a ::= !"or" "order";"#, &[]);
}
