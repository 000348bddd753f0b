//! Why an input gave no value. It may run engines to find that out, and shows trees, but knows no
//! forest.

mod ambiguous;
mod diagnose;
mod expected;
mod explanation;
mod hint;
mod placing;
mod quoting;
mod repair;
mod report;
mod roles;
mod syntax;

pub(crate) use diagnose::{Means, Rejection, by_tables, diagnose, syntax_error, top_down};
pub(crate) use explanation::{Explanation, explain};
pub use repair::Repair;
pub use report::{BoxError, Error, ErrorKind};
pub use roles::Role;
#[cfg(feature = "build")]
pub(crate) use {hint::word_like, quoting::line_and_column};
pub(crate) use {placing::Placer, quoting::quoted_span, repair::Mistake, syntax::Unfinished};
