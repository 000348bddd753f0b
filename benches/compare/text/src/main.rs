//! Prints the tables that compare parsers of unambiguous text.

use peers_text::*;
use std::path::PathBuf;

/// One column for each workload: the first contender's speed, and the others' times as multiples of its.
fn table(title: &str, columns: &[(&str, Vec<Timing>)]) {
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

fn main() {
    let rounds =
        std::env::args().nth(1).map_or(60, |n| n.parse().expect("usage: peers-text [ROUNDS]"));
    let data = PathBuf::from(
        std::env::var_os("SPINNEY_DATA").expect("SPINNEY_DATA names the data folder"),
    );
    let document = |name: &str| {
        std::fs::read_to_string(data.join(format!("json-bench/{name}.json"))).expect("a document")
    };

    let mut columns =
        vec![("JSON, generated", bench_json(&generate_json(SEED, JSON_BYTES), rounds))];
    columns.extend(
        ["twitter", "citm_catalog", "canada"]
            .map(|name| (name, bench_json(&document(name), rounds))),
    );
    columns.push(("Arithmetic", bench_arith(&generate_arith(SEED, ARITH_BYTES), rounds)));
    columns
        .push(("JSON, 20 bytes", bench_short(JSON_CONTENDERS, r#"{"id": [1, 2, true]}"#, rounds)));
    columns.push((
        "Arithmetic, 20 bytes",
        bench_short(ARITH_CONTENDERS, "12 * (345 + 6) - -78", rounds),
    ));
    table("Time as a multiple of a hand-written parser's", &columns);

    let [plain, ambiguous] =
        [false, true].map(|ambiguous| statements::generate(SEED, 1_000_000, ambiguous));
    table(
        "Time as a multiple of Spinney's",
        &[("Statements", bench_statements(&plain, &ambiguous, rounds))],
    );
}
