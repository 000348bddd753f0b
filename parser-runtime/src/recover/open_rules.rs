//! What the stacks say about the place that they have reached.

use super::stacks::{NodeId, Stacks, Tops};
use super::walker::{Head, Walker};
use crate::support::Set;
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::{Reduct, RuleId, Symbol, TerminalId};

/// A rule that is under way at a terminal that was just read.
pub(super) struct OpenRule {
    pub rule: RuleId,
    /// Whether it started with that terminal.
    pub is_new: bool,
}

/// The rules that may be open after the terminal that led to `tops`, inner ones first. With
/// `all` false, only those that started with it.
#[inline]
pub(super) fn open_rules(stacks: &mut Stacks, tops: Tops, at: u32, all: bool) -> Vec<OpenRule> {
    let mut pending = Vec::new();
    for top in tops.nodes() {
        pending.extend(stacks.below(top).map(|below| (stacks.node(top).state, below)));
    }
    let (mut seen, mut found, mut next) = (Set::default(), Vec::new(), 0);
    while let Some(&(state, below)) = pending.get(next) {
        next += 1;
        for (id, dot) in stacks.table.kernel(state).to_vec() {
            let Some(rule) = stacks.table.reduct(id).rule else { continue };
            for origin in stacks.descend(vec![below], dot as usize - 1) {
                let is_new = stacks.node(origin).at >= at;
                if (all || is_new) && seen.insert((rule.0, origin)) {
                    found.push(OpenRule { rule, is_new });
                    let state =
                        stacks.table.transition(stacks.node(origin).state, Symbol::Rule(rule));
                    pending.extend(state.map(|state| (state, origin)));
                }
            }
            stacks.work += 4;
        }
    }
    found
}

/// The items that have just read the terminal that led to `tops`, each with its dot.
#[inline]
fn items_at<'w>(walker: &'w Walker, tops: Tops) -> impl Iterator<Item = (&'w Reduct, usize)> {
    let table = &*walker.stacks.table;
    let items = tops.nodes().flat_map(|top| table.kernel(walker.stacks.node(top).state));
    items.map(|&(id, dot)| (table.reduct(id), dot as usize))
}

/// Whether that terminal can be the last of a rule.
#[inline]
pub(super) fn may_end_rule(walker: &Walker, tops: Tops) -> bool {
    items_at(walker, tops).any(|(reduct, dot)| reduct.symbols.len() == dot)
}

/// Whether that terminal is all of a rule that has a label or recovers.
#[inline]
pub(super) fn is_whole_value(walker: &Walker, tops: Tops) -> bool {
    let grammar = walker.grammar;
    items_at(walker, tops).all(|(reduct, _)| {
        reduct.symbols.len() == 1
            && reduct.rule.is_some_and(|it| grammar[it].recovers || grammar[it].label.is_some())
    })
}

/// What could stand at `heads`: the terminals, and the rules whose labels stand for others.
#[inline]
pub(super) fn expected(walker: &mut Walker, heads: &[Head]) -> (Vec<TerminalId>, Vec<RuleId>) {
    let (grammar, mut terminals, mut labelled) = (walker.grammar, Vec::new(), Vec::new());
    let has_labels = grammar.rules.iter().any(|rule| rule.label.is_some());
    for head in heads {
        for terminal in (0..=grammar.terminals.len()).map(TerminalId::new) {
            let is_gap =
                terminal != grammar.end_of_input() && grammar.pattern_of(terminal).is_gap();
            let Some(tops) = walker.step(head, terminal, false).filter(|_| !is_gap) else {
                continue;
            };
            let open = if has_labels {
                open_rules(&mut walker.stacks, tops, head.at, false)
            } else {
                Vec::new()
            };
            match open.iter().rfind(|open| open.is_new && grammar[open.rule].label.is_some()) {
                Some(open) if !labelled.contains(&open.rule) => labelled.push(open.rule),
                None if !terminals.contains(&terminal) => terminals.push(terminal),
                _ => {}
            }
        }
    }
    (terminals, labelled)
}

/// If the terminal that led to `top` ends what another began: that one, and the node before it.
#[inline]
pub(super) fn opener(walker: &Walker, top: NodeId) -> Option<(TerminalId, NodeId)> {
    let (grammar, stacks) = (walker.grammar, &walker.stacks);
    let text = |symbol: &Symbol| {
        symbol
            .terminal()
            .map(|it| grammar.pattern_of(it))
            .filter(|it| it.is_literal())
            .map(|it| &it.example[..])
    };
    stacks.table.kernel(stacks.node(top).state).iter().find_map(|&(id, dot)| {
        let whole = &stacks.table.reduct(id).symbols;
        let (closer, symbols) = whole[..dot as usize].split_last()?;
        let last_with = |open: u8| {
            symbols.iter().rposition(|it| text(it).is_some_and(|text| text.ends_with(&[open])))
        };
        let place = match *text(closer)?.first()? {
            b')' => last_with(b'('),
            b']' => last_with(b'['),
            b'}' => last_with(b'{'),
            quote @ (b'"' | b'\'') => last_with(quote),
            letter => (letter.is_ascii_alphabetic()
                && dot as usize == whole.len()
                && symbols.len() > 1
                && text(&symbols[0]).is_some())
            .then_some(0),
        }?;
        Some((
            symbols[place].terminal()?,
            (place..dot as usize).fold(top, |node, _| stacks.node(node).below),
        ))
    })
}
