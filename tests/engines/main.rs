//! Every engine gives the right trees, in the right order, and the right errors.

#[path = "../common/mod.rs"]
mod common;

mod agreement;
mod cases;
mod characters;
mod corpora;
mod folds;
mod growth;
mod papers;
mod precedence;
mod probes;
mod properties;
mod pruning;
mod recovery;
mod scanning;
mod seeded;
mod traces;
