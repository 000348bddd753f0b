//! Guards, exceptions and `#[when]` remove readings while parsing, and errors say why.

use crate::agreement::{agreed, shown};
use crate::common::{count, parser, scalable_engines, steps_needed};
use spinney::__private::Role;

#[test]
fn guards_look_for_any_regular_item() {
    let calls = parser(
        r#"skip r" +"; token n = r"[a-z]+"; s ::= &(n "(") call | !(n "(") n "("?; call ::= n "(";"#,
    );
    assert_eq!(shown(&calls, "f ("), r#"(s (call "f" "("))"#);
    assert_eq!(shown(&calls, "f"), r#"(s "f")"#);
    let digits = parser(r#"s ::= "a" &'0'..='9' ("1" | "b" | "");"#);
    assert_eq!(shown(&digits, "a"), r#"1:2: expected "1", found end of input"#);
    assert_eq!(digits.prefixes("a1").unwrap(), [1, 2]);
    assert_eq!(digits.prefixes("ab").unwrap(), []);
}

#[test]
fn an_exception_takes_the_very_same_text() {
    let names = parser(r#"skip r" +"; token n = r"[a-z]+"; s ::= (n - ("if" | "do")) ";";"#);
    assert_eq!(shown(&names, "iffy ;"), r#"(s "iffy" ";")"#);
    let error = agreed(&names, "if ;").unwrap_err();
    assert_eq!((error.span(), error.found()), (0..2, Some(r#""if""#)));
    let pairs = parser(r#"skip r" +"; s ::= ((d d) - ('0' '0')) ";"; d ::= '0'..='9';"#);
    let error = agreed(&pairs, "0 0 ;").unwrap_err();
    assert_eq!(error.span(), 0..3);
    assert!(error.to_string().ends_with(r#"rules out "0 0""#), "{error}");
    let runs = parser(r#"s ::= ('a'+ - "aa") 'a'*;"#);
    assert_eq!(count(&runs, "aaaa"), "3");
    assert_eq!(runs.prefixes("aa").unwrap(), [1, 2]);
}

fn is_month(text: &str) -> bool {
    text.parse().is_ok_and(|month: u8| month <= 12)
}

spinney::grammar! {
    skip r"\s+|#[^\n]*";
    token number = r"[0-9]+";

    pub(self) dates -> Vec<char> ::= (date ";")*;
    date -> char ::= american => { 'a' } | british => { 'b' };
    #[when(|text| text.split('/').next().is_some_and(|month| is_month(month.trim())))]
    american ::= number "/" number => {};
    #[when(|text| text.rsplit('/').next().is_some_and(|month| is_month(month.trim_start())))]
    british ::= number "/" number => {};
}

#[test]
fn when_sees_the_text_without_what_is_skipped_after_it() {
    assert_eq!(shown(&dates(), "1/13; 13 / 1  # day first\n;"), "['a', 'b']");
    assert!(shown(&dates(), "1/2;").contains("ambiguous `date`"));
    let error = agreed(&dates(), "1/13; 13/13 ;").unwrap_err();
    assert_eq!(error.span(), 6..11);
    assert!(error.to_string().ends_with(r#"rules out "13/13""#), "{error}");
    assert_eq!(dates().prefixes("1/13; 13/13;").unwrap(), [0, 5]);
}

#[test]
fn dates_that_when_settles_take_linear_time() {
    for engine in scalable_engines() {
        let steps = |dates_each_way| {
            let input = "1/13; 13/1; ".repeat(dates_each_way);
            steps_needed(|limits| dates().engine(engine).limits(limits).parse(&*input))
        };
        assert!(steps(2500) < 11 * steps(250), "{engine:?}");
    }
}

#[test]
fn a_label_stands_for_what_starts_its_rule() {
    let grammar = r#"
        skip r" +";
        #[label("a number")] token n = r"[0-9]+";
        s ::= "let" e ";" | "let" "(" ")" ";" | "at" n;
        #[label("an expression")] e ::= n | "(" e ")" | "-" e > #[left] e "+" e;
    "#;
    let parser = parser(grammar);
    let expected = |input| agreed(&parser, input).unwrap_err().expected().join(" ");
    assert_eq!(expected("let ;"), r#""(" an expression"#);
    assert_eq!(expected("let 1 + ;"), "an expression");
    assert_eq!(expected("let 1 1"), r#""+" ";""#);
    assert_eq!(expected("at"), "a number");
}

#[test]
fn a_longer_terminal_that_won_is_named() {
    let types = parser(
        r#"#![longest_match] skip r" +"; s ::= t | "1" ">>" "1"; t ::= "T" | "T" "<" t ">";"#,
    );
    let error = agreed(&types, "T<T<T>>").unwrap_err();
    let note = r#"">>" won over ">" by longest match; for the shorter to match here, write it as the character '>'"#;
    assert_eq!(error.to_string(), format!(r#"1:6: expected "<" or ">", found ">>"; {note}"#));
    assert_eq!(error.hint().unwrap(), note);

    // The shorter one would not have led anywhere either.
    let lets = parser(r#"#![longest_match] s ::= "x" "=" "1" | "1" "==" "1";"#);
    assert_eq!(shown(&lets, "x==1"), r#"1:2: expected "=", found "==""#);
}

#[test]
fn an_ambiguity_suggests_its_fix() {
    let cases = [
        (
            r#"skip r" +"; e ::= "a" | "&" e | e "&" "&" "a" | e "&&" "a";"#,
            "a && a",
            "#![longest_match]",
        ),
        (r#"skip r" +"; token n = r"[a-z]+"; s ::= n | "nil";"#, "nil", "#[word]"),
        (r#"e ::= e "+" e | "1";"#, "1+1+1", "#[left]"),
        (r#"s ::= "if" s | "if" s "else" s | "x";"#, "ififxelsex", r#"!"else""#),
        (r#"s ::= "a"* "a"*;"#, "a", "#[first]"),
    ];
    for (grammar, input, fix) in cases {
        let error = agreed(&parser(grammar), input).unwrap_err();
        assert!(error.hint().unwrap().contains(fix), "{:?} for {grammar}", error.hint());
        assert!(!error.to_string().contains(fix));
    }
}

#[test]
fn closers_and_operators_are_told_apart() {
    let parser = parser(r#"s ::= e ";"; e ::= "1" | "(" e ")" | e "[" e "]" > #[left] e "+" e;"#);
    let error = parser.parse("(1").unwrap_err();
    assert_eq!(error.expected(), [r#"")""#, r#""+""#, r#""[""#]);
    assert_eq!(error.__expected_roles(), [Role::Closing, Role::Operator, Role::Operator]);
}
