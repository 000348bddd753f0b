//! A rule's body: its levels, alternatives, bindings and actions.

use super::parser::{Parser, Read, Reported, bare};
use crate::surface::{Action, Alternative, Item, Level, Text};

pub(super) const EMPTY_ALTERNATIVE: &str =
    "this alternative is empty; write `\"\"` to match the empty string, or remove it";

impl Parser<'_> {
    /// Reads up to the rule's `;`, or to where that should be.
    pub(super) fn levels(&mut self) -> Vec<Level> {
        let (mut levels, mut level, mut opens_level) = (Vec::new(), Level::default(), true);
        loop {
            let (associativity, weight) = self.alternative_attributes(opens_level);
            level.associativity = level.associativity.or(associativity);
            let start = self.at;
            match self.alternative() {
                Ok(alternative) => level.alternatives.push(Alternative { weight, ..alternative }),
                Err(_) => self.skip_alternative(start),
            }
            self.eat_doc_comments();
            opens_level = self.eat(">");
            if opens_level {
                levels.push(std::mem::take(&mut level));
            } else if self.at_rule_end() {
                levels.push(level);
                return levels;
            } else if !self.eat_bar() {
                if self.eat(",") {
                    self.error_from(self.at - 1, "no `,` follows an action; write `|` or `;`");
                    if !self.eat_bar() && self.at_rule_end() {
                        levels.push(level);
                        return levels;
                    }
                } else {
                    let message = "missing `|`; add one before this alternative";
                    self.error(self.span_at(self.at), message);
                }
            }
        }
    }

    /// Passes over doc comments within a rule, which are only comments there.
    fn eat_doc_comments(&mut self) -> bool {
        let is_doc =
            |this: &Self| this.is_attribute(this.at) && this.ident(this.at + 2) == Some("doc");
        let found = is_doc(self) && !self.at_statement();
        while found && is_doc(self) {
            self.at = self.after(self.at + 1);
        }
        found
    }

    pub(super) fn at_rule_end(&self) -> bool {
        self.done() || self.is(self.at, ";") || self.at_statement()
    }

    pub(super) fn at_bar(&self) -> bool {
        self.is(self.at, "|") || self.is(self.at, "/")
    }

    pub(super) fn eat_bar(&mut self) -> bool {
        if self.eat("/") {
            self.error_from(
                self.at - 1,
                "alternatives are separated by `|`; write that instead of `/`",
            );
            return true;
        }
        self.eat("|")
    }

    fn at_alternative_end(&self) -> bool {
        self.at_bar() || self.is(self.at, ">") || self.at_rule_end()
    }

    /// Moves to the end of the faulty alternative that began at `start`.
    fn skip_alternative(&mut self, start: usize) {
        self.broken = true;
        let (fault, mut depth, mut in_code) = (self.at, 0_usize, false);
        self.at = start;
        loop {
            // In Rust code without braces, `/` and `>` are more likely operators.
            let closes = depth > 0 || in_code && !self.is_attribute(self.at + 1);
            let goes_on = self.is(self.at, ">") && closes
                || self.is(self.at, "/") && in_code
                || self.at_bar() && depth > 0 && self.at == fault;
            if self.done() || self.at >= fault && !goes_on && self.at_alternative_end() {
                return;
            }
            if self.eat("=>") || self.eat("->") {
                in_code = !self.opens(self.at + usize::from(self.is(self.at, "?")), '{');
            } else if self.eat("<") {
                depth += 1;
            } else if self.eat(">") {
                depth = depth.saturating_sub(1);
            } else {
                self.skip_piece();
            }
        }
    }

    fn alternative(&mut self) -> Read<Alternative> {
        let (start, mut items) = (self.at, Vec::new());
        let assigns = self.is(start + 1, "=") && !self.is(start + 1, "=>");
        self.binds_with_equals |= assigns && self.ident(start).is_some();
        while !self.at_alternative_end() && !self.at_action() {
            if self.eat_doc_comments() {
                continue;
            }
            if self.eat(",") {
                self.error_from(self.at - 1, "items follow each other without `,`; remove it");
                continue;
            }
            let first = self.at;
            let binding = self.binding().filter(|_| self.macro_only(first, "bindings"));
            let dropped_span = binding.is_none() && self.at > first && self.eat("@");
            let expr = if dropped_span { self.unreadable(first) } else { self.expression(0)? };
            items.push(Item { binding, expr });
        }
        let span = self.span_from(start);
        let action = if self.at_action() {
            self.action(&items)?
        } else if self.at == start {
            let bar = if self.at_bar() { start } else { start - 1 };
            return Err(self.error(self.span_at(bar), EMPTY_ALTERNATIVE));
        } else {
            None
        };
        Ok(Alternative { items, weight: None, action, span })
    }

    /// Reads `name:` or `mut name:`, if that comes next.
    pub(super) fn binding(&mut self) -> Option<Text> {
        let start = self.at;
        let mutable = self.ident(start) == Some("mut") && self.ident(start + 1).is_some();
        let sign = start + usize::from(mutable) + 1;
        let name = bare(self.ident(sign - 1)?);
        if self.is(sign, "=") && !self.is(sign, "=>") {
            self.error(self.span_at(sign), format!("a value is named with `:`; write `{name}:`"));
        } else if !self.is(sign, ":") || self.is(sign, "::") {
            return None;
        }
        self.at = sign + 1;
        Some(Text { text: name.to_owned(), span: self.span(start, sign) })
    }

    pub(super) fn at_action(&self) -> bool {
        self.is(self.at, "=>") || self.is(self.at, "->") && self.opens(self.at + 2, '{')
    }

    fn action(&mut self, items: &[Item]) -> Read<Option<Action>> {
        let start = self.at;
        if self.eat("->") {
            self.error_from(start, "an action follows `=>`; write that instead of `->`");
        } else {
            self.eat("=>");
        }
        let (fallible, open) = (self.eat("?"), self.at);
        let braced = self.opens(open, '{');
        if braced {
            self.at = self.after(open);
        }
        match (self.macro_only(start, "actions"), braced) {
            (true, true) => {
                self.check_pattern_bindings(items, open);
                Ok(Some(Action { code: self.span_from(open), fallible }))
            }
            (true, false) => Err(self.expected("an action in braces, `=> { … }`")),
            (false, true) => Ok(None),
            (false, false) => Err(Reported),
        }
    }

    /// Patterns may reuse a name for their guards' sake, unless the action wants that name.
    fn check_pattern_bindings(&mut self, items: &[Item], action: usize) {
        let patterns = items.iter().filter_map(|item| self.out.rust.pattern(item.expr.span));
        let bindings: Vec<Text> = patterns.flat_map(|parts| parts.bindings.clone()).collect();
        if bindings.is_empty() {
            return;
        }
        let variables = (action..self.at).filter(|&at| !self.is(at - 1, "."));
        let used: Vec<_> = variables.filter_map(|at| self.ident(at)).map(bare).collect();
        let named = items.iter().filter_map(|item| item.binding.as_ref());
        let mut seen: Vec<&str> = named.map(|binding| &*binding.text).collect();
        for Text { text, span } in &bindings {
            seen.push(text);
            if seen[..seen.len() - 1].contains(&&**text) && used.contains(&&**text) {
                self.error(
                    *span,
                    format!("`{text}` is bound twice in this alternative; rename one"),
                );
            }
        }
    }
}
