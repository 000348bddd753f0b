//! What a fold meets.

use super::packed::Shared;
use crate::chart::Span;
use core::fmt;
use core::ops::Range;
use spinney_compiled::{RuleKind, Symbol};

/// A terminal, or one use of a rule's alternative, as [`Forest::fold`](crate::Forest::fold) meets it.
///
/// # Example
///
/// ```
/// spinney::grammar! { pub pair ::= #[weight(0.5)] "a" "b"; }
///
/// let describe = |it: spinney::Factor| {
///     format!("{} {:?} {} {}; ", it.rule().or(it.terminal()).unwrap(), it.span(), it.text(), it.weight())
/// };
/// let all = pair().forest("ab")?.fold(String::new(), describe, |a, _| a, |a, b| a.clone() + b)?;
/// assert_eq!(all, r#"pair 0..2 ab 0.5; "a" 0..1 a 1; "b" 1..2 b 1; "#);
/// # Ok::<(), spinney::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Factor<'a> {
    pub(super) forest: &'a Shared,
    pub(super) span: Span,
    pub(super) weight: f64,
}

impl<'a> Factor<'a> {
    /// The rule's name. A terminal has none, nor has a combinator without a label.
    ///
    /// [`Factor`] has an example.
    pub fn rule(&self) -> Option<&'a str> {
        let rule = &self.forest.plan.grammar[Symbol::from_code(self.span.symbol).rule()?];
        (rule.kind != RuleKind::Unlabelled).then_some(&rule.name)
    }

    /// For a terminal, its spelling in the grammar, such as `"+"` or `number`.
    ///
    /// [`Factor`] has an example.
    pub fn terminal(&self) -> Option<&'a str> {
        let terminal = Symbol::from_code(self.span.symbol).terminal()?;
        Some(&self.forest.plan.grammar.pattern_of(terminal).name)
    }

    /// What it covers, in bytes or elements, without skipped text at its edges.
    ///
    /// [`Factor`] has an example.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        let (trimmer, offsets) = self.forest.places();
        let (start, end) =
            trimmer.of_span(&self.forest.plan.grammar, self.forest.text.get(), self.span);
        offsets.span(start, end)
    }

    /// The text that it covers. It is empty if the input was a slice.
    ///
    /// [`Factor`] has an example.
    #[inline]
    pub fn text(&self) -> &'a str {
        self.forest.text.get().as_str().get(self.span()).unwrap_or_default()
    }

    /// The alternative's weight. It is 1 where none is given, and for a terminal.
    ///
    /// [`Factor`] has an example.
    pub fn weight(&self) -> f64 {
        self.weight
    }
}

impl fmt::Debug for Factor<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.rule().or(self.terminal()).unwrap_or_default();
        write!(f, "{name} {:?} [{}]", self.span(), self.weight)
    }
}
