//! What lowering tells a front end besides the productions: how values are made, and which
//! part of the source each rule stands for.

use crate::cfg::{Cfg, RuleId, Symbol};
use crate::diagnostic::Diagnostic;
use crate::pattern::PatternKind;
use crate::surface::Span;
use std::sync::Arc;

/// A lowered grammar with its way back to the source.
#[derive(Clone, Debug)]
pub struct Lowered {
    /// The productions.
    pub cfg: Cfg,
    /// For each production, how its value is made.
    pub meanings: Vec<Meaning>,
    /// For each rule, where it came from.
    pub origins: Vec<Origin>,
    /// For each pattern, where it first stands.
    pub pattern_spans: Vec<Span>,
    /// The rules of the source with their arguments filled in.
    pub instances: Vec<Instance>,
    /// The foreign grammars that were copied in.
    pub foreign: Vec<Embedding>,
    /// The limits that the grammar exceeds. What lies beyond them derives nothing.
    pub errors: Vec<Diagnostic>,
}

/// Where a rule came from.
#[derive(Clone, Debug)]
pub struct Origin {
    /// The rule's name, or the first place of the expression that it stands for.
    pub span: Span,
    /// The rule of the source, for its own nonterminals and those of its precedence levels.
    pub definition: Option<usize>,
    /// The type of its value, should one be wanted.
    pub ty: Type,
}

/// A rule of the source with its arguments filled in. Several nonterminals may share one.
#[derive(Clone, Debug)]
pub struct Instance {
    /// Its place in [`Surface::rules`](crate::surface::Surface::rules).
    pub definition: usize,
    /// The types of its arguments.
    pub arguments: Vec<Type>,
}

/// Where the parts of a foreign grammar went: each id grew by its offset.
#[derive(Clone, Debug)]
pub struct Embedding {
    /// The foreign grammar.
    pub cfg: Arc<Cfg>,
    /// The offset of its rules.
    pub rules: u32,
    /// The offset of its productions.
    pub productions: u32,
    /// The offset of its terminals.
    pub terminals: u32,
    /// The offset of its patterns.
    pub patterns: u32,
}

/// The type of a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// A piece of the input: `&str` for text, a slice for elements.
    Slice,
    /// `char`
    Char,
    /// A reference to one element.
    Element,
    /// The declared type of the instance at this place in [`Lowered::instances`].
    Declared(usize),
    /// `Option`
    Option(Box<Type>),
    /// `Vec`
    Vec(Box<Type>),
    /// A tuple, never of one; `()` when empty.
    Tuple(Vec<Type>),
    /// The type of a name that is not defined, or of something foreign.
    Unknown,
}

impl Type {
    /// `()`
    pub const UNIT: Self = Self::Tuple(Vec::new());
}

/// How a production's value is made from those of its symbols.
#[derive(Clone, Debug, PartialEq)]
pub enum Meaning {
    /// By an alternative of the source: its action, or else its default value.
    Alternative {
        /// The place in [`Lowered::instances`].
        instance: usize,
        /// The place in [`RuleDef::alternatives`](crate::surface::RuleDef::alternatives).
        alternative: usize,
        /// For each item, the place of its symbol. `""` and `@` have none.
        slots: Vec<Option<usize>>,
    },
    /// The value of the one symbol at these places, or else the tuple of their values.
    Pick(Vec<usize>),
    /// `Some` of the only symbol.
    Present,
    /// `None`
    Absent,
    /// An empty `Vec`.
    EmptyList,
    /// A `Vec` of the only symbol.
    FirstItem,
    /// The first symbol's `Vec` with the last symbol pushed.
    NextItem,
    /// The input that the production covers.
    Covered,
}

impl Meaning {
    /// `()`
    pub const UNIT: Self = Self::Pick(Vec::new());
}

impl Lowered {
    /// The type of a symbol's value.
    pub fn type_of(&self, symbol: Symbol) -> Type {
        match symbol {
            Symbol::Rule(RuleId(rule)) => self.origins[rule as usize].ty.clone(),
            Symbol::Terminal(terminal) => match self.cfg.pattern_of(terminal).kind {
                PatternKind::Range(..) => Type::Char,
                PatternKind::Element(_) => Type::Element,
                _ => Type::Slice,
            },
        }
    }
}
