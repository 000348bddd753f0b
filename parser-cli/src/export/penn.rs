//! Trees in the brackets of the Penn Treebank.

use spinney::Tree;
use std::io::{self, Write};

pub fn write(tree: &Tree, out: &mut dyn Write) -> io::Result<()> {
    let (mut pending, mut line) = (vec![Some(tree.clone())], String::new());
    while let Some(next) = pending.pop() {
        let Some(tree) = next else {
            // Some readers take `\)` for an escaped bracket.
            line.push_str(if line.ends_with('\\') { " )" } else { ")" });
            continue;
        };
        line.push_str(if line.is_empty() { "" } else { " " });
        if tree.terminal().is_some() {
            push_word(&mut line, tree.text());
        } else {
            line.push('(');
            push_word(&mut line, tree.rule().unwrap_or("_"));
            pending.push(None);
            pending.extend(tree.children().rev().map(Some));
        }
    }
    writeln!(out, "{line}")
}

/// The format has no quotes, so brackets and white space cannot stand in a word.
fn push_word(line: &mut String, word: &str) {
    for c in word.chars() {
        match c {
            '(' => line.push_str("-LRB-"),
            ')' => line.push_str("-RRB-"),
            ' ' => line.push('_'),
            _ if c.is_whitespace() || c.is_control() => {
                line.push_str(&format!("-U{:04X}-", u32::from(c)));
            }
            _ => line.push(c),
        }
    }
}
