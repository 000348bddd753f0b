//! Attributes: the notation's own, and those that pass through to Rust.

use super::cursor::Parser;
use super::{Allows, Dialect, RuleParts, literals};
use crate::diagnostic::{Lint, closest};
use crate::surface::{Associativity, RuleDef, Span};

/// The notation's attributes, each with the place where it belongs.
const OWN: [(&str, &str); 9] = [
    ("skip", "before a rule"),
    ("no_skip", "before a rule"),
    ("first", "before a rule"),
    ("word", "before a `token`"),
    ("left", "after the `::=` or `>` that opens a level"),
    ("right", "after the `::=` or `>` that opens a level"),
    ("nonassoc", "after the `::=` or `>` that opens a level"),
    ("weight", "before an alternative"),
    ("deterministic", "at the top, as `#![deterministic]`"),
];

/// Rust's attributes that are harmless on a rule that becomes no function.
const INERT: [&str; 6] = ["warn", "deny", "forbid", "expect", "inline", "rustfmt"];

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
            "allow" => {
                let mut allows = std::mem::take(&mut self.out.rust.allows);
                self.allow(attribute, &mut allows);
                self.out.rust.allows = allows;
            }
            _ => self.misplaced(attribute, "`#![deterministic]` or `#![allow(…)]`"),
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
                && closest(name, OWN.map(|(own, _)| own)).is_none();
            match name {
                "skip" | "no_skip" => {
                    let (span, skipping) = (self.flag(attribute), name == "skip");
                    if rule.skipping.replace(skipping) == Some(!skipping) {
                        self.error(span, "a rule is `#[skip]` or `#[no_skip]`; remove one of them");
                    }
                }
                "first" => rule.first = Some(self.flag(attribute)),
                "allow" => self.allow(attribute, &mut parts.allows),
                _ if foreign || name == "doc" => parts.attributes.push(attribute.span),
                _ => self
                    .misplaced(attribute, "`#[skip]`, `#[no_skip]`, `#[first]` or `#[allow(…)]`"),
            }
        }
    }

    /// Whether a token is a `#[word]`, and what it allows.
    pub(super) fn token_attributes(&mut self, attributes: &[Attribute]) -> (bool, Allows) {
        let (mut word, mut allows) = (None, Allows::default());
        for &attribute in attributes {
            match attribute.name {
                "word" => word = Some(self.flag(attribute)),
                "allow" => self.allow(attribute, &mut allows),
                _ => self.misplaced(attribute, "`#[word]` or `#[allow(…)]`"),
            }
        }
        (word.is_some(), allows)
    }

    /// The associativity and the weight before an alternative.
    pub(super) fn alternative_attributes(
        &mut self,
        opens_level: bool,
    ) -> (Option<Associativity>, Option<f64>) {
        let (mut associativity, mut weight) = (None, None);
        for attribute in self.attributes() {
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
        let (open, end) = attribute.arguments;
        let number = self.literal(open + 1).filter(|_| self.opens(open, '(') && open + 3 == end);
        number.and_then(literals::weight).unwrap_or_else(|| {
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

    fn allow(&mut self, attribute: Attribute, allows: &mut Allows) {
        let (open, end) = attribute.arguments;
        if !self.opens(open, '(') || self.after(open) != end {
            self.error(attribute.span, "`allow` takes names of lints, as in `allow(unused)`");
            return;
        }
        for (start, end) in self.split(open + 1, end - 1, ",") {
            let (name, span) = (self.ident(start).unwrap_or(""), self.span(start, end));
            let own = Lint::ALL.into_iter().find(|lint| lint.name() == name);
            match (name, own) {
                ("reason", _) => continue,
                ("warnings", _) => allows.lints.extend(Lint::ALL),
                ("unused" | "dead_code", _) => allows.lints.push(Lint::Unused),
                (_, Some(lint)) => {
                    allows.lints.push(lint);
                    continue;
                }
                _ if self.dialect == Dialect::File => {
                    let known = "`unused`, `derives_nothing` or `nullable_repetition`";
                    self.error(span, format!("unknown lint `{name}`; write {known}"));
                }
                _ => {}
            }
            allows.rust.push(span);
        }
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

    /// The stretches of tokens between the `sign`s outside brackets, without the empty ones.
    pub(super) fn split(&self, start: usize, end: usize, sign: &str) -> Vec<(usize, usize)> {
        let (mut parts, mut from, mut at) = (Vec::new(), start, start);
        while at < end {
            if self.is(at, sign) {
                parts.push((from, at));
                from = at + 1;
            }
            at = self.after(at);
        }
        parts.push((from, end));
        parts.retain(|(start, end)| start < end);
        parts
    }
}
