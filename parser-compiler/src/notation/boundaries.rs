//! Where a statement starts. The notation's words are keywords only there, and that is also where
//! reading goes on after an error.

use super::parser::Parser;

/// `::=`, and what other tools write for it.
const DEFINERS: [&str; 8] = ["::=", ":=", "=", "->", "<-", "→", "←", ":"];

/// Looking ahead for a rule's name gives up after this many tokens, to stay linear.
const MAX_PARAMETER_TOKENS: usize = 256;

impl Parser<'_> {
    pub(super) fn find_own_keywords(&mut self) {
        let (mut at, mut opens_statement) = (0, true);
        while at < self.end {
            let follows = |sign| at > 0 && self.is(at - 1, sign);
            if let Some(word @ ("skip" | "input" | "state" | "layout" | "use" | "nested")) =
                self.ident(at)
            {
                let is_token = at > 0 && self.ident(at - 1) == Some("token");
                if self.names_rule(at) || is_token || follows("<") || follows(",") {
                    self.own_keywords.push(word);
                }
                self.has_layout |= opens_statement && self.at_layout(at);
            }
            let is_attribute = self.is(at, "#") || self.is(at, "!") || self.opens(at, '[');
            opens_statement = self.is(at, ";") || opens_statement && is_attribute;
            at = self.after(at);
        }
    }

    pub(super) fn at_layout(&self, at: usize) -> bool {
        self.ident(at) == Some("layout")
            && (self.is(at + 1, ";") || self.ident(at + 1) == Some("outside"))
    }

    pub(super) fn definer(&self, at: usize) -> Option<&'static str> {
        let found = DEFINERS.into_iter().find(|signs| self.is(at, signs))?;
        (!self.is(at, "=>") && (found != ":" || !self.is(at, "::"))).then_some(found)
    }

    /// Whether the word at `at` is a rule's name, though it could be a keyword.
    pub(super) fn names_rule(&self, at: usize) -> bool {
        self.definer(at + 1).is_some() || self.is(at + 1, "<") || self.after_name(at) > at + 1
    }

    /// Whether a new statement starts here, so that a `;` is missing before it.
    pub(super) fn at_statement(&self) -> bool {
        let mut at = self.at;
        if self.is_attribute(at) {
            let of_alternative = ["left", "right", "nonassoc", "weight", "tight"];
            if self.ident(at + 2).is_some_and(|name| of_alternative.contains(&name)) {
                return false;
            }
            while self.is_attribute(at) {
                at = self.after(at + 1);
            }
        }
        let Some(word) = self.ident(at) else { return self.is(at, "#!") };
        let is_keyword = !self.own_keywords.contains(&word)
            && match word {
                "pub" => self.ident(at + 1).is_some() || self.opens(at + 1, '('),
                "token" => self.ident(at + 1).is_some() && self.definer(at + 2) == Some("="),
                "skip" => {
                    self.literal(at + 1).is_some_and(|text| text.starts_with(['r', 'b']))
                        || self.ident(at + 1) == Some("nested")
                }
                "layout" => self.ident(at + 1) == Some("outside"),
                "use" => self.literal(at + 1).is_some(),
                "input" => self.opens(at + 1, '['),
                "state" => self.ident(at + 1).is_some() && self.definer(at + 2) == Some(":"),
                _ => false,
            };
        // `a - b ::=` could also be an item and a rule, but then both lack their `;`.
        at = self.after_name(at);
        if self.is(at, "<") && !self.is(at, "<-") {
            let in_list = |&at: &usize| self.ident(at).is_some() || self.is(at, ",");
            at += 2 + (at + 1..).take(MAX_PARAMETER_TOKENS).take_while(in_list).count();
        }
        is_keyword
            || match self.definer(at) {
                None | Some(":") => false,
                Some("=") => !self.binds_with_equals,
                Some("->") => !self.opens(at + 2, '{'),
                Some(_) => true,
            }
    }

    /// Moves past a token, a group, a whole name or a run of attributes.
    pub(super) fn skip_piece(&mut self) {
        if self.ident(self.at).is_some() {
            self.at = self.after_name(self.at);
        } else if self.attributes().is_empty() {
            self.at = self.after(self.at);
        }
    }

    pub(super) fn skip_statement(&mut self) {
        while !self.done() && !self.eat(";") && !self.at_statement() {
            self.skip_piece();
        }
    }
}
