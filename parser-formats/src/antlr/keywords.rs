//! Many grammars spell a keyword in any letter case as `S E L E C T`, with `fragment S : [sS];`.
//! As one literal it loads faster, errors show its text, and recovery can insert it.

use super::regexes::{LexerRules, members};
use super::syntax::{Alternative, Kind, Node, Rule};
use regex_syntax::hir::{Class, HirKind};

/// The keyword that `rule` spells, in capitals.
pub fn spelled(rule: &Rule, rules: &LexerRules) -> Option<String> {
    let [Alternative { nodes, .. }] = &rule.alternatives[..] else { return None };
    let piece = |node: &Node| match &node.kind {
        Kind::Literal(text) => (!text.contains(char::is_alphabetic)).then(|| text.clone()),
        Kind::Name(name) => letter(&rules.get(&**name)?.alternatives),
        Kind::Set(_) | Kind::Group(_) => capital(&members(node).ok()?),
        _ => None,
    };
    nodes.iter().map(piece).collect::<Option<String>>().filter(|text| text.len() > 1)
}

fn letter(alternatives: &[Alternative]) -> Option<String> {
    let inside = alternatives.iter().map(|it| match &it.nodes[..] {
        [only] => members(only).ok(),
        _ => None,
    });
    capital(&inside.collect::<Option<String>>()?)
}

/// The capital of a class that holds the two cases of one letter, and no more.
fn capital(inside: &str) -> Option<String> {
    let hir = regex_syntax::parse(&format!("[{inside}]")).ok()?;
    let HirKind::Class(Class::Unicode(class)) = hir.kind() else { return None };
    let all = Vec::from_iter(class.iter().flat_map(|range| range.start()..=range.end()).take(3));
    match all[..] {
        [upper, lower] if upper.to_ascii_lowercase() == lower => Some(upper.to_string()),
        _ => None,
    }
}
