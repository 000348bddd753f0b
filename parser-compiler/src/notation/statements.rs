//! A grammar's statements: rules, `skip`, `token`, `layout`, `use`, `input` and `state`.

use super::attributes::Attribute;
use super::literals::{self, Literal};
use super::parser::{Parser, Read, Reported, bare};
use super::token::Dialect;
use crate::surface::{
    Expr, ExprKind, LayoutDef, Parsed, Span, State, TerminalExpr, Text, TokenDef, tidy,
};
use spinney_compiled::InputKind;

/// `::=`, and what other tools write for it.
const DEFINERS: [&str; 8] = ["::=", ":=", "=", "->", "<-", "→", "←", ":"];

/// Looking ahead for a rule's name gives up after this many tokens, to stay linear.
const MAX_PARAMETER_TOKENS: usize = 256;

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

    fn find_own_keywords(&mut self) {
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

    fn at_layout(&self, at: usize) -> bool {
        self.ident(at) == Some("layout")
            && (self.is(at + 1, ";") || self.ident(at + 1) == Some("outside"))
    }

    pub(super) fn definer(&self, at: usize) -> Option<&'static str> {
        let found = DEFINERS.into_iter().find(|signs| self.is(at, signs))?;
        (!self.is(at, "=>") && (found != ":" || !self.is(at, "::"))).then_some(found)
    }

    /// Whether the word at `at` is a rule's name, though it could be a keyword.
    fn names_rule(&self, at: usize) -> bool {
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

    fn skip(&mut self) -> Read<()> {
        if self.eat("=") {
            self.error_from(self.at - 1, "`skip` takes no `=`; write `skip r\"…\";`");
        }
        let (body, then) = self.token_body()?;
        self.out.surface.lexicons[0].skips.push(TokenDef { then, ..TokenDef::skip(body) });
        Ok(())
    }

    fn token(&mut self, attributes: &[Attribute]) -> Read<()> {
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

    fn text(&mut self, wanted: &str) -> Read<Text> {
        let text = match self.literal(self.at).map(literals::decode) {
            Some(Ok(Literal::Plain(text))) if !text.is_empty() => text,
            Some(Ok(Literal::Bytes(bytes))) if !bytes.is_empty() => {
                String::from_utf8_lossy(&bytes).into()
            }
            _ => return Err(self.expected(wanted)),
        };
        self.at += 1;
        Ok(Text { text, span: self.span_at(self.at - 1) })
    }

    fn layout(&mut self, start: usize) -> Read<()> {
        let wanted = "a pair of brackets, as in `layout outside \"(\" \")\", \"[\" \"]\";`";
        let mut brackets = Vec::new();
        if self.ident(self.at) == Some("outside") {
            self.at += 1;
            while brackets.is_empty() || self.eat(",") && !self.is(self.at, ";") {
                brackets.push([self.text(wanted)?, self.text(wanted)?]);
            }
        }
        let layout = LayoutDef { span: self.span_from(start), brackets };
        self.out.surface.lexicons[0].longest_match = true;
        if self.out.surface.layout.replace(layout).is_some() {
            self.error_from(start, "a grammar has one `layout`; list all its brackets there");
        }
        Ok(())
    }

    fn use_file(&mut self, start: usize) -> Read<()> {
        let path = self.text("a file's path, as in `use \"grammars/uri.abnf\";`")?;
        if !self.macro_only(start, "`use`") {
            return Err(Reported);
        }
        self.out.rust.uses.push(path);
        Ok(())
    }

    fn input(&mut self, start: usize) -> Read<()> {
        let open = self.at;
        if self.dialect == Dialect::Macro {
            self.out.surface.input = InputKind::Elements;
        }
        if !self.opens(open, '[') || self.after(open) == open + 2 {
            return Err(self.expected("the type of an element in brackets, as in `input [Tok];`"));
        }
        self.at = self.after(open);
        if self.macro_only(start, "`input`") {
            if self.out.rust.input.is_some() {
                self.error_from(start, "a grammar has one `input`; remove this one");
            } else {
                self.out.rust.input = Some(self.span(open + 1, self.at - 1));
                self.element_is_byte = self.ident(self.at - 2) == Some("u8")
                    && (self.at == open + 3 || self.is(self.at - 3, ":"));
            }
        }
        Ok(())
    }

    fn state(&mut self, start: usize) -> Read<()> {
        let wanted = "a name and a type, as in `state env: Env;`";
        let name = self.name(wanted)?;
        if !self.eat(":") {
            return Err(self.expected(wanted));
        }
        let first = self.at;
        while !self.done() && !self.is(self.at, ";") {
            if self.at > first && self.at_statement() && self.is_type(first, self.at) {
                break;
            }
            self.at = self.after(self.at);
        }
        if self.at == first {
            return Err(self.expected(wanted));
        }
        if self.macro_only(start, "`state`") {
            if self.out.rust.state.is_some() {
                self.error_from(start, "a grammar has one `state`; put both values in one struct");
            } else {
                self.out.rust.state = Some(State { name, ty: self.span_from(first) });
            }
        }
        Ok(())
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
