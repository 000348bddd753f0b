//! Every parse of one input, read from its chart. It may depend on `tree` and `error`, and runs no
//! engine and no action.

mod alternatives;
mod ambiguity;
mod best;
mod columns;
mod count;
mod derivations;
mod edges;
mod factor;
mod finite;
mod fold;
mod forks;
mod graph;
mod lattice;
mod node;
mod nth;
mod packed;
mod parsed;
mod reader;
mod scores;
mod search;
mod trees;
mod trimmer;
mod view;
mod walk;

pub use count::Count;
pub use factor::Factor;
pub use node::Node;
pub use packed::Forest;
pub(crate) use parsed::{Parsed, Postorders};
