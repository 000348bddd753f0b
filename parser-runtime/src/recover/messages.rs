//! What an error says of its repair.

use super::candidate::Candidate;
use super::open_rules::{open_rules, opener};
use super::walker::Walker;
use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use spinney_compiled::{PatternKind, Symbol, TerminalId};

/// So many inserted terminals are named.
const MAX_NAMED: usize = 4;

/// What `candidate` inserts, in words; and the position of the first bracket that it closes, with
/// that bracket.
#[inline]
pub(super) fn insertions(
    walker: &mut Walker,
    candidate: &Candidate,
) -> (Option<String>, Option<(u32, TerminalId)>) {
    let (grammar, mut names, mut opened) = (walker.grammar, Vec::new(), None);
    let is_solid = |&terminal: &TerminalId| !grammar.pattern_of(terminal).is_blank();
    let has_solid = candidate.inserted.iter().any(is_solid);
    let mut head = Candidate { inserted: Vec::new(), ..*candidate }.redone(walker);
    let first_new = walker.stacks.nodes.len() as u32;
    for terminal in &candidate.inserted {
        let Some(before) = head.filter(|_| names.len() < MAX_NAMED) else { break };
        head = walker.insert(&before, *terminal);
        let (Some(after), pattern) =
            (head.filter(|_| is_solid(terminal) || !has_solid), grammar.pattern_of(*terminal))
        else {
            continue;
        };
        let open = if pattern.is_literal() {
            Vec::new()
        } else {
            // The head may have passed a deletion, but its stack has not.
            let at = walker.stacks.node(before.tops.nodes().start).at;
            open_rules(&mut walker.stacks, after.tops, at, false)
        };
        let label = open
            .iter()
            .rev()
            .find_map(|open| grammar[open.rule].label.as_deref())
            .or(pattern.label.as_deref());
        names.push(match pattern.kind {
            PatternKind::Layout(token) => {
                ["a line end", "an indented block", "the end of the block"][token as usize]
            }
            _ => label.unwrap_or_else(|| grammar.name_of(Symbol::Terminal(*terminal))),
        });
        let found = opener(walker, after.tops.nodes().start).filter(|&(_, node)| node < first_new);
        let found = found.map(|(bracket, node)| (walker.stacks.node(node).at, bracket));
        opened = opened.or(found.filter(|found| found.0 < candidate.origin.at));
    }
    let more =
        candidate.inserted.iter().filter(|it| is_solid(it)).count().saturating_sub(names.len());
    let words = match &names[..] {
        [] => None,
        [only] => Some((*only).to_owned()),
        _ if more > 0 => Some(format!("{} and {more} more", names.join(", "))),
        [others @ .., last] => Some(format!("{} and {last}", others.join(", "))),
    };
    (words, opened)
}

#[inline]
pub(super) fn message(inserted: Option<&str>, deleted: Option<&str>) -> String {
    match (inserted, deleted) {
        (Some(inserted), None) => format!("missing {inserted}"),
        (Some(inserted), Some(deleted)) => format!("expected {inserted}, found {deleted}"),
        (None, deleted) => format!("unexpected {}; remove it", deleted.unwrap_or("input")),
    }
}
