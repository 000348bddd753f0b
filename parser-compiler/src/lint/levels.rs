//! Which lints are allowed, warned of or denied, and where.

use crate::lower::Lowered;
use crate::surface::{Diagnostic, Lint, LintLevels, RustParts, Severity, Span, Surface};

pub(crate) struct Lints<'a> {
    pub surface: &'a Surface,
    pub parts: &'a RustParts,
    pub lowered: &'a Lowered,
    pub found: &'a mut Vec<Diagnostic>,
}

impl<'a> Lints<'a> {
    /// How bad `lint` is within what has the levels `own`, unless it is allowed.
    pub(super) fn severity(&self, lint: Lint, own: Option<&LintLevels>) -> Option<Severity> {
        let by_default = (lint != Lint::Ambiguous).then_some(Severity::Warning);
        own.and_then(|own| own.of(lint)).or(self.parts.lints.of(lint)).unwrap_or(by_default)
    }

    pub(super) fn levels_of(&self, rule: usize) -> Option<&'a LintLevels> {
        self.parts.rules.get(rule).map(|parts| &parts.lints)
    }

    /// The levels of the rule that holds `span`.
    pub(super) fn levels_at(&self, span: Span) -> Option<&'a LintLevels> {
        let after = self.surface.rules.partition_point(|rule| rule.name.span.start <= span.start);
        self.levels_of(after.saturating_sub(1))
    }

    pub(super) fn is_wanted_anywhere(&self, lint: Lint) -> bool {
        let mut rules = self.parts.rules.iter().map(|parts| Some(&parts.lints));
        self.severity(lint, None).is_some() || rules.any(|own| self.severity(lint, own).is_some())
    }

    pub(super) fn warn(
        &mut self,
        lint: Lint,
        own: Option<&LintLevels>,
        span: Span,
        message: String,
    ) {
        if let Some(severity) = self.severity(lint, own) {
            self.found.push(Diagnostic { severity, ..Diagnostic::lint(lint, span, message) });
        }
    }

    pub(super) fn warn_at(&mut self, lint: Lint, span: Span, message: String) {
        self.warn(lint, self.levels_at(span), span, message);
    }
}
