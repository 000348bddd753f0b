//! `spinney parse`.

use crate::args::{Format, Parse, Shared};
use crate::console::Console;
use crate::export::penn;
use crate::input::Job;
use crate::outcome::{Outcome, Status};
use crate::report::how_many;

pub fn run(shared: &Shared, args: &Parse, console: &mut Console) -> Outcome {
    let (limits, max, format) = (shared.limits(), args.max, args.format);
    Job::open(shared, &args.inputs, console)?.run(console, move |input, sink| {
        let forest = match &input.forest {
            Ok(forest) => forest,
            Err(error) => return input.fail(error, sink),
        };
        let mut shown = 0;
        for tree in forest.trees_within(&limits).take(max.unwrap_or(usize::MAX)) {
            match tree {
                Ok(tree) if format == Format::Penn => penn::write(&tree, sink)?,
                Ok(tree) => writeln!(sink, "{tree}")?,
                Err(error) => return input.fail(&error, sink),
            }
            shown += 1;
        }
        if let Some(count) = forest.count_within(&limits).ok().filter(|count| *count != shown) {
            input.note(&format!("showing {shown} of {} trees", how_many(&count)), sink)?;
        }
        Ok(Status::Accepted)
    })
}
