//! Parts of lexer rules as regexes. A regex prefers its earlier choices, just as ANTLR does once it
//! has entered a non-greedy loop.

use super::sets;
use super::syntax::{Alternative, Kind, Node, Rule};
use crate::rules::{NO_CHARACTER, escaped};
use rustc_hash::FxHashMap;
use spinney_compiler::surface::{Diagnostic, MAX_NESTING, Span};

/// How deep a rule may stand within itself, such as a comment within comments.
const MAX_RECURSION: usize = 8;
const MAX_BYTES: usize = 1 << 16;
const MAX_DEPTH: usize = 100;

pub type LexerRules<'a> = FxHashMap<&'a str, &'a Rule>;

/// The regex for one character that `node` matches, if it is a set, a `.` or a `~`.
pub fn class(node: &Node, is_caseless: bool) -> Result<String, Diagnostic> {
    let (negation, inside) = match &node.kind {
        Kind::Any => ("^", String::new()),
        Kind::Not(node) => ("^", members(node)?),
        _ => ("", members(node)?),
    };
    Ok(match (negation, &*inside) {
        ("", "") => NO_CHARACTER.to_owned(),
        (_, "") => "(?s:.)".to_owned(),
        _ if is_caseless => match sets::in_both_cases(&inside) {
            Some(inside) => format!("[{negation}{inside}]"),
            None => format!("(?i:[{negation}{inside}])"),
        },
        _ => format!("[{negation}{inside}]"),
    })
}

/// The same for the single characters and sets among `alternatives`, of which some rules have
/// hundreds, and the other alternatives.
pub fn joint_class(
    alternatives: &[Alternative],
    is_caseless: bool,
) -> Option<(String, Vec<&Alternative>)> {
    let (mut inside, mut others) = (String::new(), Vec::new());
    for alternative in alternatives {
        match &alternative.nodes[..] {
            [only] if let Ok(more) = members(only) => inside += &more,
            _ => others.push(alternative),
        }
    }
    let class =
        class(&Node { kind: Kind::Set(inside), span: Span::default() }, is_caseless).ok()?;
    (others.len() + 1 < alternatives.len()).then_some((class, others))
}

pub fn members(node: &Node) -> Result<String, Diagnostic> {
    match &node.kind {
        Kind::Set(inside) => Ok(inside.clone()),
        Kind::Literal(text) if text.chars().count() == 1 => Ok(text.chars().map(escaped).collect()),
        Kind::Group(all) if all.iter().all(|it| it.nodes.len() == 1) => {
            all.iter().map(|it| members(&it.nodes[0])).collect()
        }
        _ => Err(Diagnostic::error(
            node.span,
            "`~` takes single characters and sets; write this as one, such as `~[ab]`",
        )),
    }
}

/// The regex for `nodes`, and how deep it lets rules stand within themselves if any does.
pub fn regex(
    nodes: &[&Node],
    is_caseless: bool,
    rules: &LexerRules,
) -> Result<(String, Option<usize>), Diagnostic> {
    let mut recursion = MAX_RECURSION;
    loop {
        let mut writer =
            Writer { rules, recursion, open: Vec::new(), out: String::new(), is_cut: false };
        match nodes.iter().try_for_each(|node| writer.node(node, is_caseless, 0)) {
            // The compiler bounds how deep a regex nests.
            Ok(()) if writer.is_cut && recursion > 1 && is_too_deep(&writer.out) => recursion -= 1,
            Ok(()) => return Ok((writer.out, writer.is_cut.then_some(recursion))),
            Err(error) if recursion == 1 => return Err(error),
            Err(_) => recursion /= 2,
        }
    }
}

fn is_too_deep(source: &str) -> bool {
    regex_syntax::ast::parse::ParserBuilder::new()
        .nest_limit(MAX_NESTING as u32)
        .build()
        .parse(source)
        .is_err()
}

struct Writer<'a> {
    rules: &'a LexerRules<'a>,
    recursion: usize,
    /// The rules that are being written out.
    open: Vec<&'a str>,
    out: String,
    is_cut: bool,
}

impl<'a> Writer<'a> {
    fn node(&mut self, node: &'a Node, is_caseless: bool, depth: usize) -> Result<(), Diagnostic> {
        if depth > MAX_DEPTH || self.out.len() > MAX_BYTES {
            return Err(Diagnostic::error(
                node.span,
                "this token is too big once its fragments are written out; simplify it",
            ));
        }
        match &node.kind {
            Kind::End => self.out += r"\z",
            Kind::Literal(text) => {
                let varies = is_caseless && text.to_lowercase() != text.to_uppercase();
                let text: String = text.chars().map(escaped).collect();
                self.out += &if varies { format!("(?i:{text})") } else { text };
            }
            Kind::Set(_) | Kind::Any | Kind::Not(_) => self.out += &class(node, is_caseless)?,
            Kind::Group(alternatives) => self.group(alternatives, is_caseless, depth)?,
            Kind::Repeat(item, sign, is_greedy) => {
                let is_bare = match &item.kind {
                    Kind::Set(_) | Kind::Any | Kind::Not(_) => false,
                    Kind::Group(all) => all.len() == 1,
                    Kind::Literal(text) => text.len() > 1,
                    _ => true,
                };
                self.out += if is_bare { "(?:" } else { "" };
                self.node(item, is_caseless, depth + 1)?;
                self.out += if is_bare { ")" } else { "" };
                self.out.push(*sign);
                self.out += if *is_greedy { "" } else { "?" };
            }
            Kind::Name(name) => match self.rules.get(&**name) {
                Some(rule)
                    if self.open.iter().filter(|&open| open == name).count() < self.recursion =>
                {
                    self.open.push(name);
                    self.group(&rule.alternatives, rule.is_caseless == Some(true), depth)?;
                    self.open.pop();
                }
                known => {
                    self.is_cut |= known.is_some();
                    self.out += NO_CHARACTER;
                }
            },
        }
        Ok(())
    }

    fn group(
        &mut self,
        alternatives: &'a [Alternative],
        is_caseless: bool,
        depth: usize,
    ) -> Result<(), Diagnostic> {
        if let Some((class, others)) = joint_class(alternatives, is_caseless)
            && others.is_empty()
        {
            self.out += &class;
            return Ok(());
        }
        let is_choice = alternatives.len() > 1;
        self.out += if is_choice { "(?:" } else { "" };
        for (place, alternative) in alternatives.iter().enumerate() {
            self.out += if place == 0 { "" } else { "|" };
            alternative
                .nodes
                .iter()
                .try_for_each(|node| self.node(node, is_caseless, depth + 1))?;
        }
        self.out += if is_choice { ")" } else { "" };
        Ok(())
    }
}
