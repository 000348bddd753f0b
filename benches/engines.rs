//! The general engines on grammars loaded at run time, and the fast path on typed ones.
#![allow(missing_docs)]

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use spinney::{Engine, Grammar, TreeParser};

const ENGINES: [Engine; 5] =
    [Engine::Auto, Engine::Curtail, Engine::Glr, Engine::Ascent, Engine::Stream];

const ENGLISH: &str = include_str!("../examples/grammars/english.bnf");
const CATALAN: &str = r#"s ::= s s "x" | "";"#;

fn parser(grammar: &str) -> TreeParser {
    Grammar::from_bnf(grammar).expect("a valid grammar").parser()
}

fn race(criterion: &mut Criterion, name: &str, grammar: &str, input: &str, engines: &[Engine]) {
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Bytes(input.len() as u64)).sample_size(20);
    for &engine in engines {
        let parser = parser(grammar).engine(engine);
        group.bench_function(BenchmarkId::from_parameter(format!("{engine:?}")), |bencher| {
            bencher.iter_with_large_drop(|| parser.forest(input).expect("a forest"));
        });
    }
}

fn forests(criterion: &mut Criterion) {
    let arithmetic = r#"e ::= e "+" t | t; t ::= t "*" f | f; f ::= "(" e ")" | "i";"#;
    race(criterion, "catalan", CATALAN, &"x".repeat(200), &ENGINES);
    race(criterion, "sum", r#"e ::= e "+" e | "i";"#, &("i+".repeat(200) + "i"), &ENGINES);
    race(criterion, "sss", r#"s ::= s s s | s s | "b";"#, &"b".repeat(100), &ENGINES);
    race(criterion, "arithmetic", arithmetic, &("i*(i+i)*i+".repeat(10_000) + "i"), &ENGINES);
    race(criterion, "right", r#"l ::= "a" l | "a";"#, &"a".repeat(100_000), &ENGINES);
}

/// The workloads of Frost, Hafiz and Callaghan's section 4.
fn paper(criterion: &mut Criterion) {
    let (engines, xs) = ([Engine::Reference, Engine::Curtail], "x".repeat(48));
    race(
        criterion,
        "paper/tomita",
        ENGLISH,
        &format!("i saw a man{}", " in the park".repeat(12)),
        &engines,
    );
    race(criterion, "paper/sm", r#"s ::= "x" s s | "";"#, &xs, &engines);
    race(criterion, "paper/sml", CATALAN, &xs, &engines);
    race(criterion, "paper/smml", r#"s ::= s a | ""; a ::= s "x";"#, &xs, &engines);
}

fn walks(criterion: &mut Criterion) {
    let (parser, input) = (parser(CATALAN), "x".repeat(150));
    let forest = || parser.forest(&input).expect("a forest");
    criterion.bench_function("walk/count", |bencher| bencher.iter(|| forest().count()));
    criterion.bench_function("walk/fold", |bencher| {
        bencher.iter(|| forest().fold(1u64, |_| 1, u64::wrapping_add, |a, b| a.wrapping_mul(*b)));
    });
    criterion.bench_function("walk/first tree", |bencher| bencher.iter(|| forest().trees().next()));
}

spinney::grammar! {
    skip r" +";

    pub(self) expr -> u64
        ::= n:r"[0-9]+" =>? { n.parse() }
          | "(" expr ")"
          > #[left] a:expr "*" b:expr => { a.wrapping_mul(b) }
          > #[left] a:expr "+" b:expr => { a.wrapping_add(b) };
}

fn values(criterion: &mut Criterion) {
    let input = "12 * (345 + 6) + ".repeat(10_000) + "7";
    let mut group = criterion.benchmark_group("values");
    group.throughput(Throughput::Bytes(input.len() as u64)).sample_size(20);
    for engine in ENGINES {
        group.bench_function(format!("{engine:?}"), |bencher| {
            bencher.iter(|| expr().engine(engine).parse(&input).expect("a value"));
        });
    }
}

criterion_group!(benches, forests, paper, walks, values);
criterion_main!(benches);
