//! A grammar as a list of statements, and which kind each is.

use super::parser::{Parser, Read, bare};
use super::token::Dialect;
use crate::surface::{Expr, ExprKind, Parsed, Span, TerminalExpr, tidy};
use spinney_compiled::InputKind;

impl Parser<'_> {
    pub(super) fn grammar(mut self) -> Parsed {
        self.find_own_keywords();
        while !self.done() {
            let start = self.at;
            if !self.inner_attribute() && !self.eat(";") && self.statement().is_err() {
                self.at = self.at.max(self.after(start));
                self.skip_statement();
                let names = (start..self.at).filter_map(|at| self.ident(at));
                let names: Vec<_> = names.map(|name| bare(name).to_owned()).collect();
                self.out.rust.lost_names.extend(names);
            }
        }
        self.out.surface.any_start = self.dialect == Dialect::File;
        if self.reads_bytes() {
            self.out.surface.input = InputKind::Bytes;
        }
        tidy(&mut self.out.diagnostics);
        self.out
    }

    /// Whether the grammar has `input [u8];` and a terminal that is more than a pattern.
    fn reads_bytes(&self) -> bool {
        let surface = &self.out.surface;
        let is_scanned = |expr: &&Expr| matches!(&expr.kind, ExprKind::Terminal(terminal) if !matches!(terminal, TerminalExpr::Element { .. }));
        self.element_is_byte
            && (!surface.tokens_and_skips().is_empty()
                || !self.out.rust.uses.is_empty()
                || surface.rules.iter().any(|rule| rule.expressions().iter().any(is_scanned)))
    }

    fn statement(&mut self) -> Read<()> {
        self.binds_with_equals = false;
        let attributes = self.attributes();
        let visibility = self.visibility();
        let start = self.at;
        if self.at_peg_rule() {
            self.peg_rule();
            return Ok(());
        }
        let assigned_skip = self.is(start + 1, "=")
            && self.literal(start + 2).is_some_and(|text| text.starts_with('r'));
        let keyword = match self.ident(start) {
            Some(word @ "skip") if assigned_skip => word,
            Some(word @ "layout") if self.at_layout(start) => word,
            Some(word @ ("skip" | "token" | "input" | "state" | "use"))
                if !self.names_rule(start) =>
            {
                word
            }
            _ => return self.rule(&attributes, visibility),
        };
        if let Some(span) = visibility {
            self.error(
                span,
                format!("only a rule has a visibility; remove it from this `{keyword}`"),
            );
        }
        for &attribute in attributes.iter().filter(|_| keyword != "token") {
            self.misplaced(attribute, "only a doc comment");
        }
        self.at += 1;
        match keyword {
            "skip" => self.skip()?,
            "token" => self.token(&attributes)?,
            "input" => self.input(start)?,
            "layout" => self.layout(start)?,
            "use" => self.use_file(start)?,
            _ => self.state(start)?,
        }
        if !self.eat(";") {
            if !self.done() && !self.at_statement() {
                return Err(self.expected("`;`"));
            }
            self.missing_semicolon(&format!("this `{keyword}`"));
        }
        Ok(())
    }

    pub(super) fn missing_semicolon(&mut self, what: &str) {
        self.error(self.span_at(self.at - 1), format!("missing `;`; add one here to end {what}"));
    }

    fn visibility(&mut self) -> Option<Span> {
        let start = self.at;
        if self.ident(start) != Some("pub") || self.names_rule(start) {
            return None;
        }
        self.at = if self.opens(start + 1, '(') { self.after(start + 1) } else { start + 1 };
        Some(self.span_from(start))
    }
}
