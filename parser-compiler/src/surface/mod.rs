//! A grammar as its author wrote it, and what can be wrong with it. Every notation builds this,
//! and only lowering reads its meaning. It depends on no other stage.

mod diagnostic;
mod expression;
mod grammar;
mod parsed;
mod rust;
mod span;

pub use diagnostic::{
    Diagnostic, Lint, Severity, closest, nested, suggestion, tidy, too_deep, unclosed,
};
pub use expression::{Expr, ExprKind, MAX_COUNT, MAX_NESTING, TerminalExpr, default_items};
pub use grammar::{
    Action, Alternative, Associativity, Item, LayoutDef, Level, Lexicon, RuleDef, Surface, TokenDef,
};
pub use parsed::{LintLevels, Parsed, PatternParts, RuleParts, RustParts, State, UNREADABLE};
pub use rust::{RustPattern, RustSyntax, Shape};
pub use span::{Span, Text};
