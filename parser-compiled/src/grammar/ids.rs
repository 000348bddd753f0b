//! One index type for each table of a grammar.

macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident;)*) => {$(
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
    )*};
}

ids! {
    /// A nonterminal.
    RuleId;
    /// One alternative of a nonterminal.
    ProductionId;
    /// A terminal.
    TerminalId;
    /// What a terminal matches.
    PatternId;
    /// A `!x` or a `&x`.
    GuardId;
    /// A function of the user's.
    FunctionId;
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

    /// The terminal, if it is one.
    #[inline]
    pub fn terminal(self) -> Option<TerminalId> {
        match self {
            Self::Terminal(terminal) => Some(terminal),
            Self::Rule(_) => None,
        }
    }
}
