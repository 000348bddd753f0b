//! Terminals that can never match, because `skip` always takes their start first.

use super::visit;
use crate::bits::Bits;
use crate::cfg::{Cfg, PatternId, Symbol};
use crate::dfa::{DEAD, Dfa};
use crate::diagnostic::Diagnostic;
use crate::lower::{Lowered, spelling};
use crate::pattern::PatternKind;
use crate::surface::{ExprKind, Surface};
use rustc_hash::FxHashSet;

/// Beyond so many combined states the terminal gets the benefit of the doubt.
const MAX_STATES: usize = 4096;

pub(super) fn check(surface: &Surface, lowered: &Lowered, found: &mut Vec<Diagnostic>) {
    let cfg = &lowered.cfg;
    if surface.skips.is_empty() {
        return;
    }
    // Only from the public rules: to be a possible start, any rule is also lowered with skipping.
    let public = surface.rules.iter().filter(|rule| rule.public && rule.params.is_empty()).count();
    let mut pending: Vec<_> =
        cfg.entries.iter().take(public).map(|entry| (entry.rule, None)).collect();
    let (mut rules, mut terminals) = (Bits::new(cfg.rules.len()), Bits::new(cfg.terminals.len()));
    while let Some((rule, outer)) = pending.pop() {
        if !rules.insert(rule.index()) {
            continue;
        }
        let definition = lowered.origins[rule.index()].definition.or(outer);
        for &symbol in cfg.productions_of(rule).flat_map(|id| &cfg[id].symbols) {
            match symbol {
                Symbol::Rule(callee) => pending.push((callee, definition)),
                Symbol::Terminal(id) if terminals.insert(id.index()) => {
                    let pattern = cfg[id].pattern;
                    if cfg[id].skip.is_some_and(|gap| is_swallowed(cfg, pattern, gap)) {
                        found.push(report(surface, lowered, pattern, definition));
                    }
                }
                Symbol::Terminal(_) => {}
            }
        }
    }
}

fn report(
    surface: &Surface,
    lowered: &Lowered,
    pattern: PatternId,
    definition: Option<usize>,
) -> Diagnostic {
    let name = &lowered.cfg[pattern].name;
    // The pattern's own span is its first place, which may be one where nothing is skipped.
    let mut place = None;
    if let Some(definition) = definition {
        visit(&surface.rules[definition], &mut |expr| {
            let is_it = match &expr.kind {
                ExprKind::Terminal(terminal) => spelling(terminal) == *name,
                ExprKind::Name(token, _) => token == name,
                _ => false,
            };
            place = place.or(is_it.then_some(expr.span));
        });
    }
    let message = format!(
        "`{name}` can never match, because `skip` takes its start first; narrow the `skip`, or \
         use it within a `#[no_skip]` rule"
    );
    Diagnostic::error(place.unwrap_or(lowered.pattern_spans[pattern.index()]), message)
}

/// Whether every match of `pattern` starts with a match of a part of `gap`. Regexes with
/// look-around have no table and are left out, which errs towards `false`.
fn is_swallowed(cfg: &Cfg, pattern: PatternId, gap: PatternId) -> bool {
    let PatternKind::Gap(parts) = &cfg[gap].kind else { return false };
    if cfg.first_bytes(pattern).intersection(&cfg.first_bytes(gap)).is_empty() {
        return false;
    }
    let Some(own) = cfg[pattern].dfa() else { return false };
    let skips: Vec<&Dfa> = parts.iter().filter_map(|&part| cfg[part].regex()?.dfa()).collect();
    let start = (own.start(), skips.iter().map(|skip| skip.start()).collect::<Vec<_>>());
    let (mut seen, mut pending, mut swallowed) = (FxHashSet::default(), vec![start], false);
    while let Some((state, others)) = pending.pop() {
        for byte in 0..=u8::MAX {
            let next = own.next(state, byte);
            if next == DEAD {
                continue;
            }
            let others: Vec<_> =
                skips.iter().zip(&others).map(|(s, &at)| s.next(at, byte)).collect();
            if skips.iter().zip(&others).any(|(skip, &at)| skip.accepts(at)) {
                swallowed = true;
            } else if own.accepts(next) || seen.len() > MAX_STATES {
                return false;
            } else if seen.insert((next, others.clone())) {
                pending.push((next, others));
            }
        }
    }
    swallowed
}
