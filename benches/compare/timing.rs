//! Times contenders in turns, and prints their ratios.

use std::hint::black_box;
use std::time::{Duration, Instant};

#[derive(Clone, Debug)]
pub struct Timing {
    pub name: String,
    pub bytes: usize,
    pub min: Duration,
}

pub type Runner<'a> = (&'a str, Box<dyn Fn() -> Duration + 'a>);

/// Dropping the result is not timed.
pub fn runner<'a, T>(name: &'a str, parse: impl Fn() -> T + 'a) -> Runner<'a> {
    let run = move || {
        let start = Instant::now();
        let _result = black_box(parse());
        start.elapsed()
    };
    (name, Box::new(run))
}

pub fn interleave(runners: &[Runner], bytes: usize, rounds: usize) -> Vec<Timing> {
    assert!(rounds > 0, "at least one round is needed");
    let mut samples = vec![Vec::with_capacity(rounds); runners.len()];
    for _ in 0..rounds {
        for ((_, run), samples) in runners.iter().zip(&mut samples) {
            // Untimed, so that no one pays for the heap its predecessor left behind.
            run();
            samples.push(run());
        }
    }
    let timing = |((name, _), mut samples): (&Runner, Vec<Duration>)| {
        samples.sort();
        Timing { name: name.to_string(), bytes, min: samples[0] }
    };
    runners.iter().zip(samples).map(timing).collect()
}

/// One column for each workload: the first contender's speed, and the others' times as multiples of its.
pub fn table(title: &str, columns: &[(&str, Vec<Timing>)]) {
    let names: Vec<&str> = columns.iter().map(|column| column.0).collect();
    println!("\n### {title}\n\n| | {} |\n|{}", names.join(" | "), " --- |".repeat(names.len() + 1));
    let rows = columns.iter().map(|column| &column.1).max_by_key(|timings| timings.len());
    for (place, timing) in rows.into_iter().flatten().enumerate() {
        let cell = |(_, timings): &(&str, Vec<Timing>)| match timings.get(place) {
            Some(first) if place == 0 => {
                format!("1 ({:.0} MB/s)", first.bytes as f64 / 1e6 / first.min.as_secs_f64())
            }
            Some(other) => format!("{:.2}", other.min.div_duration_f64(timings[0].min)),
            None => String::new(),
        };
        println!(
            "| {} | {} |",
            timing.name,
            columns.iter().map(cell).collect::<Vec<_>>().join(" | ")
        );
    }
}
