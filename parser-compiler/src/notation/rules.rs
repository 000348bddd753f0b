//! A rule's head: its name, parameters and type.

use super::attributes::Attribute;
use super::parser::{Parser, Read, bare};
use super::token::{Dialect, TokenKind};
use crate::surface::{Level, RuleDef, RuleParts, Span};

/// Looking for the end of a type gives up after this many tries, to stay linear.
const MAX_TYPE_ENDS: usize = 8;

impl Parser<'_> {
    pub(super) fn rule(&mut self, attributes: &[Attribute], visibility: Option<Span>) -> Read<()> {
        let bracketed = self.is(self.at, "<") && self.ident(self.at + 1).is_some();
        let name = if bracketed {
            self.bracketed_name()?
        } else {
            self.name("a rule, as in `name ::= \"text\";`")?
        };
        let public = match self.dialect {
            Dialect::Macro => visibility.is_some(),
            Dialect::File => self.out.surface.rules.is_empty(),
        };
        let mut rule = RuleDef { name, public, ..RuleDef::default() };
        let mut parts = RuleParts { visibility, ..RuleParts::default() };
        self.rule_attributes(attributes, &mut rule, &mut parts);
        self.broken = false;
        if self.head(&mut rule).is_ok() {
            let body = self.at;
            rule.levels = self.levels();
            // An unclosed quote may have taken the `;` with it.
            if !self.eat(";") && !self.lexer_reported(body) {
                self.missing_semicolon(&format!("the rule `{}`", rule.name.text));
            }
        } else {
            self.broken = true;
            rule.levels = vec![Level::default()];
            self.skip_statement();
        }
        self.out.surface.rules.push(rule);
        self.out.rust.rules.push(RuleParts { broken: self.broken, ..parts });
        Ok(())
    }

    /// Reads from a rule's name through its `::=`.
    fn head(&mut self, rule: &mut RuleDef) -> Read<()> {
        if !self.is(self.at, "<-") && self.eat("<") {
            while rule.params.is_empty() || !self.eat(">") {
                rule.params.push(self.name("a parameter's name, as in `list<X>`")?);
                if !self.eat(",") && !self.is(self.at, ">") {
                    return Err(self.expected("`,` or `>` after a parameter"));
                }
            }
        }
        let arrow = self.at;
        if self.is(arrow, "->")
            && let Some(end) = self.type_end(arrow + 2)
        {
            self.at = end;
            if end == arrow + 2 {
                self.error_from(arrow, "a type must follow `->`; add one, or remove the `->`");
            } else if self.macro_only(arrow, "types") {
                rule.ty = Some(self.span_from(arrow + 2));
            }
        }
        self.type_after_colon(rule)?;
        let start = self.at;
        let definer =
            self.definer(start).ok_or_else(|| self.expected("`::=` after the rule's name"))?;
        self.eat(definer);
        match definer {
            "::=" => {}
            "->" => {
                let message = "a rule is defined with `::=`; `->` only gives its type, as in \
                               `name -> Type ::= …`";
                self.error_from(start, message);
            }
            _ => {
                self.error_from(
                    start,
                    format!("a rule is defined with `::=`; write that instead of `{definer}`"),
                );
            }
        }
        Ok(())
    }

    /// Reports `name: Type ::= …`, and LALRPOP's `name: Type = { … };`.
    fn type_after_colon(&mut self, rule: &mut RuleDef) -> Read<()> {
        let colon = self.at;
        let is_colon = self.dialect == Dialect::Macro && self.definer(colon) == Some(":");
        let end = is_colon.then(|| self.type_end(colon + 1)).flatten();
        let Some(end) = end.filter(|&end| end > colon + 1) else { return Ok(()) };
        let is_braced = self.is(end, "=") && self.opens(end + 1, '{');
        if !is_braced && !self.is(end, "::=") {
            return Ok(());
        }
        (rule.ty, self.at) = (Some(self.span(colon + 1, end)), end);
        let message = format!(
            "a rule's type follows `->`; write `{} -> Type ::= x:item => {{ … }} | …;`",
            rule.name.text
        );
        let reported = self.error(self.span_at(colon), message);
        if is_braced { Err(reported) } else { Ok(()) }
    }

    pub(super) fn at_peg_rule(&self) -> bool {
        self.ident(self.at) == Some("rule")
            && self.ident(self.at + 1).is_some()
            && self.opens(self.at + 2, '(')
    }

    /// Passes over rust-peg's `rule name() -> Type = …`, which has no `;`, with one error.
    pub(super) fn peg_rule(&mut self) {
        let name = bare(self.ident(self.at + 1).unwrap_or_default()).to_owned();
        let message = format!(
            "a rule has no `rule` and no `()`; write `{name} -> Type ::= x:item => {{ … }} | …;`"
        );
        self.error(self.span(self.at, self.after(self.at + 2)), message);
        self.out.rust.lost_names.push(name);
        self.at += 2;
        while !self.done()
            && !self.eat(";")
            && !self.at_peg_rule()
            && self.ident(self.at) != Some("pub")
        {
            self.skip_piece();
        }
    }

    /// The place of the `::=` after the type that starts at `start`, unless no type stands there.
    fn type_end(&self, start: usize) -> Option<usize> {
        let (mut at, mut tries) = (start, 0);
        while tries < MAX_TYPE_ENDS {
            match (self.kind(at)?, self.definer(at)) {
                (TokenKind::Punct(';' | '|' | '#', _), _) => return None,
                (_, None | Some("->")) => {}
                _ if at == start || self.is_type(start, at) => return Some(at),
                // A type that is half written is left to rustc, if it cannot be items of a rule.
                (_, Some("::=")) => {
                    return (start..at)
                        .any(|at| self.is(at, "<") || self.is(at, "&") || self.is(at, "::"))
                        .then_some(at);
                }
                _ => tries += 1,
            }
            at = if self.is(at, "::") { at + 2 } else { self.after(at) };
        }
        None
    }
}
