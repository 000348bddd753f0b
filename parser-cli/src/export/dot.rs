//! The packed forest as a Graphviz graph.

use super::packed::{Packed, PackedNode};
use crate::input::Input;
use crate::report::how_many;
use std::io::{self, Write};

const MAX_LABEL_CHARS: usize = 200;
const MARKED: &str = r##"color="#b45309", fillcolor="#fde9c8""##;

pub fn write(input: &Input, packed: &Packed, out: &mut dyn Write) -> io::Result<()> {
    let line = input.line.map(|line| format!("line {line}: ")).unwrap_or_default();
    let trees = if packed.count == 1 { "tree" } else { "trees" };
    let cut = if packed.is_complete() { "" } else { ", some left out" };
    writeln!(out, "digraph forest {{")?;
    writeln!(out, r#"  label="{line}{} {trees}{cut}"; labelloc=t;"#, how_many(&packed.count))?;
    writeln!(out, "  ordering=out; ranksep=0.3; fontname=Helvetica; edge [arrowhead=none];")?;
    writeln!(
        out,
        r#"  node [shape=box, style="rounded,filled", fillcolor=white, fontname=Helvetica];"#
    )?;
    for node in packed.nodes() {
        let id = node.id;
        if node.is_terminal {
            let text = escaped(&input.text[node.span.clone()]);
            writeln!(out, r#"  n{id} [label="{text}", shape=plaintext, fontname=Courier];"#)?;
        } else {
            write_rule(&node, out)?;
        }
    }
    for (place, (root, _)) in packed.chosen.iter().flatten().enumerate() {
        let number = place + 1;
        writeln!(
            out,
            r#"  t{number} [label="tree {number}", shape=plaintext]; t{number} -> n{root};"#
        )?;
    }
    writeln!(out, "}}")
}

/// A node with a choice has a dot for each alternative, from which its children hang.
fn write_rule(node: &PackedNode, out: &mut dyn Write) -> io::Result<()> {
    let (id, alternatives) = (node.id, Vec::from_iter(node.alternatives()));
    let label = format!(r"{}\n{:?}", escaped(node.name), node.span);
    if let ([children], None) = (&alternatives[..], node.cut_from) {
        writeln!(out, r#"  n{id} [label="{label}"];"#)?;
        return children.iter().try_for_each(|child| writeln!(out, "  n{id} -> n{child};"));
    }
    writeln!(out, r#"  n{id} [label="{label}", {MARKED}];"#)?;
    for (place, children) in alternatives.iter().enumerate() {
        let dot = format!("n{id}a{place}");
        writeln!(
            out,
            r#"  {dot} [shape=point, width=0.12, {MARKED}]; n{id} -> {dot} [style=dashed];"#
        )?;
        children.iter().try_for_each(|child| writeln!(out, "  {dot} -> n{child};"))?;
    }
    if let Some(all) = node.cut_from {
        let label = format!("{} of {} alternatives shown", alternatives.len(), how_many(all));
        writeln!(
            out,
            r#"  n{id}cut [label="{label}", shape=plaintext]; n{id} -> n{id}cut [style=dotted];"#
        )?;
    }
    Ok(())
}

/// Graphviz reads backslash escapes and HTML entities in a label, and refuses a very long one.
fn escaped(text: &str) -> String {
    let (mut label, mut chars) = (String::new(), text.chars());
    for c in chars.by_ref().take(MAX_LABEL_CHARS) {
        match c {
            '"' | '\\' => label.extend(['\\', c]),
            '&' => label.push_str("&amp;"),
            _ if c.is_control() => label.extend(['\\'].into_iter().chain(c.escape_default())),
            _ => label.push(c),
        }
    }
    label.extend(chars.next().map(|_| '…'));
    label
}
