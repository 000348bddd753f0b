//! The combinators for conditions, by their types, so that a break fails.

use spinney::{StrParser, term, word_token};

#[test]
fn conditions() {
    let name: StrParser = word_token("name", String::from("[a-z]+"));
    let parsers: [StrParser; 6] = [
        name.followed_by(term(";").optional()),
        name.not_followed_by(term("(")),
        name.except(term("if")),
        name.when(|text: &str| text.len() < 3),
        name.expecting("a name"),
        name.longest_match(),
    ];
    for parser in parsers {
        assert_eq!(parser.parse("ab").unwrap(), "ab");
    }
}
