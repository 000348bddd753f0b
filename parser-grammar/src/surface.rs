//! A grammar as its author wrote it. Every front end builds this, and only lowering reads its
//! meaning.

use crate::cfg::{Cfg, InputKind};
use crate::pattern::Shape;
use std::sync::Arc;

/// A stretch of the source, in the front end's own unit: bytes for a file, tokens for the macro.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The first unit.
    pub start: usize,
    /// One past the last unit.
    pub end: usize,
}

/// A name or a regex, with its place.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Text {
    /// The text itself, without quotes.
    pub text: String,
    /// Where it stands.
    pub span: Span,
}

/// A whole grammar.
#[derive(Clone, Debug, Default)]
pub struct Surface {
    /// What the grammar reads.
    pub input: InputKind,
    /// The `skip` regexes.
    pub skips: Vec<Text>,
    /// The `token` definitions.
    pub tokens: Vec<TokenDef>,
    /// The rules, in the source's order.
    pub rules: Vec<RuleDef>,
    /// Whether parsing may also start at rules that are not `public`, as in a grammar file.
    pub any_start: bool,
    /// Where `#![deterministic]` stands.
    pub deterministic: Option<Span>,
}

/// `token name = r"…";`
#[derive(Clone, Debug)]
pub struct TokenDef {
    /// The token's name.
    pub name: Text,
    /// Its regex.
    pub regex: Text,
    /// Whether it has `#[word]`.
    pub word: bool,
}

/// `name<params> -> Type ::= levels;`
#[derive(Clone, Debug, Default)]
pub struct RuleDef {
    /// The rule's name.
    pub name: Text,
    /// The names of its parameters.
    pub params: Vec<Text>,
    /// Whether parsing starts here: a rule with a visibility, or a file's start rule.
    pub public: bool,
    /// Whether the rule stays out of trees, as a combinator without a label does.
    pub unlabelled: bool,
    /// The Rust type of its value.
    pub ty: Option<Span>,
    /// `#[skip]` is `Some(true)` and `#[no_skip]` is `Some(false)`; else the caller decides.
    pub skipping: Option<bool>,
    /// Where `#[first]` stands.
    pub first: Option<Span>,
    /// The precedence levels, tightest first. A rule without precedence has one.
    pub levels: Vec<Level>,
}

impl RuleDef {
    /// The alternatives of all levels, in the source's order.
    pub fn alternatives(&self) -> impl Iterator<Item = &Alternative> {
        self.levels.iter().flat_map(|level| &level.alternatives)
    }
}

/// Alternatives that bind equally tightly.
#[derive(Clone, Debug, Default)]
pub struct Level {
    /// Without one, the level stays ambiguous within itself.
    pub associativity: Option<Associativity>,
    /// The alternatives.
    pub alternatives: Vec<Alternative>,
}

/// How operators of one level group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    /// `#[left]`
    Left,
    /// `#[right]`
    Right,
    /// `#[nonassoc]`
    None,
}

/// One way to derive a rule.
#[derive(Clone, Debug, Default)]
pub struct Alternative {
    /// The items, in order.
    pub items: Vec<Item>,
    /// `#[weight(…)]`.
    pub weight: Option<f64>,
    /// `=> { … }` or `=>? { … }`.
    pub action: Option<Action>,
    /// From the first item to the last.
    pub span: Span,
}

/// An alternative's Rust code.
#[derive(Clone, Copy, Debug)]
pub struct Action {
    /// The block, braces included.
    pub code: Span,
    /// Whether it gives a `Result`.
    pub fallible: bool,
}

/// An expression, perhaps with a name for its value.
#[derive(Clone, Debug)]
pub struct Item {
    /// `name` or `mut name`, without the colon.
    pub binding: Option<Text>,
    /// What is matched.
    pub expr: Expr,
}

/// A piece of an alternative. Front ends keep its nesting within [`MAX_NESTING`].
#[derive(Clone, Debug)]
pub struct Expr {
    /// What it is.
    pub kind: ExprKind,
    /// Where it stands.
    pub span: Span,
}

/// How deep expressions may nest, which bounds the native recursion over them.
pub const MAX_NESTING: usize = 32;

/// The greatest count in an [`ExprKind::Counted`].
pub const MAX_COUNT: u32 = 10_000;

/// The forms of an [`Expr`].
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// `""`
    Empty,
    /// `@`, which is no symbol.
    Span,
    /// A terminal written in place.
    Terminal(TerminalExpr),
    /// A parameter, a token or a rule, with its arguments.
    Name(String, Vec<Expr>),
    /// `x?`
    Optional(Box<Expr>),
    /// `x*`, `x+`, `x ** s` or `x ++ s`.
    Repeat {
        /// What is repeated.
        item: Box<Expr>,
        /// What stands between two items.
        separator: Option<Box<Expr>>,
        /// Whether there may be no item.
        allow_empty: bool,
    },
    /// ABNF's `min*max`. It has no value.
    Counted {
        /// What is repeated.
        item: Box<Expr>,
        /// The least number of items.
        min: u32,
        /// The greatest, if there is one.
        max: Option<u32>,
    },
    /// `(a b | c)`. With no alternative it derives nothing.
    Group(Vec<Vec<Expr>>),
    /// `$x`
    Covered(Box<Expr>),
    /// `!terminal`
    Not(Box<Expr>),
    /// An entry of a grammar that is already lowered, with its own `skip`.
    Foreign(Arc<Cfg>, usize),
}

/// A terminal written in place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TerminalExpr {
    /// `"if"`, never empty. With [`InputKind::Words`] it is a whole word.
    Literal(String),
    /// `"select"i`, never empty.
    Caseless(String),
    /// `'a'..='z'`, or `'a'` with both ends alike.
    Range(char, char),
    /// `r"…"`
    Regex {
        /// The regex.
        source: String,
        /// Its name in messages, where that is not `r"source"`.
        spelling: Option<String>,
    },
    /// `[Tok::Num(n)]`
    Element {
        /// The pattern as written, brackets included.
        spelling: String,
        /// Patterns with one key match the same elements, and are one terminal.
        key: String,
        /// What is known about the elements that it matches.
        shape: Shape,
    },
}

impl Expr {
    /// The expressions directly inside this one.
    pub fn children(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::Empty | ExprKind::Span | ExprKind::Terminal(_) | ExprKind::Foreign(..) => {
                Vec::new()
            }
            ExprKind::Name(_, args) => args.iter().collect(),
            ExprKind::Optional(item)
            | ExprKind::Counted { item, .. }
            | ExprKind::Covered(item)
            | ExprKind::Not(item) => vec![item],
            ExprKind::Repeat { item, separator, .. } => {
                [&**item].into_iter().chain(separator.as_deref()).collect()
            }
            ExprKind::Group(alternatives) => alternatives.iter().flatten().collect(),
        }
    }

    fn is_literal(&self) -> bool {
        match &self.kind {
            ExprKind::Empty
            | ExprKind::Terminal(TerminalExpr::Literal(_) | TerminalExpr::Caseless(_)) => true,
            ExprKind::Terminal(TerminalExpr::Range(low, high)) => low == high,
            _ => false,
        }
    }
}

/// The places of the items that make the value of an alternative without an action: its only
/// item, else those that are no literals.
pub fn default_items<'a>(items: impl IntoIterator<Item = &'a Expr>) -> Vec<usize> {
    let mut valued: Vec<_> = (items.into_iter().enumerate())
        .filter(|(_, item)| !matches!(item.kind, ExprKind::Span | ExprKind::Not(_)))
        .collect();
    if valued.len() > 1 {
        valued.retain(|(_, item)| !item.is_literal());
    }
    valued.into_iter().map(|(place, _)| place).collect()
}
