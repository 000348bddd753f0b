//! What lookahead tables may know of each guard.

use super::scanners::{Overlap, Overlaps};
use spinney_compiled::{Bits, CompiledGrammar, PatternId, RuleKind, Symbol};

/// Fills in each guard's `any_of` and `barred`. Their items must be regular.
pub(crate) fn finish_guards(grammar: &mut CompiledGrammar) {
    let overlaps = grammar.guards.iter().any(|guard| guard.wanted).then(|| Overlaps::new(grammar));
    let mut guards = grammar.guards.clone();
    for guard in &mut guards {
        let (mut first, mut alone) = (Vec::new(), Vec::new());
        let is_choice = add_single_terminals(grammar, guard.item, &mut alone);
        guard.barred = Bits::new(grammar.terminals.len() + 1);
        let is_barred = |pattern: PatternId, first: &[PatternId]| match &overlaps {
            Some(overlaps) if guard.wanted => {
                first.iter().all(|&wanted| overlaps.between(wanted, pattern) == Overlap::Never)
            }
            _ => alone.contains(&pattern),
        };
        if !guard.wanted || !grammar.analysis.is_nullable(guard.item) {
            add_first_terminals(grammar, guard.item, &mut first);
            for terminal in grammar.terminal_ids() {
                if is_barred(grammar[terminal].pattern, &first) {
                    guard.barred.insert(terminal.index());
                }
            }
            if guard.wanted {
                guard.barred.insert(grammar.end_of_input().index());
            }
        }
        guard.any_of = is_choice.then_some(alone);
    }
    grammar.guards = guards;
}

/// Adds the patterns that are a whole match of `item`, and says whether it has no other.
fn add_single_terminals(
    grammar: &CompiledGrammar,
    item: Symbol,
    found: &mut Vec<PatternId>,
) -> bool {
    let rule = match item {
        Symbol::Rule(rule) if grammar.is_conditional(rule) => return false,
        Symbol::Rule(rule) => rule,
        Symbol::Terminal(terminal) => {
            found.push(grammar[terminal].pattern);
            return true;
        }
    };
    let mut is_choice = true;
    for id in grammar.productions_of(rule) {
        is_choice &= match grammar[id].symbols[..] {
            [only] => add_single_terminals(grammar, only, found),
            // A longer list starts with a shorter one, which is enough for a guard.
            _ => grammar[rule].kind == RuleKind::List,
        };
    }
    is_choice
}

fn add_first_terminals(grammar: &CompiledGrammar, item: Symbol, found: &mut Vec<PatternId>) {
    let rule = match item {
        Symbol::Rule(rule) => rule,
        Symbol::Terminal(terminal) => return found.push(grammar[terminal].pattern),
    };
    for id in grammar.productions_of(rule) {
        for &symbol in &grammar[id].symbols {
            if symbol != item {
                add_first_terminals(grammar, symbol, found);
            }
            if !grammar.analysis.is_nullable(symbol) {
                break;
            }
        }
    }
}
