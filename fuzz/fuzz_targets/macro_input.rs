//! Runs the whole macro, from tokens to tokens, and the reader of `.rs` files. A procedural macro
//! cannot be linked, so its modules are compiled in.
#![no_main]

#[path = "../../parser-macros/src/actions.rs"]
mod actions;
#[path = "../../parser-macros/src/direct/mod.rs"]
mod direct;
#[path = "../../parser-macros/src/elements.rs"]
mod elements;
#[path = "../../parser-macros/src/evaluator.rs"]
mod evaluator;
#[path = "../../parser-macros/src/expand.rs"]
mod expand;
#[path = "../../parser-macros/src/fast_path.rs"]
mod fast_path;
#[path = "../../parser-macros/src/input.rs"]
mod input;
#[path = "../../parser-macros/src/model.rs"]
mod model;
#[path = "../../parser-macros/src/reduce.rs"]
mod reduce;
#[path = "../../parser-macros/src/report.rs"]
mod report;
#[path = "../../parser-macros/src/returns.rs"]
mod returns;
#[path = "../../parser-macros/src/types.rs"]
mod types;

use spinney_grammar::formats::{Format, read};

libfuzzer_sys::fuzz_target!(|text: &str| {
    read(&format!("grammar! {{ {text} }}"), Format::Rust);
    if let Ok(tokens) = format!("spinney {text}").parse() {
        expand::expand(tokens);
    }
});
