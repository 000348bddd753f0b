//! One parse, for users to print and walk. It may depend on `chart`, but on no engine or forest.

mod node;

pub use node::Tree;
