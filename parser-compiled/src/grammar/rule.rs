//! Nonterminals, their productions, and the conditions on them.

use super::ids::{FunctionId, GuardId, PatternId, RuleId, Symbol};
use crate::bits::Bits;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

/// A nonterminal.
#[derive(Clone, Debug)]
pub struct Rule {
    /// Its name, or for a rule made by lowering the notation that it stands for.
    pub name: String,
    /// Where it came from.
    pub kind: RuleKind,
    /// Its productions' ids.
    pub productions: Range<u32>,
    /// Whether only its first derivation of each span counts.
    pub first_only: bool,
    /// Whether making its value runs the user's code.
    pub has_action: bool,
    /// Whether a `#[recover]` value can take the place of its own.
    pub recovers: bool,
    /// What errors list instead of the terminals that start it.
    pub label: Option<String>,
    /// What must hold of each span that it matches.
    pub condition: Option<Condition>,
}

impl Rule {
    /// A rule without productions or attributes.
    pub fn new(name: String, kind: RuleKind) -> Self {
        Self {
            name,
            kind,
            productions: 0..0,
            first_only: false,
            has_action: false,

            recovers: false,
            label: None,
            condition: None,
        }
    }
}

/// Where a [`Rule`] came from. Only `Named` rules show in trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RuleKind {
    /// A rule of the source, or its variant for one precedence or skipping context.
    Named,
    /// A rule of the source that has no name to show.
    Unlabelled,
    /// A group, an option or a change of skipping. It has no action and never calls itself.
    Helper,
    /// `$x`. Unlike a helper it is never written out in place, since its value is its own span.
    Covered,
    /// `x*` as `Star ::= List | ""`. On an empty span only the empty list is offered.
    Star,
    /// `List ::= x | List x`, or `List ::= x | List separator x`.
    List,
    /// Neighbouring alternatives of one precedence level.
    Operators,
    /// One empty production, which applies only where the guard passes.
    Guard(GuardId),
}

/// One alternative of a nonterminal.
#[derive(Clone, Debug)]
pub struct Production {
    /// The left-hand side.
    pub rule: RuleId,
    /// The right-hand side.
    pub symbols: Vec<Symbol>,
    /// Its factor in a tree's weight.
    pub weight: f64,
    /// The natural logarithm of that, which `core` cannot work out.
    pub log_weight: f64,
}

/// A test of the span that a rule would match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// `#[when(f)]`
    When(FunctionId),
    /// This regular item must not match the same span.
    Except(Symbol),
}

/// `!item` or `&item`.
#[derive(Clone, Debug)]
pub struct Guard {
    /// The regular item that is looked for.
    pub item: Symbol,
    /// Whether it must be found.
    pub wanted: bool,
    /// If the item is no more than a choice of terminals, their patterns.
    pub any_of: Option<Vec<PatternId>>,
    /// The terminals before which the guard never passes, the end of the input among them.
    pub barred: Bits,
}
