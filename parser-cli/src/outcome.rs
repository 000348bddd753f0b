//! How a run ends.

use crate::report;
use spinney::ErrorKind;
use std::io;
use std::process::ExitCode;

/// What became of the inputs. A run ends with the greatest status that it met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Accepted,
    Rejected,
    Limited,
    /// A bad grammar, file or usage.
    Unusable,
}

impl Status {
    pub fn of(error: &spinney::Error) -> Self {
        match error.kind() {
            ErrorKind::Syntax => Self::Rejected,
            ErrorKind::Limit => Self::Limited,
            _ => Self::Unusable,
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(match status {
            Status::Accepted => 0,
            Status::Rejected => 1,
            Status::Unusable => 2,
            Status::Limited => 3,
        })
    }
}

/// Why a run cannot go on.
pub enum Stop {
    /// With the report to show.
    Fatal(Status, String),
    Output(io::Error),
}

impl Stop {
    pub fn unusable(message: impl AsRef<str>) -> Self {
        Self::Fatal(Status::Unusable, report::error(message.as_ref()))
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl From<spinney::Error> for Stop {
    fn from(error: spinney::Error) -> Self {
        Self::Fatal(Status::of(&error), report::error(&report::cause(&error)))
    }
}

pub type Outcome<T = Status> = Result<T, Stop>;
