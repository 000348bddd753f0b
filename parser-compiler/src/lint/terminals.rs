//! Terminals that a guard always bars, and strings that lose their spaces.

use super::levels::Lints;
use crate::automata::scanners::shadows;
use crate::surface::Lint;
use rustc_hash::FxHashSet;
use spinney_compiled::{CompiledGrammar, PatternKind, RuleKind, Symbol};

/// How many rules deep a string's contents are looked for.
const MAX_DEPTH: usize = 4;

impl Lints<'_> {
    /// `!a b`, where `b` matches only if `a` does.
    pub(super) fn barred_terminals(&mut self) {
        let (grammar, mut seen) = (&self.lowered.grammar, FxHashSet::default());
        for (production, &span) in grammar.productions.iter().zip(&self.lowered.production_spans) {
            for pair in production.symbols.windows(2) {
                let [Symbol::Rule(rule), Symbol::Terminal(terminal)] = *pair else { continue };
                let Some(guard) = grammar.guard_of(rule).filter(|guard| !guard.wanted) else {
                    continue;
                };
                let next = grammar[terminal].pattern;
                for &barred in guard.any_of.iter().flatten() {
                    if seen.insert((barred, next)) && shadows(grammar, barred, next) {
                        let (barred, next) = (&grammar[barred].name, &grammar[next].name);
                        let message = format!(
                            "`!{barred} {next}` never matches, because {barred} matches wherever \
                             {next} does; remove the `!{barred}`, or make the two differ"
                        );
                        self.warn_at(Lint::DerivesNothing, span, message);
                    }
                }
            }
        }
    }

    /// Characters between two quotes, in a rule that skips.
    pub(super) fn skip_in_strings(&mut self) {
        let grammar = &self.lowered.grammar;
        let starts =
            grammar.entries.iter().take(self.surface.public_entries()).map(|entry| entry.rule);
        for rule in grammar.reachable(&Vec::from_iter(starts)).iter() {
            for id in grammar.rules[rule].productions.clone().map(|id| id as usize) {
                if let [open @ Symbol::Terminal(quote), inside @ .., close] =
                    &grammar.productions[id].symbols[..]
                    && open == close
                    && grammar[*quote].skip.is_some()
                    && grammar.pattern_of(*quote).is_literal()
                    && matches!(
                        grammar.pattern_of(*quote).example.first(),
                        Some(b'"' | b'\'' | b'`')
                    )
                    && inside.iter().any(|&symbol| reads_characters(grammar, symbol, MAX_DEPTH))
                {
                    let message = "this string is made of several terminals, so `skip` takes the spaces \
                                   out of it; give it a rule with `#[no_skip]`, or make it a `token`";
                    self.warn_at(
                        Lint::SkipInString,
                        self.lowered.production_spans[id],
                        message.to_owned(),
                    );
                }
            }
        }
    }
}

/// Whether `symbol` reads single characters, or text that may start with a space.
fn reads_characters(grammar: &CompiledGrammar, symbol: Symbol, depth: usize) -> bool {
    match symbol {
        Symbol::Terminal(terminal) => match grammar.pattern_of(terminal) {
            pattern if pattern.is_gap() => false,
            pattern => {
                pattern.first_bytes.contains(b' ')
                    || matches!(pattern.kind, PatternKind::Range(low, high) if low < high)
            }
        },
        Symbol::Rule(rule) => {
            let depth =
                depth - usize::from(!matches!(grammar[rule].kind, RuleKind::Star | RuleKind::List));
            let mut alone =
                grammar.productions_of(rule).filter_map(|id| match grammar[id].symbols[..] {
                    [guard, only]
                        if guard.rule().is_some_and(|it| grammar.guard_of(it).is_some()) =>
                    {
                        Some(only)
                    }
                    [only] => Some(only),
                    _ => None,
                });
            depth > 0 && alone.any(|only| reads_characters(grammar, only, depth))
        }
    }
}
