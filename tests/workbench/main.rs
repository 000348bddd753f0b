//! Working on a forest gives what enumerating its trees would, and generated sentences parse.

#[path = "../common/mod.rs"]
mod common;
#[path = "../engines/seeded.rs"]
mod seeded;

mod examples;
mod nltk;
mod properties;
mod scale;
mod sentences;

use spinney::{Forest, Tree};
use std::path::PathBuf;

#[track_caller]
fn forest(bnf: &str, input: &str) -> Forest {
    common::parser(bnf).forest(input).unwrap()
}

fn printed(trees: impl IntoIterator<Item = Tree>) -> Vec<String> {
    trees.into_iter().map(|tree| tree.to_string()).collect()
}

fn data(file: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("SPINNEY_DATA").expect("SPINNEY_DATA is not set")).join(file)
}
