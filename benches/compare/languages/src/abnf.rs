//! The specifications' own ABNF, loaded, beside the usual crate for the format.

use crate::timing::{Timing, interleave, runner};
use spinney::Grammar;
use std::path::Path;

pub fn timings(
    grammar: &Path,
    input: &str,
    usual: &dyn Fn() -> Box<dyn Send>,
    rounds: usize,
) -> Vec<Timing> {
    let parser = Grammar::load(grammar).expect("a grammar").parser();
    let first = || parser.parse_first(input).expect("a sentence");
    let runners = [
        runner("the `toml` crate, or serde_json", usual),
        runner("`recognize`", || parser.recognize(input).expect("a sentence")),
        runner("`parse_first`", first),
        runner("`parse_first`, and a visit to the tree", || {
            let tree = first();
            (tree.children().len(), tree)
        }),
    ];
    interleave(&runners, input.len(), rounds)
}

/// A lock file of about 0.9 MB.
pub fn toml_document() -> String {
    let package = |n: u64| {
        let sum = n.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        format!(
            "# Package {n}\n[[package]]\nname = \"crate-{n}\"\nversion = \"1.{}.0\"\nsize = {}\n\
             checksum = \"{sum:032x}\"\nsource = {{ local = true, weight = 0.5 }}\nneeds = [\n \"a\",\n \"b-{n}\",\n]\n\n",
            n % 30,
            sum % 100_000
        )
    };
    (0..4500).map(package).collect()
}
