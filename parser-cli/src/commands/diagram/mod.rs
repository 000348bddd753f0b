//! `spinney diagram`: a page with a railroad diagram for each rule. `tracks` draws them from the
//! surface grammar.

mod tracks;

use crate::args::{Diagram, Shared};
use crate::console::Console;
use crate::grammar_file::GrammarFile;
use crate::outcome::{Outcome, Status};
use railroad::{DEFAULT_CSS, Node};
use rustc_hash::FxHashMap;
use spinney_compiler::surface::{Expr, ExprKind, Surface};
use spinney_formats::encoding;
use std::io::{self, Write};
use tracks::Tracks;

pub fn run(shared: &Shared, args: &Diagram, console: &mut Console) -> Outcome {
    let file = GrammarFile::read(&args.grammar, |bytes| encoding::decode(bytes, shared.encoding))?;
    let (title, style) = (escaped(&file.name), include_str!("../../../assets/diagram.css"));
    writeln!(
        console,
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n<title>{title}</title>\n\
         <style>\n{DEFAULT_CSS}\n{style}</style>\n<h1>{title}</h1>"
    )?;
    for (number, (parsed, _)) in file.loaded.source.grammars.iter().enumerate() {
        let prefix = if number == 0 { String::new() } else { format!("{number}.") };
        write_grammar(&parsed.surface, &prefix, console)?;
    }
    writeln!(console, "</html>")?;
    Ok(Status::Accepted)
}

fn write_grammar(surface: &Surface, prefix: &str, out: &mut dyn Write) -> io::Result<()> {
    let mut definitions: Vec<(&str, Vec<&Expr>)> = Vec::new();
    definitions.extend(surface.rules.iter().map(|rule| (&*rule.name.text, rule.expressions())));
    for token in &surface.tokens {
        token.body.add_with_parts(&mut definitions.push_mut((&token.name.text, Vec::new())).1);
    }
    let anchors = definitions.iter().map(|&(name, _)| (name, anchor(prefix, name))).collect();
    let mut users: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    for (user, exprs) in &definitions {
        for expr in exprs {
            if let ExprKind::Name(name, _) = &expr.kind {
                users.entry(name).or_default().push(user);
            }
        }
    }
    users.values_mut().for_each(Vec::dedup);
    let links = |names: &[&str]| {
        let link =
            |name: &&str| format!("<a href=\"#{}\">{}</a>", anchor(prefix, name), escaped(name));
        names.iter().map(link).collect::<Vec<_>>().join(" ")
    };
    writeln!(out, "<nav>{}</nav>", links(&Vec::from_iter(definitions.iter().map(|it| it.0))))?;

    let mut section = |name: &str, heading: &str, track: Box<dyn Node>| {
        writeln!(out, "<section id=\"{}\">\n<h2>{}</h2>", anchor(prefix, name), escaped(heading))?;
        let mut diagram = railroad::Diagram::new(track);
        let width = diagram.width();
        diagram.attr("width".to_owned()).or_insert(width.to_string());
        writeln!(out, "<div>{diagram}</div>")?;
        if let Some(users) = users.get(name) {
            writeln!(out, "<p>Used by {}</p>", links(users))?;
        }
        writeln!(out, "</section>")
    };
    let tracks = Tracks { anchors };
    for rule in &surface.rules {
        let (name, params) =
            (&rule.name.text, Vec::from_iter(rule.params.iter().map(|it| &*it.text)));
        let heading =
            if params.is_empty() { name.clone() } else { format!("{name}<{}>", params.join(", ")) };
        section(name, &heading, tracks.rule(rule))?;
    }
    for token in &surface.tokens {
        section(&token.name.text, &format!("token {}", token.name.text), tracks.token(token))?;
    }
    for (number, skip) in surface.lexicons[0].skips.iter().enumerate() {
        section(&format!("skip {number}"), "skip", tracks.token(skip))?;
    }
    Ok(())
}

/// An `id` that needs no escape, and that no other name has.
fn anchor(prefix: &str, name: &str) -> String {
    let spell = |c: char| match c.is_ascii_alphanumeric() || c == '_' || c == '-' {
        true => c.to_string(),
        false => format!("~{:x}~", u32::from(c)),
    };
    prefix.to_owned() + &name.chars().map(spell).collect::<String>()
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
