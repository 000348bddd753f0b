//! Generates an iguana parser for each synthetic workload.
#![allow(dead_code)]

#[path = "src/grammar.rs"]
mod grammar;
#[path = "src/workloads.rs"]
mod workloads;

use grammar::{Grammar, Sym};
use iguana_compiler::generator::{GenConfig, generate_sources};
use iguana_compiler::iggy::parse_grammar;
use std::{env, fs, path::PathBuf};

/// The grammar in iguana's notation. The start symbol is named `S`.
fn iggy(g: &Grammar) -> String {
    let name = |s: Sym| match &g.names[s as usize] {
        terminal if terminal.starts_with('"') => terminal.clone(),
        _ if s == g.start => "S".to_owned(),
        _ => format!("N{s}"),
    };
    let mut text = String::from("grammar Peer\n");
    for lhs in 0..g.names.len() as Sym {
        let alternatives: Vec<String> = (g.rules.iter().filter(|r| r.lhs == lhs))
            .map(|r| match r.rhs.as_slice() {
                [] => "()".to_owned(),
                rhs => rhs.iter().map(|&s| name(s)).collect::<Vec<_>>().join(" "),
            })
            .collect();
        if !alternatives.is_empty() {
            text += &format!("\n{} = {}\n", name(lhs), alternatives.join(" | "));
        }
    }
    text
}

fn main() {
    println!("cargo::rerun-if-changed=src/grammar.rs");
    println!("cargo::rerun-if-changed=src/workloads.rs");
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    let mut modules = String::new();
    for (name, rules) in workloads::SYNTHETIC {
        let text = iggy(&Grammar::from_text(rules));
        let Ok(definition) = parse_grammar(&text) else { panic!("iguana rejects:\n{text}") };
        let config = GenConfig { cli: false, format: false, ..GenConfig::default() };
        let dir = out.join(name);
        generate_sources(&definition.to_grammar(&[]).unwrap(), &dir, config).unwrap();
        // Iguana writes a crate for each grammar; here each becomes a module.
        modules += &format!("pub mod {name} {{\n");
        for part in ["grammar", "parse_tree", "parser", "scanner"] {
            let code = fs::read_to_string(dir.join(format!("src/{part}.rs"))).unwrap();
            let root = format!("crate::iguana::generated::{name}::");
            let code = code.replace("crate ::", "crate::").replace("crate::", &root);
            modules += &format!("pub mod {part} {{\n{code}\n}}\n");
        }
        modules += "}\n";
    }
    fs::write(out.join("iguana.rs"), modules).unwrap();
}
