//! Attributes: the notation's own, and those that pass through to Rust.

use super::literals::{self, Literal};
use super::parser::Parser;
use super::token::Dialect;
use crate::surface::{
    Associativity, Lint, LintLevels, RuleDef, RuleParts, Severity, Span, TokenDef, closest,
};

/// The notation's attributes, each with the place where it belongs.
const OWN: [(&str, &str); 14] = [
    ("skip", "before a rule"),
    ("no_skip", "before a rule"),
    ("first", "before a rule"),
    ("when", "before a rule"),
    ("recover", "before a rule"),
    ("label", "before a rule or a `token`"),
    ("word", "before a `token`"),
    ("tight", "before a use of the rule within its own alternatives"),
    ("longest_match", "at the top, as `#![longest_match]`"),
    ("left", "after the `::=` or `>` that opens a level"),
    ("right", "after the `::=` or `>` that opens a level"),
    ("nonassoc", "after the `::=` or `>` that opens a level"),
    ("weight", "before an alternative"),
    ("deterministic", "at the top, as `#![deterministic]`"),
];

/// A name that is only like one of these may be somebody else's attribute.
const LATER: [&str; 5] = ["when", "recover", "label", "tight", "longest_match"];

/// Rust's attributes that are harmless on a rule that becomes no function.
const INERT: [&str; 4] = ["forbid", "expect", "inline", "rustfmt"];

#[derive(Clone, Copy)]
pub(super) struct Attribute<'a> {
    pub name: &'a str,
    span: Span,
    /// The places after the name and of the closing bracket.
    arguments: (usize, usize),
}

impl<'a> Parser<'a> {
    pub(super) fn is_attribute(&self, at: usize) -> bool {
        self.is(at, "#") && self.opens(at + 1, '[')
    }

    pub(super) fn attributes(&mut self) -> Vec<Attribute<'a>> {
        let mut attributes = Vec::new();
        while self.is_attribute(self.at) {
            attributes.push(self.attribute(self.at + 1));
        }
        attributes
    }

    fn attribute(&mut self, open: usize) -> Attribute<'a> {
        let start = self.at;
        self.at = self.after(open);
        let name = self.ident(open + 1).unwrap_or("");
        Attribute { name, span: self.span_from(start), arguments: (open + 2, self.at - 1) }
    }

    /// Reads `#![…]`, if that comes next.
    pub(super) fn inner_attribute(&mut self) -> bool {
        if !self.is(self.at, "#!") || !self.opens(self.at + 2, '[') {
            return false;
        }
        let attribute = self.attribute(self.at + 2);
        match attribute.name {
            "deterministic" => self.out.surface.deterministic = Some(self.flag(attribute)),
            "longest_match" => {
                self.flag(attribute);
                self.out.surface.lexicons[0].longest_match = true;
            }
            "allow" | "warn" | "deny" => {
                let mut levels = std::mem::take(&mut self.out.rust.lints);
                self.lint_levels(attribute, &mut levels, attribute.name == "allow");
                self.out.rust.lints = levels;
            }
            _ => self
                .misplaced(attribute, "`#![longest_match]`, `#![deterministic]` or `#![allow(…)]`"),
        }
        true
    }

    pub(super) fn rule_attributes(
        &mut self,
        attributes: &[Attribute],
        rule: &mut RuleDef,
        parts: &mut RuleParts,
    ) {
        for &attribute in attributes {
            let name = attribute.name;
            let foreign = self.dialect == Dialect::Macro
                && (parts.visibility.is_some() || INERT.contains(&name))
                && closest(name, OWN.map(|(own, _)| own))
                    .is_none_or(|own| LATER.contains(&own) && own != name);
            match name {
                "skip" | "no_skip" => {
                    let (span, skipping) = (self.flag(attribute), name == "skip");
                    if rule.skipping.replace(skipping) == Some(!skipping) {
                        self.error(span, "a rule is `#[skip]` or `#[no_skip]`; remove one of them");
                    }
                }
                "first" => rule.first = Some(self.flag(attribute)),
                "label" => rule.label = self.label(attribute),
                "when" => rule.when = self.code(attribute, "a function, as in `#[when(is_valid)]`"),
                "recover" => rule.recover = self.code(attribute, "a value, as in `#[recover(Expr::Error)]`"),
                "allow" | "warn" | "deny" => {
                    if self.lint_levels(attribute, &mut parts.lints, true) && name != "allow" {
                        parts.attributes.push(attribute.span);
                    }
                }
                _ if foreign || name == "doc" => parts.attributes.push(attribute.span),
                _ => self
                    .misplaced(attribute, "`#[skip]`, `#[no_skip]`, `#[first]`, `#[label(…)]`, `#[when(…)]`, `#[recover(…)]` or `#[allow(…)]`"),
            }
        }
    }

    pub(super) fn token_attributes(
        &mut self,
        attributes: &[Attribute],
        token: &mut TokenDef,
    ) -> LintLevels {
        let mut levels = LintLevels::default();
        for &attribute in attributes {
            match attribute.name {
                "word" => {
                    self.flag(attribute);
                    token.word = true;
                }
                "label" => token.label = self.label(attribute),
                "allow" | "warn" | "deny" => drop(self.lint_levels(attribute, &mut levels, true)),
                _ => self.misplaced(attribute, "`#[word]`, `#[label(…)]` or `#[allow(…)]`"),
            }
        }
        levels
    }

    /// Reads `#[tight]`.
    pub(super) fn tight(&mut self) {
        let attribute = self.attribute(self.at + 1);
        self.flag(attribute);
    }

    /// The places of the first token in an attribute's round brackets, and of the closing one.
    fn inside_brackets(&self, attribute: Attribute) -> Option<(usize, usize)> {
        let (open, end) = attribute.arguments;
        (self.opens(open, '(') && self.after(open) == end).then_some((open + 1, end - 1))
    }

    fn only_literal(&self, attribute: Attribute) -> Option<&'a str> {
        let (start, end) = self.inside_brackets(attribute)?;
        self.literal(start).filter(|_| start + 1 == end)
    }

    fn label(&mut self, attribute: Attribute) -> Option<String> {
        if let Some(Ok(Literal::Plain(text))) = self.only_literal(attribute).map(literals::decode)
            && !text.is_empty()
        {
            return Some(text);
        }
        self.error(attribute.span, "`label` takes a text, as in `#[label(\"an expression\")]`");
        None
    }

    /// The Rust code that an attribute takes.
    fn code(&mut self, attribute: Attribute, wanted: &str) -> Option<Span> {
        let name = attribute.name;
        let message = match self.inside_brackets(attribute).filter(|(start, end)| start < end) {
            _ if self.dialect == Dialect::File => {
                format!(
                    "`{name}` needs Rust code, which a grammar file cannot hold; remove this, or use `grammar!`"
                )
            }
            Some((start, end)) => return Some(self.span(start, end)),
            None => format!("`{name}` takes {wanted}"),
        };
        self.error(attribute.span, message);
        None
    }

    /// The associativity and the weight before an alternative.
    pub(super) fn alternative_attributes(
        &mut self,
        opens_level: bool,
    ) -> (Option<Associativity>, Option<f64>) {
        let (mut associativity, mut weight) = (None, None);
        while self.is_attribute(self.at) && !self.at_tight() {
            let attribute = self.attribute(self.at + 1);
            let side = match attribute.name {
                "left" if opens_level => Associativity::Left,
                "right" if opens_level => Associativity::Right,
                "nonassoc" if opens_level => Associativity::None,
                "weight" => {
                    if weight.replace(self.weight(attribute)).is_some() {
                        self.error(
                            attribute.span,
                            "an alternative has one weight; remove this one",
                        );
                    }
                    continue;
                }
                _ => {
                    self.misplaced(
                        attribute,
                        "`#[left]`, `#[right]`, `#[nonassoc]` or `#[weight(…)]`",
                    );
                    continue;
                }
            };
            let span = self.flag(attribute);
            if associativity.replace(side).is_some() {
                self.error(span, "a level has one associativity; remove this one");
            }
        }
        (associativity, weight)
    }

    fn weight(&mut self, attribute: Attribute) -> f64 {
        self.only_literal(attribute).and_then(literals::weight).unwrap_or_else(|| {
            let message = "a weight is a finite number, 0 or more, as in `#[weight(0.3)]`";
            self.error(attribute.span, message);
            1.0
        })
    }

    /// The span of an attribute that takes no arguments.
    fn flag(&mut self, Attribute { name, span, arguments: (start, end) }: Attribute) -> Span {
        if start < end {
            self.error(self.span(start, end), format!("`{name}` takes no arguments; remove them"));
        }
        span
    }

    /// Reads `allow`, `warn` or `deny`, and says whether Rust knows all of its lints.
    fn lint_levels(
        &mut self,
        attribute: Attribute,
        levels: &mut LintLevels,
        takes_rusts: bool,
    ) -> bool {
        let level = match attribute.name {
            "allow" => None,
            "warn" => Some(Severity::Warning),
            _ => Some(Severity::Error),
        };
        let Some((first, last)) = self.inside_brackets(attribute) else {
            let name = attribute.name;
            self.error(
                attribute.span,
                format!("`{name}` takes names of lints, as in `{name}(unused)`"),
            );
            return false;
        };
        let mut is_rusts = true;
        for (start, end) in self.split(first, last, ",") {
            let (name, span) = (self.ident(start).unwrap_or(""), self.span(start, end));
            let own = Lint::ALL.into_iter().find(|lint| lint.name() == name);
            match (name, own) {
                ("reason", _) => continue,
                ("warnings", _) if level.is_none() => {
                    levels.own.extend(Lint::ALL.map(|lint| (lint, None)))
                }
                ("unused" | "dead_code", _) => levels.own.push((Lint::Unused, level)),
                (_, Some(lint)) => {
                    levels.own.push((lint, level));
                    is_rusts = false;
                    continue;
                }
                _ if self.dialect == Dialect::File || !takes_rusts => {
                    let known = Lint::ALL.map(Lint::name).join("`, `");
                    self.error(span, format!("unknown lint `{name}`; write one of `{known}`"));
                }
                _ => {}
            }
            levels.rust.extend(level.is_none().then_some(span));
        }
        is_rusts
    }

    /// Reports an attribute that is none of the `allowed` ones. A doc comment may stand anywhere.
    pub(super) fn misplaced(&mut self, Attribute { name, span, .. }: Attribute, allowed: &str) {
        let place = OWN.iter().find(|(own, _)| *own == name);
        let message = match (place, closest(name, OWN.map(|(own, _)| own))) {
            _ if name == "doc" => return,
            (Some((_, place)), _) => format!("`{name}` does not belong here; put it {place}"),
            (None, Some(own)) => format!("unknown attribute `{name}`; did you mean `{own}`?"),
            (None, None) => format!("unknown attribute `{name}`; here you can write {allowed}"),
        };
        self.error(span, message);
    }
}
