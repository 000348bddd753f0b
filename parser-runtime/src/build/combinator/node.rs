//! Joins a combinator's syntax and its action into a [`Rule`].

use super::evaluate::evaluate;
use super::flat::Flat;
use super::owners::Owners;
use super::rules::{Like, TextRule, ValueOf};
use super::syntax::Syntax;
use crate::parser::Parser;
use crate::plan::Plan;
use crate::value::{Action, Outcome, Rule, Steps, Untyped};
use alloc::sync::Arc;
use core::any::Any;

struct Node<A: Send + 'static> {
    syntax: Arc<Syntax>,
    action: Flat<A>,
    _closed: Owners,
}

/// The parts of a combinator that is being made.
#[derive(Default)]
pub(super) struct Parts(pub Owners);

impl Parts {
    /// `parser` as a combinator keeps it, and its syntax.
    pub fn add<R: TextRule + ?Sized>(&mut self, parser: &Parser<R>) -> (Parser<R>, Arc<Syntax>) {
        let (bare, owners) = parser.clone().without_owners();
        self.0.add(owners);
        (bare, Syntax::of(parser.rule()))
    }

    pub fn build<V: TextRule + ?Sized>(
        self,
        syntax: Arc<Syntax>,
        action: impl for<'i> Action<&'i str, Value = ValueOf<'i, V>> + Send + Sync + 'static,
    ) -> Parser<Like<V>> {
        let (open, _closed) = self.0.split();
        Parser::from_owned(
            Arc::new(Node { syntax, action: Flat::new(action), _closed }),
            open.into_kept(),
        )
    }
}

impl<A: Send + Sync> Untyped for Node<A> {
    fn entry(&self) -> (&Arc<Plan>, usize) {
        (&self.syntax.compiled().plan, 0)
    }

    fn follows_tables(&self) -> bool {
        true
    }

    fn syntax(&self) -> Option<&dyn Any> {
        Some(&self.syntax)
    }

    fn fault(&self) -> Option<&str> {
        self.syntax.compiled().fault.as_deref()
    }
}

impl<'i, A: Action<&'i str> + Send + Sync> Rule<&'i str> for Node<A> {
    type Value = A::Value;

    fn action(&self) -> Option<&dyn Action<&'i str, Value = A::Value>> {
        Some(&*self.action)
    }

    fn evaluate(&self, steps: &mut Steps<'_>, input: &'i str, (): &mut ()) -> Outcome<A::Value> {
        evaluate(&self.syntax, &*self.action, steps, input)
    }
}
