//! The grammar of the `questions` example, built at run time from combinators.
//!
//!     cargo run --example questions_combinators -- "which moons orbit mars or saturn?"

#[path = "questions/database.rs"]
mod database;
#[path = "questions/dialogue.rs"]
mod dialogue;
#[cfg(test)]
#[path = "questions/grammar.rs"]
mod grammar;

use database::*;
use spinney::{StrParser, TextParser, recursive, token};

/// One of the words between the bars, whole.
fn word(words: &str) -> StrParser {
    token(words, format!(r"({words})\b"))
}

fn predicate(term: &TextParser<Term>) -> TextParser<Set> {
    let verb =
        |words, facts| word(words).ignore_then(term.clone()).map(move |t| subjects(facts, &t));
    (verb("orbit|orbits", ORBITS) | verb("discover|discovered", DISCOVERED)).label("predicate")
}

fn nouns(predicate: &TextParser<Set>) -> TextParser<Set> {
    recursive(|nouns: TextParser<Set>| {
        let narrowed = nouns.then_ignore(word("that")).then(predicate.clone());
        (word("planet|planets").map(|_| planets())
            | word("moon|moons").map(|_| moons())
            | narrowed.map(|(n, p)| &n & &p))
        .label("nouns")
    })
}

fn term() -> TextParser<Term> {
    recursive(|term: TextParser<Term>| {
        let nouns = nouns(&predicate(&term));
        let joined = |by| term.then_ignore(word(by)).then(term.clone());
        (token("word", r"\w+").try_map(name)
            | word("a").ignore_then(nouns.clone()).map(some)
            | word("every").ignore_then(nouns).map(every)
            | joined("and").map(|(a, b)| both(a, b))
            | joined("or").map(|(a, b)| either(a, b)))
        .label("term")
    })
}

fn question() -> TextParser<String> {
    let term = term();
    let predicate = predicate(&term);
    let matching = nouns(&predicate).then(predicate.clone()).map(|(n, p)| &n & &p);
    (word("who|what").ignore_then(predicate.clone()).map(list)
        | word("which").ignore_then(matching.clone()).map(list)
        | word("how").then(word("many")).ignore_then(matching).map(|all| all.len().to_string())
        | word("does|did").ignore_then(term).then(predicate).map(|(t, p)| yes_or_no(t(&p))))
    .label("question")
    .skip(r"[\s?]+")
}

fn main() -> std::process::ExitCode {
    dialogue::run(&question())
}

#[test]
fn agrees_with_the_macro() {
    let (combined, generated) = (question(), grammar::question());
    let terms = ["mars", "io or titan", "a planet", "every moon that orbits mars and saturn or io"];
    let openings = ["what orbits", "which moons that orbit mars orbit", "did hall discover"];
    for opening in openings.into_iter().chain(["how many moons orbit", "who discovered"]) {
        for (a, b) in terms.iter().flat_map(|a| terms.iter().map(move |b| (a, b))) {
            let text = format!("{opening} {a} or {b}?");
            let answers = |parser| dialogue::answers(parser, &text).unwrap();
            assert_eq!(answers(&combined), answers(&generated), "{text}");
        }
    }
    for text in ["", "whatorbits mars", "what orbits vulcan", "which moons orbit mars or"] {
        let span = |parser: &TextParser<String>| parser.parse(text).unwrap_err().span();
        assert_eq!(span(&combined), span(&generated), "{text}");
    }
}
