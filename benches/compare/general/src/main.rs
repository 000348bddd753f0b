//! Prints the tables that compare general parsers.

#[path = "../../peak.rs"]
mod peak;

use peers_general::earley::{gearley4, omnitool};
use peers_general::ours::Spinney;
use peers_general::{Contender, Workload, check, iguana, pass, workloads};
use spinney::Engine;
use std::path::PathBuf;
use std::time::{Duration, Instant};

const ROUNDS: usize = 60;

/// A contender leaves the rounds once it has used this much time.
const BUDGET: Duration = Duration::from_secs(3);

const AMBIGUOUS: [&str; 3] = ["catalan 500", "sum 500", "sss 200"];
const OTHERS: [&str; 6] = ["ATIS", "arith 100000", "right 100000", "c", "java", "pascal"];
const ENGINES: [Engine; 5] =
    [Engine::Auto, Engine::Curtail, Engine::Glr, Engine::Ascent, Engine::Stream];

type Timer<'a> = Box<dyn Fn() -> Duration + 'a>;

fn data(folder: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("SPINNEY_DATA").expect("SPINNEY_DATA names the data folder"))
        .join(folder)
}

fn workload(name: &str) -> Workload {
    match name.split_once(' ') {
        Some((name, size)) => {
            workloads::synthetic(name, size.parse().expect("a size")).expect("a workload")
        }
        None if name == "ATIS" => workloads::atis(&data("atis")).expect("the ATIS files"),
        None => workloads::language(&data("languages"), name).expect("the language's files"),
    }
}

fn prepared<C: Contender>(workload: &Workload) -> C {
    C::prepare(&workload.grammar).expect("the contender takes the grammar")
}

fn timer<'a, C: Contender + 'a>(contender: C, workload: &'a Workload) -> Timer<'a> {
    Box::new(move || pass(&contender, workload))
}

/// The least time of each, in milliseconds, over interleaved rounds.
fn race(timers: &[Timer]) -> Vec<f64> {
    let mut results = vec![(Duration::MAX, Duration::ZERO); timers.len()];
    for _ in 0..ROUNDS {
        for (timer, (best, used)) in
            timers.iter().zip(&mut results).filter(|(_, result)| result.1 < BUDGET)
        {
            let time = timer();
            (*best, *used) = (time.min(*best), *used + time);
        }
    }
    results.iter().map(|(best, _)| best.as_secs_f64() * 1e3).collect()
}

fn header(title: &str, columns: &[&str]) {
    println!("\n### {title}\n\n| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}

fn row(name: &str, cells: impl IntoIterator<Item = String>) {
    println!("| {name} | {} |", cells.into_iter().collect::<Vec<_>>().join(" | "));
}

/// Three digits, or a whole number.
fn figure(value: f64) -> String {
    format!("{value:.*}", (2 - value.max(0.001).log10().floor() as i32).max(0) as usize)
}

fn against_peers() {
    let columns = [
        "Workload",
        "gearley",
        "iguana",
        "`Curtail`",
        "`Curtail` + walk",
        "`Auto`",
        "`Auto` + walk",
        "`Glr`",
        "`Ascent`",
        "`Stream`",
        "`Auto` runs",
    ];
    header("Time to a forest, in milliseconds", &columns);
    for name in AMBIGUOUS.into_iter().chain(OTHERS) {
        let workload = &workload(name);
        let ours: Spinney = prepared(workload);
        assert!(check(&ours, workload).is_empty(), "Spinney miscounts {name}");
        let mut timers = vec![
            timer(prepared::<gearley4::Peer>(workload), workload),
            timer(prepared::<omnitool::Peer>(workload), workload),
        ];
        timers.extend(ENGINES.map(|engine| timer(ours.on(engine), workload)));
        timers.extend(
            [ours.walking(), ours.on(Engine::Curtail).walking()].map(|ours| timer(ours, workload)),
        );
        timers.extend(
            iguana::Peer::prepare(&workload.grammar)
                .filter(|_| AMBIGUOUS.contains(&name))
                .map(|peer| timer(peer, workload)),
        );
        let times = race(&timers);
        let peers = [
            figure(times[0].min(times[1])),
            times.get(9).map_or(String::new(), |&time| figure(time)),
        ];
        let tokens: usize = workload.inputs.iter().map(|input| input.tokens.len()).sum();
        let label =
            if name.contains(' ') { name.to_owned() } else { format!("{name}, {tokens} tokens") };
        let own = [3, 8, 2, 7, 4, 5, 6].map(|place| figure(times[place]));
        row(&label, peers.into_iter().chain(own).chain([format!("`{:?}`", ours.auto_engine())]));
    }
}

fn loading() {
    header(
        "Loading the ATIS grammar, in milliseconds",
        &["gearley", "Spinney", "Spinney, and `Auto`'s analysis"],
    );
    let (atis, path) = (&workload("ATIS"), &data("atis").join("atis.cfg"));
    let load = || spinney::Grammar::load(path).expect("the grammar loads");
    let times = race(&[
        Box::new(|| timed(|| prepared::<omnitool::Peer>(atis))),
        Box::new(|| timed(load)),
        Box::new(|| timed(|| load().parser().auto_engine())),
    ]);
    row(&figure(times[0]), times[1..].iter().map(|&time| figure(time)));
}

/// For one pass in a process of its own: the megabytes that it adds to the peak, and its milliseconds.
fn first_pass(contender: &str, workload: &str) -> [f64; 2] {
    peak::in_fresh_process([contender, workload])
}

fn print_peak(contender: &str, workload: &Workload) {
    let timer = match contender {
        "gearley" => timer(prepared::<omnitool::Peer>(workload), workload),
        "iguana" => timer(prepared::<iguana::Peer>(workload), workload),
        "walk" => timer(prepared::<Spinney>(workload).on(Engine::Curtail).walking(), workload),
        "Auto" => timer(prepared::<Spinney>(workload), workload),
        _ => timer(prepared::<Spinney>(workload).on(Engine::Curtail), workload),
    };
    let (megabytes, time) = peak::added_by(timer);
    println!("{megabytes} {}", time.as_secs_f64() * 1e3);
}

fn memories() {
    let columns = ["Workload", "gearley", "iguana", "`Curtail`", "`Curtail` + walk", "`Auto`"];
    header("Peak memory, in megabytes", &columns);
    // An ATIS sentence fits in the memory that loading its grammar has freed.
    for name in AMBIGUOUS.into_iter().chain(OTHERS).filter(|&name| name != "ATIS") {
        let cell = |contender| match contender {
            "iguana" if !AMBIGUOUS.contains(&name) => String::new(),
            _ => figure(first_pass(contender, name)[0]),
        };
        row(name, ["gearley", "iguana", "Curtail", "walk", "Auto"].map(cell));
    }
}

fn growth() {
    header(
        "Growth from 100,000 to 1,000,000 tokens",
        &[
            "Workload",
            "Engine",
            "Repeated, ms",
            "Factor",
            "First call, ms",
            "Factor",
            "Memory, MB",
            "Factor",
        ],
    );
    for (name, engine) in ["arith", "right"]
        .into_iter()
        .flat_map(|name| [(name, Engine::Curtail), (name, Engine::Auto)])
    {
        let names = [100_000, 1_000_000].map(|size| format!("{name} {size}"));
        let workloads = names.each_ref().map(|name| workload(name));
        let times = race(
            &workloads
                .each_ref()
                .map(|workload| timer(prepared::<Spinney>(workload).on(engine), workload)),
        );
        let least = |name: &String| {
            (0..7)
                .map(|_| first_pass(&format!("{engine:?}"), name))
                .min_by(|a, b| a[1].total_cmp(&b[1]))
        };
        let firsts = names.each_ref().map(|name| least(name).expect("a pass"));
        let [peaks, colds] = [0, 1].map(|figure| firsts.map(|first| first[figure]));
        let cells = [&times[..], &colds, &peaks].map(|pair| {
            [format!("{} to {}", figure(pair[0]), figure(pair[1])), figure(pair[1] / pair[0])]
        });
        row(name, [format!("`{engine:?}`")].into_iter().chain(cells.into_iter().flatten()));
    }
}

/// The workloads of sections 4.1 and 4.2 of Frost, Hafiz and Callaghan (2008).
fn reference() {
    const ENGLISH: &str = r#"skip r" +"; s ::= np vp | s pp; np ::= noun | det noun | np pp; pp ::= prep np; vp ::= verb np;
        det ::= "a" | "the"; noun ::= "i" | "man" | "park" | "bat"; verb ::= "saw"; prep ::= "in" | "with";"#;
    header(
        "The 2008 paper's workloads, in milliseconds",
        &["Workload", "`Reference`", "`Curtail`", "`Glr`", "`Auto`"],
    );
    for (name, grammar, input) in [
        (
            "Tomita's sentence, 40 words",
            ENGLISH,
            format!("i saw a man{}", " in the park".repeat(12)),
        ),
        ("`sm`, 48 tokens", r#"s ::= "x" s s | "";"#, "x".repeat(48)),
        ("`sml`, 48 tokens", r#"s ::= s s "x" | "";"#, "x".repeat(48)),
        ("`smml`, 48 tokens", r#"s ::= s a | ""; a ::= s "x";"#, "x".repeat(48)),
    ] {
        let (parser, input) =
            (spinney::Grammar::from_bnf(grammar).expect("a grammar").parser(), &input);
        let times = race(&[Engine::Reference, Engine::Curtail, Engine::Glr, Engine::Auto].map(
            |engine| -> Timer {
                let parser = parser.engine(engine);
                Box::new(move || timed(|| parser.forest(input).expect("a forest")))
            },
        ));
        row(name, times.into_iter().map(figure));
    }
}

/// Dropping the result is not timed.
fn timed<T>(work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    let _result = std::hint::black_box(work());
    start.elapsed()
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, contender, name] = &arguments[..]
        && flag == "--peak"
    {
        return print_peak(contender, &workload(name));
    }
    let tables: [(&str, fn()); 5] = [
        ("time", against_peers),
        ("memory", memories),
        ("growth", growth),
        ("loading", loading),
        ("reference", reference),
    ];
    for (name, print) in tables {
        if arguments.is_empty() || arguments.iter().any(|wanted| wanted == name) {
            print();
        }
    }
}
