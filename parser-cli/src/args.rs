//! The command line.

use bytesize::ByteSize;
use clap::{Parser, Subcommand, ValueEnum};
use spinney::{Engine, Limits};
use spinney_formats::encoding::Encoding;
use std::path::PathBuf;

/// Count, parse, check and generate with any context-free grammar
#[derive(Parser)]
#[command(
    name = "spinney",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  echo 'i saw a man in the park with a bat' | spinney parse english.bnf
  spinney count english.bnf sentences.txt --lines
  spinney check src/parser.rs
  spinney generate english.bnf --max 10

Exit status:
  0 all accepted, 1 some input rejected, 2 bad grammar, file or usage, 3 a limit reached"
)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub shared: Shared,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the number of trees: a decimal number, 0 or infinite
    #[command(after_help = "\
Examples:
  echo 'i saw a man in the park with a bat' | spinney count english.bnf
  spinney count english.bnf sentences.txt --lines
  echo 'a man in the park' | spinney count english.bnf --start np --trace")]
    Count(Inputs),
    /// Print the trees, one a line, or export them all as a packed forest
    #[command(after_help = "\
Examples:
  echo 'i saw a man in the park with a bat' | spinney parse english.bnf
  spinney parse english.pcfg sentences.txt --lines --best 1 --format penn
  spinney parse english.bnf sentence.txt --format html > forest.html
  spinney parse english.bnf sentence.txt --format dot | dot -Tsvg > forest.svg")]
    Parse(Parse),
    /// Print the input with the least repair, and an error for each mistake
    #[command(after_help = "\
Examples:
  echo '2 * (3 + 4' | spinney repair arithmetic.bnf")]
    Repair(Inputs),
    /// Report what is wrong, slow or ambiguous in a grammar
    #[command(after_help = "\
Examples:
  spinney check english.bnf
  spinney check src/parser.rs --start expr --max 100000")]
    Check(Check),
    /// Print sentences, one a line, shortest first or at random
    #[command(after_help = "\
Examples:
  spinney generate english.bnf --max 10
  spinney generate english.bnf --random --seed 7 --max 100 | spinney count english.bnf --lines")]
    Generate(Generate),
    /// Print the grammar in Spinney's own notation, with the same language and tree counts
    #[command(after_help = "\
Examples:
  spinney convert settings.abnf > settings.bnf
  spinney convert english.pcfg --rust")]
    Convert(Convert),
    /// Print a page with a railroad diagram of every rule
    #[command(after_help = "\
Examples:
  spinney diagram arithmetic.bnf > arithmetic.html")]
    Diagram(Diagram),
}

#[derive(clap::Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Shared {
    /// Start at this rule, not at the grammar's first
    #[arg(long, global = true, value_name = "RULE")]
    pub start: Option<String>,
    /// The parsing algorithm; all give the same trees [default: auto]
    #[arg(long, global = true, ignore_case = true)]
    engine: Option<EngineName>,
    /// Read files as utf-8, utf-16le, utf-16be, latin-1, windows-1252 or octets instead of guessing
    #[arg(long, global = true, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<Encoding>,
    /// Give up on an input after this many steps, each about a nanosecond's work
    #[arg(long, global = true, value_name = "N", default_value_t = 8_000_000_000)]
    pub max_steps: u64,
    /// Give up on an input that needs more memory than this, such as 500MB or 4GiB
    #[arg(long, global = true, value_name = "SIZE", default_value = "1GiB", value_parser = size)]
    pub max_memory: usize,
}

impl Shared {
    pub fn engine(&self) -> Option<Engine> {
        self.engine.map(|name| match name {
            EngineName::Auto => Engine::Auto,
            EngineName::Curtail => Engine::Curtail,
            EngineName::Reference => Engine::Reference,
            EngineName::Ascent => Engine::Ascent,
            EngineName::Glr => Engine::Glr,
            EngineName::Stream => Engine::Stream,
        })
    }

    pub fn limits(&self) -> Limits {
        Limits::default().steps(self.max_steps).memory(self.max_memory)
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    Auto,
    Curtail,
    Reference,
    Ascent,
    Glr,
    Stream,
}

#[derive(clap::Args)]
pub struct Inputs {
    /// A .bnf, .cfg, .pcfg, .abnf, .ebnf or .g4 file, or a .rs file with `grammar!`
    pub grammar: PathBuf,
    /// The input; standard input if it is left out or `-`
    pub file: Option<PathBuf>,
    /// Make each line an input of its own, and use all cores
    #[arg(long)]
    pub lines: bool,
    /// Show on standard error what the engine does
    #[arg(long)]
    pub trace: bool,
}

#[derive(clap::Args)]
pub struct Parse {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Repair an input that has no tree, and write the trees of the result
    #[arg(long)]
    pub recover: bool,
    /// How to write the trees
    #[arg(long, default_value = "tree", ignore_case = true)]
    pub format: Format,
    /// Only the first N trees of each input
    #[arg(long, value_name = "N")]
    pub max: Option<usize>,
    /// Only the K trees of greatest weight, the best first
    #[arg(long, value_name = "K")]
    pub best: Option<usize>,
    /// Leave alternatives out once they add this many edges to the first tree [default: 2000 for
    /// dot, 300000 for html, 2000000 for json and table]
    #[arg(long, value_name = "N")]
    pub max_edges: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// (s (np "i") …), one tree a line
    Tree,
    /// (s (np i) …), as NLTK reads it, one tree a line
    Penn,
    /// The packed forest, one JSON document an input
    Json,
    /// The memo table of Frost, Hafiz and Callaghan
    Table,
    /// The packed forest, for Graphviz
    Dot,
    /// A page on which to step through the readings
    Html,
}

#[derive(clap::Args)]
pub struct Check {
    /// A .bnf, .cfg, .pcfg, .abnf, .ebnf or .g4 file, or a .rs file with `grammar!`
    pub grammar: PathBuf,
    /// Try this many sentences in each of the two searches for an ambiguous one
    #[arg(long, value_name = "N", default_value_t = 5000)]
    pub max: usize,
}

#[derive(clap::Args)]
pub struct Generate {
    /// A .bnf, .cfg, .pcfg, .abnf, .ebnf or .g4 file, or a .rs file with `grammar!`
    pub grammar: PathBuf,
    /// Stop after N sentences [default: 20 on a terminal, else no end]
    #[arg(long, value_name = "N")]
    pub max: Option<usize>,
    /// Draw sentences at random
    #[arg(long)]
    pub random: bool,
    /// The same seed draws the same sentences [default: a new one each run]
    #[arg(long, value_name = "N", requires = "random")]
    pub seed: Option<u64>,
}

#[derive(clap::Args)]
pub struct Convert {
    /// A .bnf, .cfg, .pcfg, .abnf, .ebnf or .g4 file, or a .rs file with `grammar!`
    pub grammar: PathBuf,
    /// Write a `grammar!` to paste, not a .bnf file
    #[arg(long)]
    pub rust: bool,
}

#[derive(clap::Args)]
pub struct Diagram {
    /// A .bnf, .cfg, .pcfg, .abnf, .ebnf or .g4 file, or a .rs file with `grammar!`
    pub grammar: PathBuf,
}

fn encoding(label: &str) -> Result<Encoding, &'static str> {
    Encoding::from_label(label)
        .ok_or("use utf-8, utf-16le, utf-16be, latin-1, windows-1252 or octets")
}

fn size(text: &str) -> Result<usize, &'static str> {
    let size: ByteSize = text.parse().map_err(|_| "write a size, such as 65536, 500MB or 4GiB")?;
    Ok(usize::try_from(size.as_u64()).unwrap_or(usize::MAX))
}
