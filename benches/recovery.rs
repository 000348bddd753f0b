//! Spoils real files with one slip each, a terminal dropped, added or swapped for another, and
//! prints how well and how fast they are repaired.
//!
//! It needs Debian's `lua-penlight`, `python3.11`, and `SPINNEY_DATA`.

#[path = "../examples/python/ast.rs"]
mod ast;
#[path = "../examples/python/grammar.rs"]
mod grammar;
#[path = "../examples/python/order.rs"]
mod order;

use spinney::{Error, Grammar, LeafKind, SyntaxTree};
use spinney_compiled::Random;
use std::ops::Range;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const SLIPS: usize = 500;
const SIZES: Range<usize> = 1000..30_000;

const JSON: &str = r#"
    skip r"\s+";
    token string = r"\x22([^\x22\\]|\\.)*\x22";
    token number = r"-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    value ::= string | number | "true" | "false" | "null" | "[" value ** "," "]" | "{" (string ":" value) ** "," "}";
"#;

type Parse<'a> = &'a dyn Fn(&str) -> Result<SyntaxTree, Error>;

fn files(folder: &Path, extension: &str) -> Vec<String> {
    let mut paths =
        Vec::from_iter(folder.read_dir().expect("a folder").map(|it| it.expect("a file").path()));
    paths.sort();
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.iter().filter_map(|path| std::fs::read_to_string(path).ok()).collect()
}

/// The least of three times, in milliseconds.
fn timed(parse: Parse, text: &str) -> f64 {
    let once = |_| {
        let start = Instant::now();
        let _tree = parse(text);
        start.elapsed().as_secs_f64() * 1e3
    };
    (0..3).map(once).fold(f64::MAX, f64::min)
}

/// The terminals without their spelling, since a repair cannot know which name was lost.
fn kinds(tree: &SyntaxTree) -> Vec<&str> {
    tree.leaves().filter_map(|leaf| leaf.terminal()).collect()
}

fn measure(name: &str, parse: Parse, mut texts: Vec<String>) {
    texts.retain(|text| {
        SIZES.contains(&text.len()) && parse(text).is_ok_and(|tree| tree.errors().is_empty())
    });
    let (mut random, mut ratios, mut added) = (Random::new(1), Vec::new(), Vec::new());
    let (mut single, mut restored, mut unrepaired) = (0, 0, 0);
    while ratios.len() < SLIPS {
        let text = &texts[random.below(texts.len())];
        let good = parse(text).expect("a good file");
        let leaves = Vec::from_iter(
            good.leaves().filter(|it| it.kind() == LeafKind::Terminal && !it.text().is_empty()),
        );
        let Some(at) = leaves.get(random.below(leaves.len())) else { continue };
        let other = leaves[random.below(leaves.len())].text();
        let slip = [String::new(), format!("{other} {}", at.text()), other.to_owned()];
        let (before, after) = (&text[..at.span().start], &text[at.span().end..]);
        // No space is added at the start of a line, where it would be a second slip.
        let space = if before.ends_with(char::is_whitespace) { "" } else { " " };
        let slip = format!("{space}{} ", slip[random.below(3)]);
        let spoiled = format!(
            "{before}{}{}",
            if slip == " " { "" } else { &slip },
            after.trim_start_matches(' ')
        );
        match parse(&spoiled) {
            Ok(tree) if tree.errors().is_empty() => continue,
            Ok(tree) => {
                single += usize::from(tree.errors().len() == 1);
                restored += usize::from(kinds(&tree) == kinds(&good));
            }
            Err(_) => unrepaired += 1,
        }
        let (clean, broken) = (timed(parse, text), timed(parse, &spoiled));
        ratios.push(broken / clean);
        added.push(broken - clean);
    }
    ratios.sort_by(f64::total_cmp);
    added.sort_by(f64::total_cmp);
    let percent = |count: usize| 100.0 * count as f64 / SLIPS as f64;
    let noise = |length: usize| {
        let (bytes, mut random) = (texts[0].as_bytes(), Random::new(2));
        let noise = String::from_iter(
            (0..length).map(|_| char::from(bytes[random.below(bytes.len())] & 0x7f)),
        );
        let start = Instant::now();
        parse(&noise).map_or_else(
            |error| error.message(),
            |_| format!("{:.0}", start.elapsed().as_secs_f64() * 1e3),
        )
    };
    println!(
        "| {name} | {:.1}% | {:.1}% | {unrepaired} | {:.1} | {:.1} | {}; {} |",
        percent(single),
        percent(restored),
        ratios[SLIPS / 2],
        added[SLIPS * 99 / 100],
        noise(100_000),
        noise(1_000_000),
    );
}

fn main() {
    println!(
        "| | One error | Restored | No repair | Time against a clean parse, median | Added ms, 99th percentile | 0.1 and 1 MB of noise, ms |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    let lua =
        Grammar::from_bnf(include_str!("../examples/grammars/lua.bnf")).expect("Lua").parser();
    measure("Lua", &|text| lua.syntax_tree(text), files(Path::new("/usr/share/lua/5.4/pl"), "lua"));

    let ask = "import sysconfig; print(sysconfig.get_path('stdlib'), end='')";
    let library = Command::new("python3.11").args(["-c", ask]).output().expect("python3.11").stdout;
    let library = files(Path::new(str::from_utf8(&library).expect("a path")), "py");
    measure("Python", &|text| grammar::file().syntax_tree(text), library);

    let data = std::env::var("SPINNEY_DATA").expect("SPINNEY_DATA names the data folder");
    let json = Grammar::from_bnf(JSON).expect("JSON").parser();
    let tweets =
        std::fs::read_to_string(format!("{data}/json-bench/twitter.json")).expect("a document");
    let statuses =
        json.syntax_tree(&*tweets).expect("JSON").root().children().nth(3).expect("a list");
    let statuses = statuses.children().map(|status| status.text().to_owned()).collect();
    measure("JSON", &|text| json.syntax_tree(text), statuses);
}
