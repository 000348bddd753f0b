//! What is worked out from productions: facts about rules, scanners, and LR tables. It depends on
//! the compiled grammar alone, and knows nothing of the source.

mod analysis;
mod guards;
pub(crate) mod lr;
pub(crate) mod scanners;

pub(crate) use analysis::analyse;
pub use analysis::components;
pub(crate) use guards::finish_guards;
pub use lr::{MAX_STATES, MAX_WORK, actions, tables};
pub use scanners::{beyond_ascii, bytes_of_longer_rival};
