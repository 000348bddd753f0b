//! What each terminal is for, so that a long list of expected ones can be cut sensibly.

use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::{CompiledGrammar, ProductionId, RuleKind, Symbol, TerminalId};

/// The part that an expected terminal plays. The most telling comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// It closes or ends something: a bracket, a statement, the input.
    Closing,
    /// It is neither of the others. So is a label.
    Other,
    /// It stands after an operand.
    Operator,
}

/// The role of each terminal, and last that of the end of the input.
#[inline]
pub(super) fn roles(grammar: &CompiledGrammar) -> Vec<Role> {
    let mut roles = vec![Role::Other; grammar.terminals.len()];
    roles.push(Role::Closing);
    let solid = |symbol: &&Symbol| match **symbol {
        Symbol::Terminal(terminal) => !grammar.pattern_of(terminal).is_gap(),
        Symbol::Rule(rule) => grammar.guard_of(rule).is_none(),
    };
    let mut closing = Vec::new();
    for production in &grammar.productions {
        let symbols = Vec::from_iter(production.symbols.iter().filter(solid).copied());
        let [first, second, ..] = symbols[..] else { continue };
        let kind = grammar[production.rule].kind;
        let is_operation = match (first, &symbols[symbols.len() - 1]) {
            (Symbol::Terminal(_), _) => false,
            _ if kind == RuleKind::List => false,
            _ if kind == RuleKind::Operators => true,
            (Symbol::Rule(left), &right) => {
                left == production.rule || right == Symbol::Rule(production.rule)
            }
        };
        if is_operation {
            for terminal in choices(grammar, second) {
                roles[terminal.index()] = Role::Operator;
            }
        }
        // What follows a rule without joining it to an operand ends that rule's text.
        for (place, pair) in symbols.windows(2).enumerate() {
            let is_last = place + 2 == symbols.len();
            let ends = is_last || pair[0].rule().is_some() && kind != RuleKind::Helper;
            closing.extend(pair[1].terminal().filter(|_| ends && !(is_operation && place == 0)));
        }
    }
    for terminal in closing {
        if grammar.pattern_of(terminal).is_literal() && roles[terminal.index()] == Role::Other {
            roles[terminal.index()] = Role::Closing;
        }
    }
    roles
}

/// The terminal, or those that a rule has as whole alternatives.
#[inline]
fn choices(grammar: &CompiledGrammar, symbol: Symbol) -> Vec<TerminalId> {
    let Symbol::Rule(rule) = symbol else { return Vec::from_iter(symbol.terminal()) };
    let only = |id: ProductionId| match grammar[id].symbols[..] {
        [only] => only.terminal().filter(|&terminal| grammar.pattern_of(terminal).is_literal()),
        _ => None,
    };
    grammar.productions_of(rule).filter_map(only).collect()
}
