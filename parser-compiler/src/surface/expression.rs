//! The items of an alternative.

use super::rust::Shape;
use super::span::Span;
use spinney_compiled::{CompiledGrammar, LayoutToken};
use std::sync::Arc;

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
    /// `!x`, or with `true` `&x`.
    Guard(Box<Expr>, bool),
    /// `x - y`
    Except(Box<Expr>, Box<Expr>),
    /// `#[tight] x`
    Tight(Box<Expr>),
    /// An entry of a grammar that is already lowered, with its own `skip`.
    Foreign(Arc<CompiledGrammar>, usize),
}

/// A terminal written in place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TerminalExpr {
    /// `"if"`, never empty. In a grammar over words it is a whole word.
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
    /// `b"GET"`, never empty.
    Bytes(Vec<u8>),
    /// `br"…"`, or with a spelling what a file's reader has made.
    ByteRegex {
        /// The regex, in which Unicode is off.
        source: String,
        /// Its name in messages, where that is not `br"source"`.
        spelling: Option<String>,
    },
    /// `nested("/*", "*/")`. Neither text is empty.
    Nested(Vec<u8>, Vec<u8>),
    /// `NEWLINE`, `INDENT` or `DEDENT`.
    Layout(LayoutToken),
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
            | ExprKind::Tight(item)
            | ExprKind::Guard(item, _) => vec![item],
            ExprKind::Except(item, other) => vec![item, other],
            ExprKind::Repeat { item, separator, .. } => {
                [&**item].into_iter().chain(separator.as_deref()).collect()
            }
            ExprKind::Group(alternatives) => alternatives.iter().flatten().collect(),
        }
    }

    /// Adds this expression and all within it, outer ones first.
    pub fn add_with_parts<'a>(&'a self, all: &mut Vec<&'a Expr>) {
        all.push(self);
        self.children().into_iter().for_each(|child| child.add_with_parts(all));
    }

    /// Calls `edit` for this expression and then for all within it.
    pub fn edit_all(&mut self, edit: &mut dyn FnMut(&mut Self)) {
        edit(self);
        let children = match &mut self.kind {
            ExprKind::Empty | ExprKind::Span | ExprKind::Terminal(_) | ExprKind::Foreign(..) => {
                Vec::new()
            }
            ExprKind::Name(_, args) => args.iter_mut().collect(),
            ExprKind::Optional(item)
            | ExprKind::Counted { item, .. }
            | ExprKind::Covered(item)
            | ExprKind::Tight(item)
            | ExprKind::Guard(item, _) => vec![&mut **item],
            ExprKind::Except(item, other) => vec![&mut **item, other],
            ExprKind::Repeat { item, separator, .. } => {
                [&mut **item].into_iter().chain(separator.as_deref_mut()).collect()
            }
            ExprKind::Group(alternatives) => alternatives.iter_mut().flatten().collect(),
        };
        children.into_iter().for_each(|child| child.edit_all(edit));
    }

    /// The expression without the brackets that only wrap it.
    pub fn unwrapped(&self) -> &Self {
        match &self.kind {
            ExprKind::Group(all) if all.len() == 1 && all[0].len() == 1 => all[0][0].unwrapped(),
            _ => self,
        }
    }

    fn is_literal(&self) -> bool {
        match &self.kind {
            ExprKind::Empty
            | ExprKind::Terminal(TerminalExpr::Literal(_) | TerminalExpr::Caseless(_))
            | ExprKind::Terminal(TerminalExpr::Bytes(_) | TerminalExpr::Layout(_)) => true,
            ExprKind::Terminal(TerminalExpr::Range(low, high)) => low == high,
            _ => false,
        }
    }
}

/// The places of the items that make the value of an alternative without an action: its only
/// item, else those that are no literals.
pub fn default_items(items: &[&Expr]) -> Vec<usize> {
    let mut places = Vec::from_iter(0..items.len());
    places.retain(|&place| !matches!(items[place].kind, ExprKind::Span | ExprKind::Guard(..)));
    if places.len() > 1 {
        places.retain(|&place| !items[place].is_literal());
    }
    places
}

impl TerminalExpr {
    /// `r"source"`
    pub fn regex(source: impl Into<String>) -> Self {
        Self::Regex { source: source.into(), spelling: None }
    }

    /// The terminal as the grammar spells it.
    pub fn spelling(&self) -> String {
        let raw = |prefix: &str, source: &str| {
            let mut fence = String::new();
            while source.contains(&format!("\"{fence}")) {
                fence.push('#');
            }
            format!("{prefix}{fence}\"{source}\"{fence}")
        };
        match self {
            Self::Literal(text) => format!("{text:?}"),
            Self::Caseless(text) => format!("{text:?}i"),
            Self::Range(low, high) if low == high => format!("{low:?}"),
            Self::Range(low, high) => format!("{low:?}..={high:?}"),
            Self::Regex { spelling: Some(spelling), .. }
            | Self::ByteRegex { spelling: Some(spelling), .. }
            | Self::Element { spelling, .. } => spelling.clone(),
            Self::Regex { source, .. } => raw("r", source),
            Self::ByteRegex { source, .. } => raw("br", source),
            Self::Bytes(bytes) => format!("b\"{}\"", bytes.escape_ascii()),
            Self::Nested(open, close) => {
                let [open, close] = [open, close].map(|text| String::from_utf8_lossy(text));
                format!("nested({open:?}, {close:?})")
            }
            Self::Layout(token) => format!("{token:?}").to_uppercase(),
        }
    }
}
