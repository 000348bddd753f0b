//! Writes random grammars, each with inputs, for the tests to compile.
//!
//! `SPINNEY_GRAMMARS` sets how many there are, and `SPINNEY_SEED` which.

mod grammars;
mod inputs;
mod random;

use random::Random;
use spinney_compiled::Strategy;
use spinney_compiler::automata::tables;
use spinney_compiler::lint::conflict;
use spinney_compiler::notation;
use spinney_compiler::{compile, Compiled};
use spinney_rust::Syn;
use std::{env, fs, path::Path};

fn setting(name: &str, default: u64) -> u64 {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).map_or(default, |value| value.parse().expect("a number"))
}

fn main() {
    let mut random = Random::new(setting("SPINNEY_SEED", 1));
    let cases: String =
        (0..setting("SPINNEY_GRAMMARS", 72)).map(|number| case(&mut random, number)).collect();
    let path = Path::new(&env::var_os("OUT_DIR").expect("set by Cargo")).join("cases.rs");
    fs::write(path, format!("[{cases}]")).expect("a writable folder");
}

/// Most random grammars have conflicts, so this draws until it has the wanted kind.
fn case(random: &mut Random, number: u64) -> String {
    let (over_elements, may_conflict) = (number % 6 == 5, number % 8 == 7);
    let must_fork = number % 4 == 2;
    let has_operators = random.chance(40);
    loop {
        let rules = random.pick(&[1, 2, 2, 3, 3, 4]);
        let source =
            grammars::grammar(random, rules, has_operators, over_elements, number % 5 >= 3);
        let parsed = notation::parse_macro_text(&source, &Syn);
        assert!(parsed.diagnostics.is_empty(), "{source}\n{:?}", parsed.diagnostics);
        let Compiled { lowered, diagnostics } = compile(&parsed);
        let strategy = || tables(&lowered.grammar, &[0]).strategies[0].1;
        let is_wanted = || {
            if must_fork {
                strategy() == Strategy::Forking
            } else {
                may_conflict || conflict(&lowered, &[0]).is_none()
            }
        };
        if diagnostics.is_empty() && is_wanted() {
            let inputs = inputs::inputs(random, &lowered.grammar);
            let kind = if over_elements { "Elements" } else { "Text" };
            return format!(
                "{{ parsing::grammar! {{\n{source}}}\n\
                 Case {{ source: {source:?}, parser: AnyParser::{kind}(r0()), inputs: &{inputs:?} }} }},\n"
            );
        }
    }
}
