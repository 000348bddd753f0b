//! Every engine gives the right trees, in the right order, and the right errors.

#[path = "../common/mod.rs"]
mod common;

mod cases;
mod corpora;
mod growth;
mod papers;
mod precedence;
mod properties;
mod seeded;
mod traces;
