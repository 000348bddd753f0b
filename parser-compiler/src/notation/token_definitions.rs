//! `token` and `skip`, after their keyword.

use super::attributes::Attribute;
use super::parser::{Parser, Read};
use crate::surface::{Expr, ExprKind, Span, TerminalExpr, TokenDef};

impl Parser<'_> {
    pub(super) fn skip(&mut self) -> Read<()> {
        if self.eat("=") {
            self.error_from(self.at - 1, "`skip` takes no `=`; write `skip r\"…\";`");
        }
        let (body, then) = self.token_body()?;
        self.out.surface.lexicons[0].skips.push(TokenDef { then, ..TokenDef::skip(body) });
        Ok(())
    }

    pub(super) fn token(&mut self, attributes: &[Attribute]) -> Read<()> {
        let name = self.name("a name, as in `token number = r\"[0-9]+\";`")?;
        let start = self.at;
        let definer =
            self.definer(start).ok_or_else(|| self.expected("`=` and what the token matches"))?;
        self.eat(definer);
        if definer != "=" {
            self.error_from(
                start,
                format!("a token is defined with `=`; write that instead of `{definer}`"),
            );
        }
        let (body, then) = self.token_body()?;
        let mut token = TokenDef { then, ..TokenDef::new(name, body) };
        let levels = self.token_attributes(attributes, &mut token);
        self.out.surface.tokens.push(token);
        self.out.rust.tokens.push(levels);
        Ok(())
    }

    /// Reads the items of a `token` or a `skip`, and the code after `then`.
    fn token_body(&mut self) -> Read<(Expr, Option<Span>)> {
        let (start, outer) = (self.at, self.end);
        // A rule may be called `then`, but no token can end with it and hold nothing after it.
        let at_then = |this: &Self| {
            let follows_item =
                this.at > start && !this.is(this.at - 1, "|") && !this.is(this.at - 1, "-");
            this.ident(this.at) == Some("then") && follows_item && !this.is(this.at + 1, ";")
        };
        while !self.at_rule_end() && !at_then(self) {
            self.at = self.after(self.at);
        }
        let end = self.at;
        if end == start {
            return Err(self.expected("a regex, `r\"…\"`, or other items"));
        }
        (self.at, self.end, self.in_token) = (start, end, true);
        let alternatives = self.group(1);
        (self.at, self.end, self.in_token) = (end, outer, false);
        let body = Expr { kind: ExprKind::Group(alternatives?), span: self.span_from(start) };
        if let (ExprKind::Terminal(TerminalExpr::Literal(text)), true) =
            (&body.unwrapped().kind, end == start + 1)
            && is_like_regex(text)
        {
            let message = "this looks like a regex; write it as a raw string, `r\"…\"`, or put it in `(…)` to match that very text";
            self.error(body.span, message);
        }
        if !at_then(self) {
            return Ok((body.unwrapped().clone(), None));
        }
        while !(self.done()
            || self.is(self.at, ";")
            || self.at > end + 1 && self.at_keyword_statement())
        {
            self.at = self.after(self.at);
        }
        let then =
            self.macro_only(end, "`then`, which needs Rust code").then(|| self.span_from(end + 1));
        Ok((body.unwrapped().clone(), then))
    }

    /// [`at_statement`](Self::at_statement) within Rust code, where `=`, `:` and `->` mean nothing.
    fn at_keyword_statement(&self) -> bool {
        let is_rule = self.is(self.at + 1, "::=")
            || self.is(self.at + 1, "->") && self.ident(self.at) != Some("fn");
        (is_rule || self.definer(self.at + 1).is_none() && !self.is(self.at + 1, "<"))
            && self.at_statement()
    }
}

/// Whether a class or an escape in `text` is repeated.
fn is_like_regex(text: &str) -> bool {
    let repeats = |at: usize| text[at..].starts_with(['+', '*']);
    text.match_indices(']').any(|(at, _)| text[..at].contains('[') && repeats(at + 1))
        || ["\\s", "\\d", "\\w"]
            .iter()
            .any(|class| text.match_indices(class).any(|(at, _)| repeats(at + 2)))
}
