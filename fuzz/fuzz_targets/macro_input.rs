//! Runs the whole macro, from tokens to tokens, and the reader of `.rs` files. A procedural macro
//! cannot be linked, so its modules are compiled in.
#![no_main]

#[path = "../../parser-macros/src/direct/mod.rs"]
mod direct;
#[path = "../../parser-macros/src/expansion/mod.rs"]
mod expansion;
#[path = "../../parser-macros/src/model/mod.rs"]
mod model;
#[path = "../../parser-macros/src/values/mod.rs"]
mod values;

use spinney_formats::{Format, read_at};

libfuzzer_sys::fuzz_target!(|text: &str| {
    read_at(&format!("grammar! {{ {text} }}"), Format::Rust, None, Some(&spinney_rust::Syn));
    if let Ok(tokens) = format!("spinney {text}").parse() {
        expansion::expand(tokens);
    }
});
