//! Python 3.11, parsed into a typed tree.
//!
//!     cargo run --example python                  the tree of a small program
//!     cargo run --example python -- FILE…         each file's number of statements, or its error
//!
//! It checks what CPython's grammar checks. The inside of a string, an f-string too, is not looked
//! at, and the source must be UTF-8.

mod ast;
#[cfg(test)]
mod cpython;
mod grammar;
mod order;
#[cfg(test)]
mod tests;

use ast::{Ast, Block};
use std::io::Write;
use std::process::ExitCode;

const SAMPLE: &str = "\
match command.split():
    case ['go', way] if way in ways:
        x, y = move(way)
";

fn parse(source: &str) -> Result<(Ast<'_>, Block<'_>), spinney::Error> {
    let mut ast = Ast::default();
    let block = grammar::file().parse_with(source, &mut ast)?;
    Ok((ast, block))
}

fn statements(path: &str) -> Result<usize, String> {
    let source = std::fs::read_to_string(path).map_err(|error| format!(" {error}"))?;
    let (_, block) =
        parse(source.trim_start_matches('\u{feff}')).map_err(|error| error.to_string())?;
    Ok(ast::count(&block))
}

fn main() -> std::io::Result<ExitCode> {
    let (paths, mut out) = (Vec::from_iter(std::env::args().skip(1)), std::io::stdout().lock());
    if paths.is_empty() {
        writeln!(out, "{SAMPLE}\n{:#?}", parse(SAMPLE))?;
    }
    let mut code = ExitCode::SUCCESS;
    for path in paths {
        match statements(&path) {
            Ok(count) => writeln!(out, "{path}: {count} statements")?,
            Err(error) => {
                writeln!(out, "{path}:{error}")?;
                code = ExitCode::FAILURE;
            }
        }
    }
    Ok(code)
}
