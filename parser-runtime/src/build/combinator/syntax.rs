//! The graph of a parser's combinators without their types, and the grammar made from it.

use super::flat::Flat;
use crate::plan::Plan;
use crate::support::{Map, Set};
use crate::value::{Key, Untyped};
use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::{Arc, Weak};
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiler::surface::TerminalExpr;
use std::sync::OnceLock;

/// One combinator, as far as the grammar is concerned.
pub(super) struct Syntax {
    pub(super) shape: Flat<Shape>,
    pub(super) compiled: OnceLock<Box<Compiled>>,
}

pub(super) type Condition = Arc<dyn Fn(&str) -> bool + Send + Sync>;

pub(super) enum Shape {
    Empty,
    Nothing,
    Terminal(TerminalExpr),
    /// An entry of another grammar.
    Foreign(Arc<Plan>, usize),
    /// Another value for the same syntax.
    Same(Arc<Syntax>),
    /// The body of a recursive parser, once it is defined.
    Again(OnceLock<Weak<Syntax>>),
    Then(Arc<Syntax>, Arc<Syntax>),
    Or(Arc<Syntax>, Arc<Syntax>),
    Repeat {
        item: Arc<Syntax>,
        separator: Option<Arc<Syntax>>,
        allow_empty: bool,
    },
    Label(Arc<Syntax>, String),
    /// What is skipped within, if anything.
    Skip(Arc<Syntax>, Option<String>),
    /// A token whose matches are keywords where a literal spells them: its name and its regex.
    Word(String, String),
    /// What must, or must not, come next.
    Guard(Arc<Syntax>, bool),
    Except(Arc<Syntax>, Arc<Syntax>),
    When(Arc<Syntax>, Condition),
    /// What errors list instead of its terminals.
    Expecting(Arc<Syntax>, String),
    LongestMatch(Arc<Syntax>),
}

/// Why combinators make no grammar.
pub(super) enum Fault {
    /// This passes once `recursive` returns.
    Unfinished,
    Lasting(String),
}

/// The grammar of a combinator, and what evaluation needs to find its way back.
pub(super) struct Compiled {
    pub plan: Arc<Plan>,
    /// If there is one, the plan derives nothing.
    pub fault: Option<String>,
    /// For each `or`, how many of a rule's alternatives each side became.
    pub widths: Map<Key, (u32, u32)>,
    /// The `skip`s that became grammars of their own.
    pub embedded: Set<Key>,
    /// The productions and the first terminal of each grammar that was copied in, ascending.
    pub foreign: Vec<(Range<u32>, u32)>,
}

impl Syntax {
    pub(super) fn new(shape: Shape) -> Arc<Self> {
        Arc::new(Self { shape: Flat::new(shape), compiled: OnceLock::new() })
    }

    /// The syntax of a rule that is a combinator.
    pub(super) fn own(rule: &(impl Untyped + ?Sized)) -> Option<&Arc<Self>> {
        rule.syntax()?.downcast_ref()
    }

    pub(super) fn of(rule: &(impl Untyped + ?Sized)) -> Arc<Self> {
        Self::own(rule).cloned().unwrap_or_else(|| {
            let (plan, entry) = rule.entry();
            Self::new(Shape::Foreign(Arc::clone(plan), entry))
        })
    }

    pub(super) fn key(&self) -> Key {
        Key(core::ptr::from_ref(self).addr())
    }
}
