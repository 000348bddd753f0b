//! The errors that show only in productions: a `#[first]` rule in a cycle, and a terminal whose
//! start `skip` always takes.

use crate::automata::scanners::starts_with_one_of;
use crate::lower::Lowered;
use crate::surface::{Diagnostic, ExprKind, RuleDef, Surface};
use spinney_compiled::{Bits, CompiledGrammar, PatternId, PatternKind, Symbol};

pub(crate) fn check_lowered(surface: &Surface, lowered: &Lowered, found: &mut Vec<Diagnostic>) {
    check_skipped_terminals(surface, lowered, found);
    for definition in
        lowered.grammar.analysis.cyclic.iter().filter_map(|rule| lowered.origins[rule].definition)
    {
        let RuleDef { name, first: Some(span), .. } = &surface.rules[definition] else { continue };
        let message = format!(
            "`{}` can derive itself, so it has no first derivation; remove `#[first]`, or the cycle",
            name.text
        );
        found.push(Diagnostic::error(*span, message));
    }
}

fn check_skipped_terminals(surface: &Surface, lowered: &Lowered, found: &mut Vec<Diagnostic>) {
    let grammar = &lowered.grammar;
    // A `skip` with a rank gives way to the tokens that beat it.
    if surface.lexicons[0].skips.iter().all(|skip| skip.rank.is_some()) {
        return;
    }
    // Only from the public rules: to be a possible start, any rule is also lowered with skipping.
    let mut pending: Vec<_> = grammar
        .entries
        .iter()
        .take(surface.public_entries())
        .map(|entry| (entry.rule, None))
        .collect();
    let (mut rules, mut terminals) =
        (Bits::new(grammar.rules.len()), Bits::new(grammar.terminals.len()));
    while let Some((rule, outer)) = pending.pop() {
        if !rules.insert(rule.index()) {
            continue;
        }
        let definition = lowered.origins[rule.index()].definition.or(outer);
        for &symbol in grammar.productions_of(rule).flat_map(|id| &grammar[id].symbols) {
            match symbol {
                Symbol::Rule(callee) => pending.push((callee, definition)),
                Symbol::Terminal(id) if terminals.insert(id.index()) => {
                    let pattern = grammar[id].pattern;
                    let is_own = grammar[id].skip == grammar.entries[0].skip;
                    if is_own
                        && grammar[id].skip.is_some_and(|gap| is_skipped(grammar, pattern, gap))
                    {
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
    let name = &lowered.grammar[pattern].name;
    // The pattern's own span is its first place, which may be one where nothing is skipped.
    let mut place = None;
    if let Some(definition) = definition {
        for expr in surface.rules[definition].expressions() {
            let is_it = match &expr.kind {
                ExprKind::Terminal(terminal) => terminal.spelling() == *name,
                ExprKind::Name(token, _) => token == name,
                _ => false,
            };
            place = place.or(is_it.then_some(expr.span));
        }
    }
    let message = format!(
        "`{name}` can never match, because `skip` takes its start first; narrow the `skip`, or \
         use it within a `#[no_skip]` rule"
    );
    Diagnostic::error(place.unwrap_or(lowered.pattern_spans[pattern.index()]), message)
}

fn is_skipped(grammar: &CompiledGrammar, pattern: PatternId, gap: PatternId) -> bool {
    matches!(&grammar[gap].kind, PatternKind::Gap(parts, _) if starts_with_one_of(grammar, pattern, parts))
}
