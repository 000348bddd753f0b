//! The calls that users make, which join all the stages. It knows nothing of `build`.

mod call;
mod fast_path;
mod handle;
mod linked;
mod mending;
mod recovering;
mod request;
mod syntax_tree;
mod typed;

#[cfg(feature = "build")]
pub(crate) use handle::KeptAlive;
pub use handle::Parser;

pub use recovering::Recovered;
pub use syntax_tree::{Leaf, LeafKind, SyntaxTree};
