//! What the compiler has found out about the rules.

use super::ids::{RuleId, Symbol};
use crate::bits::Bits;

/// Which rules derive something, nothing, or themselves. Guards and conditions are taken to pass.
#[derive(Clone, Debug, Default)]
pub struct Analysis {
    /// The rules that derive some sentence.
    pub productive: Bits,
    /// The productions all of whose rules are productive. Engines leave the others out.
    pub usable: Bits,
    /// The rules that derive the empty string.
    pub nullable: Bits,
    /// The rules that can derive themselves and nothing else.
    pub cyclic: Bits,
    /// The rules that can derive a sequence that starts with themselves.
    pub left_recursive: Bits,
    /// The left-recursive rules whose recursion can pass over something nullable.
    pub hidden_left_recursive: Bits,
}

impl Analysis {
    /// Whether `symbol` derives the empty string.
    #[inline]
    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        symbol.rule().is_some_and(|rule| self.nullable.contains(rule.index()))
    }

    /// Whether an LR parser could reduce to `rule` for ever without reading input.
    pub fn may_loop(&self, rule: RuleId) -> bool {
        self.cyclic.contains(rule.index()) || self.hidden_left_recursive.contains(rule.index())
    }
}
