//! `spinney parse`.

use crate::args::{Format, Parse, Shared};
use crate::console::{Console, Sink};
use crate::export::packed::Packed;
use crate::export::table::Table;
use crate::export::{dot, html, json, penn};
use crate::input::{Input, Job};
use crate::outcome::{Outcome, Status, Stop};
use crate::report::{self, counted, how_many};
use spinney::{Count, Engine, Error, Forest, Tree};
use std::io::{self, Write};

/// The reference engine can be very slow, and nobody asked for it by name.
const MAX_STEPS_FOR_THE_PAPERS_TABLE: u64 = 1_000_000_000;

#[derive(Clone, Copy)]
struct Printer {
    format: Format,
    max: Option<usize>,
    best: Option<usize>,
    max_edges: usize,
    /// For a table: whether the parser meets no conflict, and so completes only its one tree.
    has_fast_path: bool,
}

/// What keeps an input's result from being written.
enum Fault {
    Input(Error),
    Output(io::Error),
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Input(error)
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

pub fn run(shared: &Shared, args: &Parse, console: &mut Console) -> Outcome {
    let mut printer = Printer::new(args)?;
    let mut job = Job::open(shared, &args.inputs, console)?;
    if args.format == Format::Table && shared.engine().is_none() {
        let limits = shared.limits().steps(shared.max_steps.min(MAX_STEPS_FOR_THE_PAPERS_TABLE));
        job.reference = Some(job.parser.engine(Engine::Reference).limits(limits));
    }
    printer.has_fast_path = args.format == Format::Table
        && shared.engine().is_none_or(|engine| engine == Engine::Auto)
        && job.parser.auto_engine() == Engine::Ascent;
    job.recovers = args.recover;
    let is_page = args.format == Format::Html;
    if is_page {
        html::open(console)?;
    }
    let outcome = job.run(console, move |input, sink| printer.answer(input, sink));
    if is_page {
        html::close(console)?;
    }
    outcome
}

impl Printer {
    fn new(args: &Parse) -> Outcome<Self> {
        let &Parse { format, max, best, max_edges, .. } = args;
        let wanted = max.into_iter().chain(best).min();
        match (format, wanted) {
            (Format::Table, Some(_)) => {
                return Err(Stop::unusable("a table holds no trees for --max or --best to choose"));
            }
            (Format::Json | Format::Dot | Format::Html, Some(0)) => {
                return Err(Stop::unusable("this format needs a tree; raise --max or --best"));
            }
            _ => {}
        }
        let max_edges = max_edges.unwrap_or(match format {
            Format::Dot => 2000,
            Format::Html => 300_000,
            _ => 2_000_000,
        });
        Ok(Self { format, max: wanted, best: best.and(wanted), max_edges, has_fast_path: false })
    }

    fn answer(&self, input: &Input, sink: &mut dyn Sink) -> io::Result<Status> {
        let written = match (&input.forest, self.format) {
            (Err(error), _) => return self.fail(input, error, sink),
            (Ok(forest), Format::Tree | Format::Penn) => self.trees(input, forest, sink),
            (Ok(forest), Format::Table) => self.table(input, forest, sink),
            (Ok(forest), Format::Json | Format::Dot | Format::Html) => {
                self.packed(input, forest, sink)
            }
        };
        match written {
            Ok(()) => Ok(Status::Accepted),
            Err(Fault::Input(error)) => self.fail(input, &error, sink),
            Err(Fault::Output(error)) => Err(error),
        }
    }

    fn fail(&self, input: &Input, error: &Error, sink: &mut dyn Sink) -> io::Result<Status> {
        match self.format {
            Format::Json => json::write_failure(input, error, sink)?,
            Format::Html => html::embed(sink, |out| json::write_failure(input, error, out))?,
            _ => {}
        }
        input.fail(error, sink)
    }

    fn chosen(&self, forest: &Forest) -> Result<impl Iterator<Item = Result<Tree, Error>>, Error> {
        let trees: Box<dyn Iterator<Item = _>> = match self.best {
            Some(best) => Box::new(forest.best(best)?.into_iter().map(Ok)),
            None => Box::new(forest.try_trees()),
        };
        Ok(trees.take(self.max.unwrap_or(usize::MAX)))
    }

    fn trees(&self, input: &Input, forest: &Forest, sink: &mut dyn Sink) -> Result<(), Fault> {
        let mut shown = 0;
        for tree in self.chosen(forest)? {
            match self.format {
                Format::Penn => penn::write(&tree?, sink)?,
                _ => writeln!(sink, "{}", tree?)?,
            }
            shown += 1;
        }
        if input.line.is_none() {
            // Counting can take far longer than the first trees did.
            Write::flush(sink)?;
        }
        match forest.try_count() {
            Ok(count) => Ok(self.note_trees(input, shown, &count, sink)?),
            Err(error) => {
                let cause = report::cause(&error);
                Ok(input.note(
                    &format!("there may be more trees, but in counting them {cause}"),
                    sink,
                )?)
            }
        }
    }

    fn note_trees(
        &self,
        input: &Input,
        shown: usize,
        count: &Count,
        sink: &mut dyn Sink,
    ) -> io::Result<()> {
        if *count == shown as u64 {
            return Ok(());
        }
        let why = match count {
            _ if self.max == Some(shown) => "",
            Count::Infinite => "; the others go round a cycle",
            _ => "; raise --max-edges for more",
        };
        input.note(&format!("showing {shown} of {} trees{why}", how_many(count)), sink)
    }

    fn packed(&self, input: &Input, forest: &Forest, sink: &mut dyn Sink) -> Result<(), Fault> {
        let packed = match self.max {
            Some(_) => Packed::of_trees(self.chosen(forest)?, forest.try_count()?, self.max_edges)?,
            None => Packed::of_forest(forest, self.max_edges)?,
        };
        match self.format {
            Format::Dot => dot::write(input, &packed, sink)?,
            Format::Html => html::embed(sink, |out| json::write(input, &packed, out))?,
            _ => json::write(input, &packed, sink)?,
        }
        Ok(match &packed.chosen {
            Some(chosen) => self.note_trees(input, chosen.len(), &packed.count, sink),
            None => note_cut(input, packed.cut_nodes(), &packed.count, sink),
        }?)
    }

    fn table(&self, input: &Input, forest: &Forest, sink: &mut dyn Sink) -> Result<(), Fault> {
        let is_on_fast_path = self.has_fast_path && !input.is_by_reference;
        let table = match is_on_fast_path.then(|| forest.try_trees().next()).flatten() {
            Some(tree) => Table::of_tree(tree?, input.text),
            None => Table::of_nodes(forest.table()?, input.text, self.max_edges),
        };
        if let Some(line) = input.line {
            writeln!(sink, "-- line {line}")?;
        }
        table.write(sink)?;
        if let cut @ 1.. = table.cut_nodes() {
            note_cut(input, cut, &forest.try_count()?, sink)?;
        }
        Ok(())
    }
}

fn note_cut(input: &Input, cut_nodes: usize, count: &Count, sink: &mut dyn Sink) -> io::Result<()> {
    if cut_nodes == 0 {
        return Ok(());
    }
    let trees =
        if *count == 1 { "is 1 tree".to_owned() } else { format!("are {} trees", how_many(count)) };
    let nodes = counted(cut_nodes, "node");
    let message =
        format!("there {trees}; alternatives of {nodes} are left out; raise --max-edges for more");
    input.note(&message, sink)
}
