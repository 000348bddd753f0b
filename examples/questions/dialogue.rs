//! Puts the question on the command line to a parser.

use spinney::TextParser;
use std::error::Error;
use std::process::ExitCode;

pub const SAMPLE: &str = "who discovered a moon that orbits mars or jupiter?";

/// Readings multiply with each "and", "or" and "that", and their closures nest.
const MAX_BYTES: usize = 400;
const MAX_READINGS: usize = 20;

/// The tree and the answer of each of the first readings.
pub fn answers(
    parser: &TextParser<String>,
    question: &str,
) -> Result<Vec<(String, String)>, Box<dyn Error>> {
    if question.len() > MAX_BYTES {
        return Err(format!("a question may have at most {MAX_BYTES} bytes").into());
    }
    let readings = parser.forest(question)?.trees().zip(parser.parse_all(question)?);
    readings.take(MAX_READINGS).map(|(tree, answer)| Ok((tree.to_string(), answer?))).collect()
}

pub fn run(parser: &TextParser<String>) -> ExitCode {
    let question = std::env::args().skip(1).reduce(|all, word| all + " " + &word);
    let question = question.as_deref().unwrap_or(SAMPLE).to_lowercase();
    println!("{question}");
    match answers(parser, &question) {
        Ok(all) => all.iter().for_each(|(tree, answer)| println!("\n{tree}\n  => {answer}")),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
