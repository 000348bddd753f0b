//! One JSON document, on one line, for each input. Users store these: `docs/formats.md` says what
//! each field means, and a change that is more than a new field needs a new version.

use super::packed::Packed;
use crate::input::Input;
use crate::outcome::Status;
use crate::report;
use serde_json::{Value, json};
use spinney::Error;
use std::io::{self, BufWriter, Write};

const VERSION: u32 = 1;

pub fn write(input: &Input, packed: &Packed, out: &mut dyn Write) -> io::Result<()> {
    // Most writes are a few bytes, for which a call through `dyn` is slow.
    let mut buffer = BufWriter::new(out);
    let out = &mut buffer;
    head(input, "accepted", out)?;
    let (count, complete, root) = (&packed.count, packed.is_complete(), packed.root);
    write!(out, r#","count":"{count}","complete":{complete},"root":{root}"#)?;
    if let Some(chosen) = &packed.chosen {
        let tree = |&(root, weight): &(u32, f64)| json!({ "root": root, "log_weight": weight });
        write!(out, r#","trees":{}"#, Value::from_iter(chosen.iter().map(tree)))?;
    }
    out.write_all(br#","nodes":"#)?;
    list(packed.nodes(), out, |node, out| {
        out.write_all(if node.is_terminal { br#"{"terminal":"# } else { br#"{"rule":"# })?;
        string(node.name, out)?;
        out.write_all(br#","span":"#)?;
        serde_json::to_writer(&mut *out, &[node.span.start, node.span.end])?;
        if node.is_terminal {
            out.write_all(br#","text":"#)?;
            string(&input.text[node.span.clone()], out)?;
        } else {
            out.write_all(br#","alternatives":"#)?;
            list(node.alternatives(), out, |children, out| {
                out.write_all(br#"{"children":"#)?;
                serde_json::to_writer(&mut *out, children)?;
                out.write_all(b"}")
            })?;
        }
        if let Some(all) = node.cut_from {
            write!(out, r#","alternative_count":"{all}""#)?;
        }
        out.write_all(b"}")
    })?;
    writeln!(out, "}}")?;
    buffer.into_inner().map(drop).map_err(|error| error.into_error())
}

pub fn write_failure(input: &Input, error: &Error, out: &mut dyn Write) -> io::Result<()> {
    let is_rejected = Status::of(error) == Status::Rejected;
    head(input, if is_rejected { "rejected" } else { "failed" }, out)?;
    let mut details = json!({ "message": report::cause(error) });
    if let Some((line, column)) = input.line_column(error) {
        (details["line"], details["column"]) = (line.into(), column.into());
        details["span"] = json!([error.span().start, error.span().end]);
        details["expected"] = error.expected().into();
    }
    let count = if is_rejected { r#","count":"0""# } else { "" };
    writeln!(out, r#"{count},"error":{details}}}"#)
}

fn head(input: &Input, status: &str, out: &mut dyn Write) -> io::Result<()> {
    write!(out, r#"{{"format":"spinney-forest","version":{VERSION},"status":"{status}""#)?;
    if let Some(line) = input.line {
        write!(out, r#","line":{line}"#)?;
    }
    out.write_all(br#","text":"#)?;
    string(input.text, out)
}

fn string(text: &str, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
    Ok(serde_json::to_writer(out, text)?)
}

fn list<T, W: Write>(
    items: impl Iterator<Item = T>,
    out: &mut W,
    write_item: impl Fn(T, &mut W) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(b"[")?;
    for (place, item) in items.enumerate() {
        out.write_all(if place == 0 { b"" } else { b"," })?;
        write_item(item, out)?;
    }
    out.write_all(b"]")
}
