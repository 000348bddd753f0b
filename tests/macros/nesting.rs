//! `then` and `nested`.

use crate::support::{error, on_small_stack, value};
use spinney::{ErrorKind, grammar};

fn close(opening: &str, rest: &str) -> Option<usize> {
    let end = format!("'{}", &opening[1..opening.len() - 1]);
    rest.find(&end).map(|at| at + end.len())
}

grammar! {
    #![deterministic]
    #![longest_match]
    skip r"\s+";
    skip nested("/*", "*/");
    skip r"%" then |_, rest| rest.find('%').map(|at| at + 1);
    token raw = r"r#*'" then close;
    token group = nested("{", "}");
    token wrong = "?" then |_, rest| Some(rest.len() + 1);
    token split = "!" then |_, _| Some(1);
    pub(self) all -> Vec<&'input str> ::= (raw | group | wrong | split | "r" | "/" | "*")*;
}

#[test]
fn a_function_or_a_balance_says_where_a_terminal_ends() {
    assert_eq!(value!(all(), "r r#'a'b'# % r' % r''"), ["r", "r#'a'b'#", "r''"]);
    assert_eq!(value!(all(), "/* /* */ */ {a{b}/*} / *"), ["{a{b}/*}", "/", "*"]);
}

#[test]
fn what_is_never_closed_is_shown_where_it_opened() {
    for (input, start) in [("r /* /* */", 2), ("* {{}", 2), ("r'' r##'a'#", 4)] {
        let error = error!(all(), input);
        assert_eq!((error.kind(), error.span().start), (ErrorKind::Syntax, start), "{input}");
        assert!(error.to_string().contains("unclosed"), "{error}");
    }
}

#[test]
fn a_length_that_the_input_lacks_is_an_error() {
    assert_eq!(value!(all(), "!e"), ["!e"]);
    for input in ["r ?", "r !é"] {
        assert_eq!(error!(all(), input).span().start, 2, "{input}");
    }
}

#[test]
fn half_a_million_openers_need_no_stack() {
    let open = "/*".repeat(500_000);
    on_small_stack(|| {
        assert_eq!(all().parse(&format!("{open} {} r", "*/".repeat(500_000))).unwrap(), ["r"]);
        assert_eq!(all().parse(&open).unwrap_err().kind(), ErrorKind::Syntax);
    });
}
