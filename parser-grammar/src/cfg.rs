//! A lowered grammar: plain productions over terminals, which is all that engines know.

use crate::pattern::Pattern;
use std::ops::{Index, Range};

macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident => $field:ident: $item:ty;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub u32);

        impl $id {
            /// The id of the item at `index`.
            #[inline]
            pub fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// The item's place in its table.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$id> for Cfg {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$field[id.index()]
            }
        }
    )*};
}

ids! {
    /// A nonterminal.
    RuleId => rules: Rule;
    /// One alternative of a nonterminal.
    ProductionId => productions: Production;
    /// A terminal.
    TerminalId => terminals: Terminal;
    /// What a terminal matches.
    PatternId => patterns: Pattern;
}

/// A context-free grammar.
#[derive(Clone, Debug, Default)]
pub struct Cfg {
    /// What it reads.
    pub input: InputKind,
    /// The nonterminals.
    pub rules: Vec<Rule>,
    /// The productions, those of one rule together and in order.
    pub productions: Vec<Production>,
    /// The terminals.
    pub terminals: Vec<Terminal>,
    /// The terminals' patterns, and those of `skip`.
    pub patterns: Vec<Pattern>,
    /// Where parsing may start: the public rules first, in the source's order.
    pub entries: Vec<Entry>,
}

/// What a grammar reads, and so what a position counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum InputKind {
    /// Text, by bytes. A position always lies after skipped text.
    #[default]
    Text,
    /// Text, by words separated by white space.
    Words,
    /// A slice, by elements.
    Elements,
}

/// A place where parsing may start.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The rule's name in the source.
    pub name: String,
    /// The nonterminal that must cover the input.
    pub rule: RuleId,
    /// What is skipped first.
    pub skip: Option<PatternId>,
}

/// A nonterminal.
#[derive(Clone, Debug)]
pub struct Rule {
    /// Its name, or for a rule made by lowering the notation that it stands for.
    pub name: String,
    /// Where it came from.
    pub kind: RuleKind,
    /// Whether only its first derivation of each span counts.
    pub first_only: bool,
    /// Whether making its value runs the user's code.
    pub has_action: bool,
    /// Its productions' ids.
    pub productions: Range<u32>,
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
    /// `!terminal`: one empty production, which applies only where the pattern does not match.
    Guard(PatternId),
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
}

/// A pattern and what is skipped after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Terminal {
    /// What it matches. No pattern matches the empty string.
    pub pattern: PatternId,
    /// A [`Gap`](crate::pattern::PatternKind::Gap) pattern.
    pub skip: Option<PatternId>,
}

/// An element of a right-hand side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A terminal.
    Terminal(TerminalId),
    /// A nonterminal.
    Rule(RuleId),
}

impl Symbol {
    /// The symbol as one number, for compact tables.
    #[inline]
    pub fn code(self) -> u32 {
        match self {
            Self::Terminal(terminal) => terminal.0 << 1,
            Self::Rule(rule) => rule.0 << 1 | 1,
        }
    }

    /// The inverse of [`code`](Self::code).
    #[inline]
    pub fn from_code(code: u32) -> Self {
        if code & 1 == 0 {
            Self::Terminal(TerminalId(code >> 1))
        } else {
            Self::Rule(RuleId(code >> 1))
        }
    }

    /// The nonterminal, if it is one.
    #[inline]
    pub fn rule(self) -> Option<RuleId> {
        match self {
            Self::Terminal(_) => None,
            Self::Rule(rule) => Some(rule),
        }
    }
}

impl Cfg {
    /// The ids of all rules.
    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId::new)
    }

    /// The ids of all terminals.
    pub fn terminal_ids(&self) -> impl Iterator<Item = TerminalId> + use<> {
        (0..self.terminals.len()).map(TerminalId::new)
    }

    /// The ids of a rule's productions, in order.
    pub fn productions_of(&self, rule: RuleId) -> impl Iterator<Item = ProductionId> + use<> {
        self[rule].productions.clone().map(ProductionId)
    }

    /// The id that stands for the end of the input in lookahead sets. It names no [`Terminal`].
    #[inline]
    pub fn end_of_input(&self) -> TerminalId {
        TerminalId::new(self.terminals.len())
    }

    /// What a terminal matches.
    #[inline]
    pub fn pattern_of(&self, terminal: TerminalId) -> &Pattern {
        &self[self[terminal].pattern]
    }

    /// The pattern that must not match where `rule` is derived.
    #[inline]
    pub fn guard_of(&self, rule: RuleId) -> Option<PatternId> {
        match self[rule].kind {
            RuleKind::Guard(pattern) => Some(pattern),
            _ => None,
        }
    }

    /// Whether the source's rule of this name has precedence levels.
    pub fn has_precedence(&self, name: &str) -> bool {
        self.rules.iter().any(|rule| rule.kind == RuleKind::Operators && rule.name == name)
    }

    /// A symbol as the grammar spells it.
    pub fn name_of(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Terminal(terminal) if terminal == self.end_of_input() => "end of input",
            Symbol::Terminal(terminal) => &self.pattern_of(terminal).name,
            Symbol::Rule(rule) => &self[rule].name,
        }
    }
}
