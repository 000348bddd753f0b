//! The error for an input with two readings.

use super::quoting::{quoted_span, shortened};
use super::report::{Cause, Error};
use crate::chart::{Step, StepKind};
use crate::input::Text;
use crate::tree::Tree;
use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{CompiledGrammar, InputKind, Pattern, RuleId, RuleKind, Symbol};

/// Messages cut the readings that they show to this many characters.
const MAX_READING_CHARS: usize = 2000;

const MAX_COMPARED_PRODUCTIONS: usize = 200;

impl Error {
    pub(crate) fn ambiguous(
        kind: InputKind,
        text: Text,
        span: Range<usize>,
        rule: &str,
        readings: &[Tree; 2],
    ) -> Self {
        let [one, other] = readings.each_ref().map(|tree| shortened(tree, MAX_READING_CHARS));
        let subject = quoted_span(kind, text, span.clone());
        let alike = if readings[0] == readings[1] {
            format!(", which differ in {}", unseen_difference(readings))
        } else {
            String::new()
        };
        let message =
            format!("ambiguous `{rule}`: {subject} can be read as {one} or as {other}{alike}");
        Self::at(kind, text, span, Cause::Readings(message, likely_fix(rule, readings)))
    }
}

/// The first difference between two trees that print alike.
fn unseen_difference([one, other]: &[Tree; 2]) -> String {
    let grammar = &one.origin().0.grammar;
    let mut kinds = one.steps().iter().zip(other.steps()).map(|(a, b)| [a.kind(), b.kind()]);
    // The productions of a rule with precedence are not its alternatives.
    let is_as_written = |rule: RuleId| {
        grammar[rule].kind == RuleKind::Named && !grammar.has_precedence(&grammar[rule].name)
    };
    match kinds.find(|[a, b]| a != b) {
        Some([StepKind::Read(a), StepKind::Read(b)])
            if grammar[a].pattern != grammar[b].pattern =>
        {
            format!("reading {} or {}", grammar.pattern_of(a).name, grammar.pattern_of(b).name)
        }
        Some([StepKind::Apply(a), StepKind::Apply(b)])
            if grammar[a].rule == grammar[b].rule && is_as_written(grammar[a].rule) =>
        {
            let rule = &grammar[grammar[a].rule];
            let [a, b] = [a, b].map(|id| id.0 - rule.productions.start + 1);
            format!("taking alternative {a} or {b} of `{}`", rule.name)
        }
        _ => "the alternatives that they take".to_owned(),
    }
}

/// What a grammar's author most likely left out.
fn likely_fix(rule: &str, readings: &[Tree; 2]) -> String {
    let grammar = &*readings[0].origin().0.grammar;
    let [one, other] = readings.each_ref().map(|tree| {
        tree.steps()
            .iter()
            .filter_map(|step| match step.kind() {
                StepKind::Read(terminal) => {
                    Some((grammar.pattern_of(terminal), step.start..step.end))
                }
                StepKind::Apply(_) => None,
            })
            .filter(|leaf| !leaf.0.is_blank())
    });
    let skips = grammar.patterns.iter().any(Pattern::is_gap);
    match one.zip(other).find(|(a, b)| a.0.name != b.0.name || a.1 != b.1) {
        Some(((a, a_span), (b, b_span))) if a_span.start == b_span.start && skips => {
            let (short, long) = if a_span.end < b_span.end { (a, b) } else { (b, a) };
            let (word, token) = if a.is_literal() { (a, b) } else { (b, a) };
            let is_word = word.literal().is_some_and(|text| text[0].is_ascii_alphabetic());
            if is_word && !token.is_literal() {
                return format!(
                    "to keep {} from matching the keyword {}, mark that token `#[word]`",
                    token.name, word.name
                );
            } else if a_span != b_span {
                return format!(
                    "to let {} win over {}, add `#![longest_match]`",
                    long.name, short.name
                );
            }
        }
        _ => {}
    }
    let [one, other] = readings.each_ref().map(|tree| applied(grammar, tree));
    if let Some(next) = optional_tail(grammar, &one).or_else(|| optional_tail(grammar, &other)) {
        return format!(
            "to give {next} to the nearest `{rule}`, end the alternative without it with `!{next}`"
        );
    }
    let is_own = |symbol: Option<&Symbol>| {
        symbol.and_then(|symbol| symbol.rule()).is_some_and(|own| grammar[own].name == rule)
    };
    let is_operation = |symbols: &&[Symbol]| {
        symbols.len() > 1 && (is_own(symbols.first()) || is_own(symbols.last()))
    };
    if [one, other].iter().all(|all| all.iter().copied().filter(is_operation).count() > 1) {
        return format!(
            "give the operators of `{rule}` a precedence: separate its levels with `>`, and mark each `#[left]` or `#[right]`"
        );
    }
    format!("if any reading will do, mark `{rule}` `#[first]`; `parse_all` gives them all")
}

/// The right-hand sides of a tree's last productions.
fn applied<'g>(grammar: &'g CompiledGrammar, tree: &Tree) -> Vec<&'g [Symbol]> {
    let symbols = |step: &Step| match step.kind() {
        StepKind::Apply(id) => Some(&grammar[id].symbols[..]),
        StepKind::Read(_) => None,
    };

    tree.steps().iter().rev().filter_map(symbols).take(MAX_COMPARED_PRODUCTIONS).collect()
}

/// The terminal with which one production goes on where another that starts with a terminal ends,
/// as `"else"` does.
fn optional_tail<'g>(grammar: &'g CompiledGrammar, productions: &[&[Symbol]]) -> Option<&'g str> {
    let open = productions
        .iter()
        .filter(|short| matches!(short, [Symbol::Terminal(_), .., Symbol::Rule(_)]));
    let next = open
        .filter_map(|short| {
            productions.iter().find_map(|long| long.strip_prefix(*short)?.first()?.terminal())
        })
        .next();
    Some(&grammar.pattern_of(next?).name)
}
