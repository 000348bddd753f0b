//! A whole grammar in our own notation.

use super::comments::{Comment, comments};
use super::expressions::{Binding, Speller};
use super::names::Names;
use super::ranks::spell_out_ranks;
use crate::dialect::Dialect;
use crate::read::Loaded;
use spinney_compiled::InputKind;
use spinney_compiler::surface::{Associativity, Lint, Parsed, RuleDef, Surface, TokenDef};
use std::collections::VecDeque;

const WIDTH: usize = 100;

/// Where the notation is to stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// In a `.bnf` file.
    File,
    /// In Rust source.
    Macro,
}

#[derive(Clone, Copy)]
enum Definition<'a> {
    Rule(&'a RuleDef),
    Token(&'a TokenDef),
    Skip(&'a TokenDef),
}

struct Writer<'a> {
    speller: Speller<'a>,
    target: Target,
    /// The first rule, which is the only one that is `pub`.
    start: Option<&'a RuleDef>,
    out: String,
}

/// One of the grammars that were `loaded` from `text`, starting at one of its entries, with the
/// same language and tree counts.
///
/// # Errors
/// If Rust code takes part in recognition, or the grammar has a `use`.
pub fn write(
    text: &str,
    loaded: &Loaded,
    (place, entry): (usize, usize),
    target: Target,
) -> Result<String, &'static str> {
    let (source, grammar) = (&loaded.source, &loaded.grammars[place].grammar);
    let mut parsed = source.grammars[place].0.clone();
    if !parsed.rust.uses.is_empty() {
        return Err("each file of a `use` has its own `skip`; convert those files one by one");
    }
    spell_out_ranks(&mut parsed.surface, grammar);
    let surface = &parsed.surface;
    if !matches!(surface.input, InputKind::Text | InputKind::Words)
        || surface.rules.iter().any(|rule| rule.when.is_some())
        || surface.tokens_and_skips().iter().any(|token| token.then.is_some())
    {
        return Err("`input`, `#[when]` and `then` need Rust code, which cannot be converted");
    }
    let named = surface.rules.iter().flat_map(|rule| rule.params.iter().chain([&rule.name]));
    let named = named.chain(surface.tokens.iter().map(|token| &token.name)).map(|name| &*name.text);
    let (helpers, helper_names) = Default::default();
    let speller = Speller {
        names: Names::new(named.clone()),
        defined: named.collect(),
        helpers,
        helper_names,
        in_token: false,
    };
    let start = surface.rules.iter().find(|rule| rule.name.text == grammar.entries[entry].name);
    let mut writer = Writer { speller, target, start, out: String::new() };

    let mut all = VecDeque::new();
    if source.dialect != Dialect::Rust {
        all.extend(comments(text, 0, source.dialect));
        all.extend(
            source.imports.iter().flat_map(|it| comments(&it.text, it.start, source.dialect)),
        );
    }
    writer.settings(&parsed);
    for (definition, comments) in with_comments(surface, start, &mut all) {
        writer.comments(&comments);
        writer.speller.in_token = !matches!(definition, Definition::Rule(rule) if !rule.unlabelled);
        match definition {
            Definition::Rule(rule) => writer.rule(rule),
            Definition::Token(token) => writer.token(token),
            Definition::Skip(skip) => writer.body("skip", skip),
        }
    }
    writer.comments(all.make_contiguous());
    let Writer { mut out, speller, .. } = writer;
    if !speller.helpers.is_empty() {
        out += &format!("\n{}\n", speller.helpers.join("\n"));
    }
    let out = out.trim_start();
    Ok(match target {
        Target::File => out.to_owned(),
        Target::Macro => {
            let indented = |line: &str| {
                if line.is_empty() { "\n".to_owned() } else { format!("    {line}\n") }
            };
            format!("spinney::grammar! {{\n{}}}\n", out.lines().map(indented).collect::<String>())
        }
    })
}

/// The definitions in the source's order, but for `start`, which comes before the other rules. Each
/// has the comments before it, within it and after it on its last line.
fn with_comments<'a, 'c>(
    surface: &'a Surface,
    start: Option<&RuleDef>,
    comments: &mut VecDeque<Comment<'c>>,
) -> Vec<(Definition<'a>, Vec<Comment<'c>>)> {
    let mut placed = Vec::new();
    for rule in &surface.rules {
        let end = rule.alternatives().last().map_or(rule.name.span, |last| last.span).end;
        placed.push((rule.name.span.start, end, Definition::Rule(rule)));
    }
    placed.extend(
        surface
            .tokens
            .iter()
            .map(|it| (it.name.span.start, it.body.span.end, Definition::Token(it))),
    );
    placed.extend(
        surface.lexicons[0]
            .skips
            .iter()
            .map(|it| (it.body.span.start, it.body.span.end, Definition::Skip(it))),
    );
    placed.sort_by_key(|&(start, ..)| start);
    let mut all = Vec::new();
    for (place, &(_, end, definition)) in placed.iter().enumerate() {
        let next = placed.get(place + 1).map_or(usize::MAX, |next| next.0);
        let is_own = |comment: &&Comment| {
            comment.start < next && (comment.start < end || comment.is_trailing)
        };
        let count = comments.iter().take_while(is_own).count();
        all.push((definition, comments.drain(..count).collect()));
    }
    let rule_where = |is: &dyn Fn(&RuleDef) -> bool| {
        all.iter().position(|it| matches!(it.0, Definition::Rule(rule) if is(rule)))
    };
    let is_start = |rule: &RuleDef| start.is_some_and(|start| std::ptr::eq(start, rule));
    if let (Some(first), Some(start)) = (rule_where(&|_| true), rule_where(&is_start)) {
        all[first..=start].rotate_right(1);
    }
    all
}

impl Writer<'_> {
    fn settings(&mut self, Parsed { surface, rust, .. }: &Parsed) {
        let is_words = surface.input == InputKind::Words;
        if is_words || self.target == Target::Macro || rust.lints.of(Lint::Unused) == Some(None) {
            self.out += "#![allow(unused)]\n";
        }
        if surface.lexicons[0].longest_match {
            self.out += "#![longest_match]\n";
        }
        if let Some(layout) = &surface.layout {
            let pairs = layout
                .brackets
                .iter()
                .map(|[open, close]| format!(" {:?} {:?}", open.text, close.text));
            let outside = if layout.brackets.is_empty() { "" } else { " outside" };
            self.out += &format!("layout{outside}{};\n", Vec::from_iter(pairs).join(","));
        }
        if is_words {
            let word = self.speller.names.fresh("word");
            self.out += &format!(
                "// A literal matches only a whole word.\nskip r\"\\s+\";\n#[word] token {word} = r\"\\S+\";\n"
            );
        }
        self.out += "\n";
    }

    fn comments(&mut self, comments: &[Comment]) {
        if !comments.is_empty() && !self.out.ends_with("\n\n") {
            self.out += "\n";
        }
        for line in comments.iter().flat_map(|comment| &comment.lines) {
            self.out += format!("// {line}").trim_end();
            self.out += "\n";
        }
    }

    fn token(&mut self, token: &TokenDef) {
        let word = if token.word { "#[word] " } else { "" };
        let head = format!(
            "{word}{}token {} =",
            label(&token.label),
            self.speller.names.of(&token.name.text)
        );
        self.body(&head, token);
    }

    fn body(&mut self, head: &str, token: &TokenDef) {
        let body = self.speller.item(&token.body, Binding::Choice);
        self.out += &format!("{head} {body};\n");
    }

    fn rule(&mut self, rule: &RuleDef) {
        let mut head = label(&rule.label);
        head += rule.skipping.map_or("", |skips| if skips { "#[skip] " } else { "#[no_skip] " });
        head += rule.first.map_or("", |_| "#[first] ");
        if self.target == Target::Macro && self.start.is_some_and(|start| std::ptr::eq(start, rule))
        {
            head += "pub ";
        }
        head += &self.speller.names.of(&rule.name.text);
        if !rule.params.is_empty() {
            let params =
                Vec::from_iter(rule.params.iter().map(|it| self.speller.names.of(&it.text)));
            head += &format!("<{}>", params.join(", "));
        }
        let mut lines = Vec::new();
        for level in &rule.levels {
            for (place, alternative) in level.alternatives.iter().enumerate() {
                let sign = if lines.is_empty() {
                    "::="
                } else if place == 0 {
                    ">"
                } else {
                    "|"
                };
                let mut words = vec![sign.to_owned()];
                words.extend(
                    level
                        .associativity
                        .filter(|_| place == 0)
                        .map(|side| attribute(side).to_owned()),
                );
                words.extend(alternative.weight.map(|weight| format!("#[weight({weight:?})]")));
                words
                    .extend(self.speller.sequence(alternative.items.iter().map(|item| &item.expr)));
                lines.push(words);
            }
        }
        let joined = lines.concat().join(" ");
        self.out += &head;
        if head.len() + joined.len() + 6 <= WIDTH && !rule.has_precedence() {
            self.out += &format!(" {joined};\n");
            return;
        }
        for words in lines {
            let mut line = format!("{:>7}", words[0]);
            for (place, word) in words[1..].iter().enumerate() {
                if place > 0 && line.len() + word.len() + 6 > WIDTH {
                    self.out += &format!("\n{}", std::mem::replace(&mut line, " ".repeat(7)));
                }
                line += &format!(" {word}");
            }
            self.out += &format!("\n{line}");
        }
        self.out += ";\n";
    }
}

fn label(label: &Option<String>) -> String {
    label.as_ref().map(|label| format!("#[label({label:?})] ")).unwrap_or_default()
}

fn attribute(associativity: Associativity) -> &'static str {
    match associativity {
        Associativity::Left => "#[left]",
        Associativity::Right => "#[right]",
        Associativity::None => "#[nonassoc]",
    }
}
