//! Prints the tables that compare parsers of unambiguous text.

#[path = "../../peak.rs"]
mod peak;

use peers_text::timing::table;
use peers_text::*;
use std::path::PathBuf;

fn print_peak(place: usize, workload: &str) {
    let megabytes = if workload == "json" {
        let input = generate_json(SEED, JSON_BYTES);
        peak::added_by(|| JSON_CONTENDERS[place].1(&input).expect("JSON")).0
    } else {
        let input = generate_arith(SEED, ARITH_BYTES);
        peak::added_by(|| ARITH_CONTENDERS[place].1(&input).expect("an expression")).0
    };
    println!("{megabytes}");
}

fn memories() {
    println!("\n### Peak memory on text, in megabytes\n");
    println!("| | JSON, generated | Arithmetic |\n| --- | --- | --- |");
    for (place, (name, _)) in JSON_CONTENDERS.iter().enumerate() {
        let [[json], [arith]] = ["json", "arith"]
            .map(|workload| peak::in_fresh_process([&place.to_string(), workload]));
        println!("| {name} | {json:.1} | {arith:.1} |");
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, place, workload] = &arguments[..]
        && flag == "--peak"
    {
        return print_peak(place.parse().expect("a contender's place"), workload);
    }
    let rounds = arguments.first().map_or(60, |n| n.parse().expect("usage: peers-text [ROUNDS]"));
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
    memories();

    let [plain, ambiguous] =
        [false, true].map(|ambiguous| statements::generate(SEED, 2_000_000, ambiguous));
    table(
        "Time as a multiple of Spinney's",
        &[("Statements", bench_statements(&plain, &ambiguous, rounds))],
    );
}
