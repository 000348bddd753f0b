//! What lowering tells a front end besides the productions: how values are made, and which
//! part of the source each rule stands for.

use crate::surface::{Diagnostic, Span};
use spinney_compiled::{CompiledGrammar, PatternKind, RuleId, Symbol};
use std::sync::Arc;

/// A lowered grammar with its way back to the source.
#[derive(Clone, Debug, Default)]
pub struct Lowered {
    /// The productions.
    pub grammar: CompiledGrammar,
    /// For each production, how its value is made.
    pub meanings: Vec<Meaning>,
    /// For each production, its alternative, or else the place of its rule.
    pub production_spans: Vec<Span>,
    /// For each of the grammar's functions, its code.
    pub functions: Vec<FunctionSource>,
    /// For each rule, where it came from.
    pub origins: Vec<Origin>,
    /// For each pattern, where it first stands.
    pub pattern_spans: Vec<Span>,
    /// The rules of the source with their arguments filled in.
    pub instances: Vec<Instance>,
    /// The foreign grammars that were copied in.
    pub foreign: Vec<Embedding>,
    /// The limits that the grammar exceeds, and the items that must be regular but are not.
    pub errors: Vec<Diagnostic>,
}

/// Code of the user's that takes part in recognition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FunctionSource {
    /// What it is asked.
    pub role: FunctionRole,
    /// Where it stands.
    pub code: Span,
}

/// What a function is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FunctionRole {
    /// `#[when(f)]`
    When,
    /// `then f`
    Then,
    /// A Rust pattern in a grammar of bytes.
    Byte,
    /// It came with a foreign grammar, and is there already.
    Foreign,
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
    pub grammar: Arc<CompiledGrammar>,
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
            Symbol::Terminal(terminal) => match self.grammar.pattern_of(terminal).kind {
                PatternKind::Range(..) => Type::Char,
                PatternKind::Element(_) | PatternKind::Byte(_) => Type::Element,
                PatternKind::Layout(_) => Type::UNIT,
                _ => Type::Slice,
            },
        }
    }
}
