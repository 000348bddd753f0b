//! The `spinney` command. `commands` stands on `export`, that on `input`, that on `grammar_file`,
//! and all on `args`, `outcome`, `report` and `console`.

mod args;
mod commands;
mod console;
mod export;
mod grammar_file;
mod input;
mod outcome;
mod report;

use args::{Args, Command};
use clap::Parser;
use commands::{check, convert, count, diagram, generate, parse, repair};
use console::Console;
use outcome::{Outcome, Status, Stop};
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

fn main() -> ExitCode {
    let args = Args::parse();
    let mut console = Console::new();
    let outcome = run(&args, &mut console).and_then(|status| {
        console.flush()?;
        Ok(status)
    });
    let status = match outcome {
        Ok(status) => Ok(status),
        Err(Stop::Output(error)) if error.kind() == ErrorKind::BrokenPipe => Ok(Status::Accepted),
        Err(Stop::Output(error)) => {
            Err((Status::Unusable, report::error(&format!("cannot write the output: {error}"))))
        }
        Err(Stop::Fatal(status, report)) => Err((status, report)),
    };
    let status = status.unwrap_or_else(|(status, report)| {
        console.last_words(&report);
        status
    });
    status.into()
}

fn run(args: &Args, console: &mut Console) -> Outcome {
    match &args.command {
        Command::Count(inputs) => count::run(&args.shared, inputs, console),
        Command::Parse(parse) => parse::run(&args.shared, parse, console),
        Command::Repair(inputs) => repair::run(&args.shared, inputs, console),
        Command::Check(check) => check::run(&args.shared, check, console),
        Command::Convert(convert) => convert::run(&args.shared, convert, console),
        Command::Diagram(diagram) => diagram::run(&args.shared, diagram, console),
        Command::Generate(generate) => generate::run(&args.shared, generate, console),
    }
}
