//! `spinney repair`.

use crate::args::{Inputs, Shared};
use crate::console::Console;
use crate::input::Job;
use crate::outcome::{Outcome, Status};

pub fn run(shared: &Shared, inputs: &Inputs, console: &mut Console) -> Outcome {
    let mut job = Job::open(shared, inputs, console)?;
    job.recovers = true;
    job.run(console, |input, sink| match &input.forest {
        Ok(_) => write!(sink, "{}", input.as_given()).map(|()| Status::Accepted),
        Err(error) => input.fail(error, sink),
    })
}
