//! `peers-antlr GRAMMAR START FILE…` prints the milliseconds to load the grammar and parse once, and
//! the least microseconds to make the first tree of every file.

use spinney::Grammar;
use std::hint::black_box;
use std::time::{Duration, Instant};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let [grammar, start, files @ ..] = &arguments[..] else {
        return Err("name a grammar and a rule".into());
    };
    let texts: Vec<String> = files.iter().map(std::fs::read_to_string).collect::<Result<_, _>>()?;
    let began = Instant::now();
    let parser = Grammar::load(grammar)?.parser_for(start).ok_or("no such rule")?;
    let round = || {
        let began = Instant::now();
        for text in &texts {
            black_box(parser.parse_first(&**text)?.children().len());
        }
        Ok::<_, spinney::Error>(began.elapsed())
    };
    let (mut least, cold) = (round()?, began.elapsed());
    while began.elapsed() < cold + Duration::from_secs(2) {
        least = least.min(round()?);
    }
    println!("{} | {}", cold.as_millis(), least.as_micros());
    Ok(())
}
