//! Answers questions about the solar system, once for each reading (up to twenty).
//!
//!     cargo run --example questions -- "who discovered phobos and deimos or titan?"

mod database;
mod dialogue;
mod grammar;

fn main() -> std::process::ExitCode {
    dialogue::run(&grammar::question())
}

#[test]
fn each_reading_has_its_own_answer() {
    for (question, expected) in [
        (dialogue::SAMPLE, &["galileo, hall", "hall"][..]),
        ("who discovered phobos and deimos or titan", &["hall", "hall, huygens"]),
        ("how many moons orbit a planet that orbits sol", &["7"]),
        ("which planets orbit mars", &["none"]),
        ("did hall discover every moon that orbits mars", &["yes"]),
        ("does every moon orbit mars", &["no"]),
    ] {
        let answers = grammar::question().parse_all(question).unwrap();
        assert_eq!(answers.map(Result::unwrap).collect::<Vec<_>>(), expected, "{question}");
    }
}

#[test]
fn an_unknown_name_is_an_error_with_its_place() {
    assert_eq!(grammar::question().parse("what orbits vulcan").unwrap_err().span(), 12..18);
}
