//! What a notation reads besides the grammar itself.

use super::diagnostic::{Diagnostic, Lint, Severity};
use super::expression::ExprKind;
use super::grammar::Surface;
use super::span::{Span, Text};

/// All that could be read of a grammar.
#[derive(Clone, Debug, Default)]
pub struct Parsed {
    /// The grammar. Its names have no `r#`, and a faulty literal is the name [`UNREADABLE`].
    pub surface: Surface,
    /// What the surface has no place for.
    pub rust: RustParts,
    /// The errors.
    pub diagnostics: Vec<Diagnostic>,
}

impl Parsed {
    /// Reports a `use` that fails. Any name may have been that file's, so none is a further error.
    pub fn give_up_on_file(&mut self, error: Diagnostic) {
        self.diagnostics.push(error);
        for expr in self.surface.rules.iter().flat_map(|rule| rule.expressions()) {
            if let ExprKind::Name(name, _) = &expr.kind {
                self.rust.lost_names.push(name.clone());
            }
        }
    }
}

/// The name that stands for an item whose fault is already reported. It is never defined.
pub const UNREADABLE: &str = "";

/// The Rust code around a grammar, and what was lost to errors.
#[derive(Clone, Debug, Default)]
pub struct RustParts {
    /// The `T` of `input [T];`.
    pub input: Option<Span>,
    /// `state name: Type;`
    pub state: Option<State>,
    /// The levels of lints for the whole grammar.
    pub lints: LintLevels,
    /// One for each rule of the surface.
    pub rules: Vec<RuleParts>,
    /// The same for each token of the surface.
    pub tokens: Vec<LintLevels>,
    /// The element patterns, in the source's order.
    pub patterns: Vec<PatternParts>,
    /// The names in definitions that could not be read; a use of one is no further error.
    pub lost_names: Vec<String>,
    /// The paths in `use "…";`.
    pub uses: Vec<Text>,
}

impl RustParts {
    /// The parts of the element pattern whose expression has this span.
    pub fn pattern(&self, span: Span) -> Option<&PatternParts> {
        let place = self.patterns.binary_search_by_key(&span.start, |parts| parts.span.start);
        place.ok().map(|place| &self.patterns[place])
    }
}

/// `state name: Type;`
#[derive(Clone, Debug)]
pub struct State {
    /// Its name in actions.
    pub name: Text,
    /// Its type.
    pub ty: Span,
}

/// The contents of `allow`, `warn` and `deny` attributes.
#[derive(Clone, Debug, Default)]
pub struct LintLevels {
    /// The grammar's own lints, each with its severity unless it is allowed. The last one counts.
    pub own: Vec<(Lint, Option<Severity>)>,
    /// The path of each allowed lint that is meant for rustc or clippy, `unused` included.
    pub rust: Vec<Span>,
}

impl LintLevels {
    /// What is said of `lint`, if anything is.
    pub fn of(&self, lint: Lint) -> Option<Option<Severity>> {
        self.own.iter().rfind(|level| level.0 == lint).map(|level| level.1)
    }
}

/// The Rust code around a rule.
#[derive(Clone, Debug, Default)]
pub struct RuleParts {
    /// `pub` or `pub(…)`.
    pub visibility: Option<Span>,
    /// Each whole `#[…]` that is neither the notation's own nor an `allow`.
    pub attributes: Vec<Span>,
    /// Its levels of lints.
    pub lints: LintLevels,
    /// Whether a part of it could not be read.
    pub broken: bool,
}

/// `[pattern if guard]`
#[derive(Clone, Debug)]
pub struct PatternParts {
    /// The whole, brackets included.
    pub span: Span,
    /// The pattern.
    pub pattern: Span,
    /// The condition after `if`.
    pub guard: Option<Span>,
    /// Whether it matches the element itself against string literals, as `w @ ("a" | "the")` does.
    pub strings: bool,
    /// Whether it spells out its own `&`, `ref` or `mut`.
    pub names_references: bool,
    /// The names that it binds, each at its first place.
    pub bindings: Vec<Text>,
}
