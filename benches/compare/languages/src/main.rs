//! Prints the tables for Python, Lua, bencode, and the ABNF of TOML and JSON.
//!
//! It needs `python3.11`, Debian's `lua-penlight`, and `SPINNEY_DATA`.

mod abnf;
mod bencode;
#[path = "../../peak.rs"]
mod peak;
#[path = "../../timing.rs"]
mod timing;

#[allow(dead_code)]
#[path = "../../../../examples/python/ast.rs"]
mod ast;
#[path = "../../../../examples/python/grammar.rs"]
mod grammar;
#[path = "../../../../examples/python/order.rs"]
mod order;

use std::path::{Path, PathBuf};
use std::process::Command;
use timing::{Timing, interleave, runner, table};

const LUA: &str = include_str!("../../../../examples/grammars/lua.bnf");
const ROUNDS: usize = 10;

fn files(folder: &Path, extension: &str) -> Vec<String> {
    let mut paths =
        Vec::from_iter(folder.read_dir().expect("a folder").map(|it| it.expect("a file").path()));
    paths.sort();
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.iter().filter_map(|path| std::fs::read_to_string(path).ok()).collect()
}

/// The modules at the top of Python's library, or Penlight's.
fn sources(language: &str) -> Vec<String> {
    if language == "Lua" {
        return files(Path::new("/usr/share/lua/5.4/pl"), "lua");
    }
    let ask = "import sysconfig; print(sysconfig.get_path('stdlib'), end='')";
    let library = Command::new("python3.11").args(["-c", ask]).output().expect("python3.11").stdout;
    files(Path::new(str::from_utf8(&library).expect("a path")), "py")
}

type Parse = Box<dyn Fn(&str) -> Box<dyn std::any::Any>>;

/// A parser that gives a tree of all the text, and panics at a syntax error.
fn lossless(language: &str, is_ours: bool) -> Parse {
    if is_ours {
        let lua =
            (language == "Lua").then(|| spinney::Grammar::from_bnf(LUA).expect("Lua").parser());
        return Box::new(move |text| {
            let tree = lua
                .as_ref()
                .map_or_else(|| grammar::file().syntax_tree(text), |lua| lua.syntax_tree(text));
            Box::new(tree.ok().filter(|tree| tree.errors().is_empty()).expect("no error"))
        });
    }
    let mut parser = tree_sitter::Parser::new();
    let language =
        if language == "Lua" { tree_sitter_lua::LANGUAGE } else { tree_sitter_python::LANGUAGE };
    parser.set_language(&language.into()).expect("a language");
    let parser = std::cell::RefCell::new(parser);
    Box::new(move |text| Box::new(parser.borrow_mut().parse(text, None).expect("a tree")))
}

/// Keeps every file's result until the clock has stopped.
fn each<'a, T>(texts: &'a [String], parse: impl Fn(&'a str) -> T) -> Vec<T> {
    texts.iter().map(|text| parse(text)).collect()
}

fn typed_python() -> Vec<Timing> {
    let texts = &sources("Python");
    let typed = |text| {
        let mut ast = ast::Ast::default();
        (grammar::file().parse_with(text, &mut ast).expect("Python"), ast)
    };
    let theirs = lossless("Python", false);
    let runners = [
        runner("ruff", || {
            each(texts, |text| ruff_python_parser::parse_module(text).expect("Python"))
        }),
        runner("Spinney", || each(texts, typed)),
        runner("tree-sitter", || each(texts, &theirs)),
    ];
    interleave(&runners, texts.iter().map(String::len).sum(), ROUNDS)
}

fn main() {
    if let [_, _, language, side] = &Vec::from_iter(std::env::args())[..] {
        let (texts, parse) = (sources(language), lossless(language, side == "ours"));
        parse("x = 1");
        return println!("{}", peak::added_by(|| each(&texts, parse)).0);
    }
    let columns = ["Python", "Lua"].map(|language| {
        let (texts, ours, theirs) =
            (sources(language), lossless(language, true), lossless(language, false));
        let runners = [
            runner("tree-sitter", || each(&texts, &theirs)),
            runner("Spinney", || each(&texts, &ours)),
        ];
        (language, interleave(&runners, texts.iter().map(String::len).sum(), ROUNDS))
    });
    table("`syntax_tree`, as a multiple of tree-sitter's time", &columns);
    table("A typed tree, as a multiple of ruff's time", &[("Python", typed_python())]);
    println!(
        "\n### Memory for the trees of all files, in megabytes\n\n| | Python | Lua |\n| --- | --- | --- |"
    );
    for (name, side) in [("tree-sitter", "theirs"), ("Spinney", "ours")] {
        let [[python], [lua]] =
            ["Python", "Lua"].map(|language| peak::in_fresh_process([language, side]));
        println!("| {name} | {python:.1} | {lua:.1} |");
    }
    table("Bytes, as a multiple of winnow's time", &[("bencode", bencode::timings(30))]);

    let data = PathBuf::from(
        std::env::var_os("SPINNEY_DATA").expect("SPINNEY_DATA names the data folder"),
    );
    let json = std::fs::read_to_string(data.join("json-bench/twitter.json")).expect("a document");
    let toml = abnf::toml_document();
    let by_toml = || Box::new(toml.parse::<toml::Table>().expect("TOML")) as _;
    let by_serde =
        || Box::new(serde_json::from_str::<serde_json::Value>(&json).expect("JSON")) as _;
    let columns = [
        ("TOML", abnf::timings(&data.join("abnf/toml-1.1.abnf"), &toml, &by_toml, 5)),
        ("twitter.json", abnf::timings(&data.join("abnf/rfc8259-json.abnf"), &json, &by_serde, 5)),
    ];
    table("A specification's ABNF, as a multiple of the usual crate's time", &columns);
}
