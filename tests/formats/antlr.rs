use crate::support::{count, counts, folder, load, refuses};
use spinney::Grammar;

#[track_caller]
fn g4(rules: &str, expected: &[(&str, u32)]) {
    counts("G.g4", &format!("grammar G;\n{rules}\nWS : [ \\t]+ -> skip;"), expected);
}

#[test]
fn the_longest_token_wins_and_then_the_first() {
    g4(
        "s : 'if' ID | ID; DO : 'do'; ID : [a-z]+;",
        &[("if x", 1), ("iffy", 1), ("if", 0), ("do", 0), ("dot", 1)],
    );
    let keywords: String = ('a'..='z').map(|c| format!("K{c} : 'k{c}';")).collect();
    g4(
        &format!("options {{ caseInsensitive = true; }} s : ID | Kb Kb; {keywords} ID : [a-z]+;"),
        &[("kQ", 0), ("kqq", 1), ("k", 1), ("Kb kB", 1)],
    );
    g4("s : B; A : [ab]+; B : [bc]+;", &[("bb", 0), ("bc", 1)]);
    g4("s : A+; A : 'a' | 'ab' | 'abb'; B : 'b';", &[("abbab", 1), ("abbb", 0)]);
    g4("s : N; N : D D?; fragment D : [0-9]+ [0-9];", &[("123", 1), ("1", 0)]);
}

#[test]
fn a_fragment_is_no_rule_and_gets_no_warning() {
    let grammar =
        load("G.g4", "grammar G; s : N; N : D+; fragment D : [0-9]; fragment U : 'u';").unwrap();
    assert_eq!((Vec::from_iter(grammar.rules()), grammar.warnings()), (vec!["s"], &[][..]));
}

#[test]
fn errors_show_a_literal_token_by_its_text() {
    let parser =
        load("G.g4", "grammar G; s : COMMA | N; COMMA : ','; N : [0-9];").unwrap().parser();
    assert_eq!(parser.parse("x").unwrap_err().expected(), ["\",\"", "N"]);
}

#[test]
fn a_keyword_spelled_by_letters_is_a_literal() {
    let rules = "s : GO ID; GO : G O '_' [tT]; ID : [a-z_]+; fragment G : 'g' | 'G'; fragment O : ('o' | 'O');";
    g4(rules, &[("gO_T x", 1), ("go_t go_t", 0), ("go_t go_to", 1)]);
    let parser = load("G.g4", rules).unwrap().parser();
    assert_eq!(parser.parse("x").unwrap_err().expected(), ["\"GO_T\""]);
}

#[test]
fn skipped_tokens_compete_too() {
    g4(
        "s : HINT 'a'; HINT : '/*+' .*? '*/'; C : '/*' .*? '*/' -> channel(HIDDEN);",
        &[("/* c */ /*+ h */ a /**/", 1), ("/* c */ a", 0)],
    );
    g4("s : '-' 'a'; C : '--' ~[\\n]* ('\\n' | EOF) -> skip;", &[("-- c\n- a --", 1)]);
    g4("s : '#if'  'a'; HASH : '#' -> skip;", &[("# #if a#", 1)]);
}

#[test]
fn a_non_greedy_loop_stops_at_its_first_end() {
    g4(
        "s : S S EOF; S : '<' .*? '>'; C : '%' ~[\\n]* ('\\n' | EOF) -> skip;",
        &[("<a> <b> % c", 1), ("<a>", 0)],
    );
    g4(
        "s : S; S : 'r'? (A | B); fragment A : '\"' ~'\"'*? '\"'; fragment B : '\"\"\"' .*? '\"\"\"';",
        &[("r\"\"\"a\"\"\"", 1)],
    );
    g4(
        "s : 'a'; C : '(' (C | .)*? ')' -> skip;",
        &[("(x (y (z)) w) a", 1), ("(x) ) a", 0), ("(((((((((((()))))))))))) a", 1), ("(() a", 1)],
    );
}

#[test]
fn other_recursion_is_bounded_with_a_warning() {
    let text = "grammar G; s : B; B : '{' (B | ~[{}])* '}';";
    counts("G.g4", text, &[("{a{b{}}}", 1), ("{{}", 0)]);
    assert!(load("G.g4", text).unwrap().warnings()[0].contains("within itself is read only"));
}

#[test]
fn recursion_at_the_end_of_a_token_has_no_bound() {
    let long = "1.".repeat(50) + "1";
    for token in ["N : D ('.' N)?;", "N : D | D '.' N;", "N : D R; fragment R : | '.' D R;"] {
        let rules = format!("s : N; {token} fragment D : [0-9];");
        g4(&rules, &[("1", 1), (&long, 1), ("1.", 0), ("11", 0)]);
    }
}

#[test]
fn the_end_of_input_is_one_choice_among_others() {
    g4("s : A; A : [a-z]+ (EOF | ';' | ';;');", &[("ab;;", 1), ("ab", 1), ("ab;;;", 0)]);
    g4("s : 'a' NL; NL : '-'* ('\\n' | EOF);", &[("a\n", 1), ("a--\n", 1), ("a--", 1), ("a", 0)]);
}

#[test]
fn ignoring_case_adds_no_ascii_letter_to_other_characters() {
    let rules = r"options { caseInsensitive = true; } s : A; A : '<' ~[\u0080-\uFFFF>x]* '>';";
    g4(rules, &[("<ksKS>", 1), ("<é>", 0), ("<X>", 0)]);
}

#[test]
fn a_surrogate_pair_is_one_character_and_arguments_nest() {
    g4(r"s : A; A : '\uD83D\uDE00';", &[("😀", 1)]);
    g4(r#"s : t["]", a[1]]; t[String x, int[] y] returns [int[] z] : 'a';"#, &[("a", 1)]);
}

#[test]
fn sets_wildcards_and_types() {
    g4(
        r"s : A; A : [\p{Lu}\u00e9\]\-] ~('a'..'c' | [x-z]) '\u{1F600}'?;",
        &[("Éd😀", 1), ("]-", 1), ("éb", 0), ("ed", 0)],
    );
    g4(
        "s : ~(A | 'c') . ; A : 'a'; B : 'b'; t : 'c';",
        &[("b a", 1), ("b c", 1), ("a b", 0), ("c b", 0)],
    );
    g4("tokens { N } s : N+ ; A : 'a' -> type(N); B : 'b' -> type(N);", &[("a b", 1)]);
    g4(
        "options { caseInsensitive = true; } s : 'go' X Y; X : [a-c]; Y options { caseInsensitive = false; } : 'y';",
        &[("Go B y", 1), ("go b Y", 0)],
    );
    g4("s : 'a' NL; NL : '\\n' | EOF;", &[("a\n", 1), ("a", 0)]);
    g4("s : 'a' (';' | EOF) 'b'?; E : 'e'*;", &[("a ", 1), ("a;b", 1), ("a b", 0)]);
}

#[test]
fn earlier_operators_bind_tighter() {
    let text = "grammar G; e : <assoc=right> l=e '^' r=e # Power | '-' e | e ('*' | '/') e | e '+' e | N; N : [0-9];";
    let tree = load("G.g4", text).unwrap().parser().parse("-1^2^3+4*5/6").unwrap().to_string();
    assert_eq!(tree.replace(['"', 'e', ' '], ""), "((-((1)^((2)^(3))))+(((4)*(5))/(6)))");
    g4("s : 'a'* 'a'*?;", &[("a a", 3)]);
}

#[test]
fn code_is_ignored_or_refused() {
    let text = "grammar G; @header { '}' } s[int a] returns [int b] @init { x } : t[1] { \"}\" }; catch [E e] { } t[int c] : 'a';";
    let grammar = load("G.g4", text).unwrap();
    assert_eq!(
        grammar.warnings(),
        ["1:20: actions are ignored, here and in the rest of this file"]
    );
    assert_eq!(count(&grammar.parser(), "a"), "1");
    for (text, error) in [
        ("s : {p}? 'a';", "1:5: predicates are code"),
        ("s : A; A : 'a' -> pushMode(M);", "1:19: lexer modes are not read"),
        ("s : A; mode M; A : 'a';", "1:8: lexer modes are not read"),
        (
            "s : 'a' t : 'b';",
            "1:11: expected a name, a literal in single quotes or a group; is a `;` missing",
        ),
        (
            "s : A; A : DIGTI; fragment DIGIT : [0-9];",
            "1:12: `DIGTI` is no lexer rule; did you mean `DIGIT`?",
        ),
        ("s : A; A : ~'ab';", "1:13: `~` takes single characters"),
        ("lexer grammar G; A : 'a';", "1:1: this is a lexer grammar"),
    ] {
        refuses("G.g4", text, error);
    }
}

#[test]
fn other_files_come_from_the_same_folder() {
    let files = folder(&[
        ("P.g4", "parser grammar P; options { tokenVocab = L; } import Q; s : t EOF; u : B;"),
        ("Q.g4", "parser grammar Q; t : 'a' u; u : A;"),
        ("L.g4", "lexer grammar L; A : 'a'; B : 'b';"),
        ("Circle.g4", "grammar Circle; import Back; s : 'a';"),
        ("Back.g4", "grammar Back;\nimport Circle;"),
        ("Out.g4", "grammar Out; options { tokenVocab = '../L'; } s : A;"),
    ]);
    let load = |name| Grammar::load(files.path().join(name));
    let parser = load("P.g4").unwrap().parser();
    assert_eq!(["ab", "aa"].map(|input| count(&parser, input)), ["1", "0"]);
    let error = load("Circle.g4").unwrap_err().to_string();
    assert!(
        error.contains(
            "Back.g4:2:8: cannot read Circle.g4: Circle imports Back imports it in a cycle"
        ),
        "{error}"
    );
    assert!(load("Out.g4").unwrap_err().to_string().contains("outside this grammar's folder"));
}

#[cfg(unix)]
#[test]
fn a_link_does_not_lead_out_of_the_folder() {
    let (inside, outside) =
        (folder(&[("G.g4", "import L; s : A;")]), folder(&[("L.g4", "A : 'a';")]));
    std::os::unix::fs::symlink(outside.path().join("L.g4"), inside.path().join("L.g4")).unwrap();
    let error = Grammar::load(inside.path().join("G.g4")).unwrap_err().to_string();
    assert!(error.contains("outside this grammar's folder"), "{error}");
}
