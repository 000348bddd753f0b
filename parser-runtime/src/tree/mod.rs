//! One parse, for users to print and walk. It runs no engine, and knows no forest.

mod node;

pub use node::Tree;
