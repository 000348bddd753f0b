//! `spinney count`.

use crate::args::{Inputs, Shared};
use crate::console::{Console, Sink};
use crate::input::{Input, Job};
use crate::outcome::{Outcome, Status};
use spinney::Error;
use std::io;

pub fn run(shared: &Shared, inputs: &Inputs, console: &mut Console) -> Outcome {
    Job::open(shared, inputs, console)?.run(console, |input, sink| match &input.forest {
        Ok(forest) => match forest.try_count() {
            Ok(count) => writeln!(sink, "{count}").map(|()| Status::Accepted),
            Err(error) => fail(input, &error, sink),
        },
        Err(error) => fail(input, error, sink),
    })
}

fn fail(input: &Input, error: &Error, sink: &mut dyn Sink) -> io::Result<Status> {
    match Status::of(error) {
        Status::Rejected => writeln!(sink, "0")?,
        // The count is not known, but later counts must stay beside their lines.
        _ if input.line.is_some() => writeln!(sink, "limit")?,
        _ => {}
    }
    input.fail(error, sink)
}
