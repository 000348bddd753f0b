//! Lua 5.4, parsed into a typed tree.
//!
//!     cargo run --example lua                       the tree of a small program
//!     cargo run --example lua -- FILE…              the tree of each file
//!     cargo run --example lua -- --check FILE…      errors only, like `luac -p`
//!     cargo run --release --example lua -- --time FILE…
//!
//! Besides syntax errors it finds malformed numerals, bad escapes and unknown attributes. What
//! needs scopes is left to a later pass: `break` outside a loop, the labels of `goto`, `...` outside
//! a variadic function, assignment to a constant, and two `<close>` variables in one list.
//! The source must be UTF-8.

mod ast;
mod grammar;
mod literals;
#[cfg(test)]
mod luac;
#[cfg(test)]
mod tests;

use ast::{Ast, BlockId};
use std::io::Write;
use std::process::ExitCode;
use std::time::{Duration, Instant};

type Failure = Box<dyn std::error::Error>;

const SAMPLE: &str = "\
local limit <const> = 0x10
function stack:push(value)
  self.items[#self.items + 1] = value -- grows by one
  return -value ^ 2 < limit
end
";

/// `--time` reports the fastest of this many runs.
const RUNS: usize = 100;

fn parse(source: &str) -> Result<(Ast<'_>, BlockId), spinney::Error> {
    let mut ast = Ast::default();
    let root = grammar::chunk().parse_with(source, &mut ast)?;
    Ok((ast, root))
}

fn print(ast: &Ast) -> Result<(), Failure> {
    let mut out = std::io::stdout().lock();
    for (id, exp) in ast.exps.iter().enumerate() {
        match exp {
            ast::Exp::String(bytes) => writeln!(out, "ExpId({id}) = \"{}\"", bytes.escape_ascii())?,
            _ => writeln!(out, "ExpId({id}) = {exp:?}")?,
        }
    }
    for (id, block) in ast.blocks.iter().enumerate() {
        writeln!(out, "BlockId({id}) =")?;
        block.stats.iter().try_for_each(|stat| writeln!(out, "    {stat:?}"))?;
        block.returns.iter().try_for_each(|values| writeln!(out, "    Return({values:?})"))?;
    }
    Ok(())
}

/// Reads and parses each file, and hands on its text and tree.
fn each_file(
    paths: &[String],
    mut visit: impl FnMut(&str, &Ast) -> Result<(), Failure>,
) -> Result<(), Failure> {
    for path in paths {
        let source = std::fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))?;
        let (ast, _) = parse(&source).map_err(|error| format!("{path}:{error}"))?;
        visit(&source, &ast)?;
    }
    Ok(())
}

/// Times reading the files, building their trees and dropping them.
fn time(paths: &[String]) -> Result<(), Failure> {
    let (mut fastest, mut bytes) = (Duration::MAX, 0);
    for _ in 0..RUNS {
        bytes = 0;
        let start = Instant::now();
        each_file(paths, |source, _| {
            bytes += source.len();
            Ok(())
        })?;
        fastest = fastest.min(start.elapsed());
    }
    let speed = bytes as f64 / fastest.as_secs_f64() / 1e6;
    println!("{} files, {bytes} bytes: {fastest:.2?}, {speed:.0} MB/s", paths.len());
    Ok(())
}

fn run(args: &[String]) -> Result<(), Failure> {
    match args {
        [] => {
            println!("{SAMPLE}");
            print(&parse(SAMPLE)?.0)
        }
        [mode, paths @ ..] if mode == "--check" => each_file(paths, |_, _| Ok(())),
        [mode, paths @ ..] if mode == "--time" => time(paths),
        paths => each_file(paths, |_, ast| print(ast)),
    }
}

fn main() -> ExitCode {
    let Err(error) = run(&std::env::args().skip(1).collect::<Vec<_>>()) else {
        return ExitCode::SUCCESS;
    };
    eprintln!("{error}");
    ExitCode::FAILURE
}
