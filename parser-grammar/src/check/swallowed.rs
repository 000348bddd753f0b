//! Terminals that can never match, because `skip` always takes their start first.

use super::visit;
use crate::bits::Bits;
use crate::cfg::{Cfg, PatternId, Symbol};
use crate::diagnostic::Diagnostic;
use crate::lower::{Lowered, spelling};
use crate::pattern::PatternKind;
use crate::surface::{ExprKind, Surface};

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

fn is_swallowed(cfg: &Cfg, pattern: PatternId, gap: PatternId) -> bool {
    matches!(&cfg[gap].kind, PatternKind::Gap(parts) if cfg.starts_with_one_of(pattern, parts))
}
