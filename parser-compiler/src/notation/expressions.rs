//! Items: terminals, names, groups and the operators on them.

use super::alternatives::EMPTY_ALTERNATIVE;
use super::lexer::REPORTED;
use super::literals::{self, Literal};
use super::parser::{Parser, Read, Reported, bare};
use super::token::TokenKind;
use crate::surface::{
    Expr, ExprKind, MAX_NESTING, TerminalExpr, Text, UNREADABLE, nested, too_deep,
};
use spinney_compiled::LayoutToken;

impl Parser<'_> {
    /// Reads an item without its binding, within `depth` others.
    pub(super) fn expression(&mut self, depth: usize) -> Read<Expr> {
        let start = self.at;
        let mut expr = self.prefixed(depth)?;
        while self.is(self.at, "-") && !self.is(self.at, "->") {
            self.at += 1;
            let other = self.prefixed(depth + 1)?;
            expr = self.nest(start, ExprKind::Except(Box::new(expr), Box::new(other)))?;
        }
        Ok(expr)
    }

    fn prefixed(&mut self, depth: usize) -> Read<Expr> {
        let start = self.at;
        if depth >= MAX_NESTING {
            return Err(self.report(too_deep(self.span_from(start))));
        }
        let wrap: fn(_) -> _ = match () {
            () if self.eat("$") => ExprKind::Covered,
            () if self.eat("!") => |item| ExprKind::Guard(item, false),
            () if self.eat("&") => |item| ExprKind::Guard(item, true),
            () => return self.repetition(depth),
        };
        let item = self.prefixed(depth + 1)?;
        self.nest(start, wrap(Box::new(item)))
    }

    pub(super) fn at_tight(&self) -> bool {
        self.is_attribute(self.at) && self.ident(self.at + 2) == Some("tight")
    }

    fn repetition(&mut self, depth: usize) -> Read<Expr> {
        let start = self.at;
        let mut expr = self.primary(depth)?;
        while let Some(&TokenKind::Punct(sign @ ('?' | '*' | '+'), _)) = self.kind(self.at) {
            self.at += 1;
            let item = Box::new(expr);
            let kind = if sign == '?' {
                ExprKind::Optional(item)
            } else {
                let separator = self.separator(sign, depth)?;
                ExprKind::Repeat { item, separator, allow_empty: sign == '*' }
            };
            expr = self.nest(start, kind)?;
        }
        Ok(expr)
    }

    fn separator(&mut self, sign: char, depth: usize) -> Read<Option<Box<Expr>>> {
        if !self.eat(sign.encode_utf8(&mut [0; 4])) {
            return Ok(None);
        }
        let is_sign = matches!(self.kind(self.at), None | Some(TokenKind::Punct('!'..='~', _)));
        if is_sign && !self.at_tight() {
            let message = format!(
                "`{sign}{sign}` needs a separator, as in `item {sign}{sign} \",\"`; without one write `{sign}`"
            );
            return Err(self.error_from(self.at - 2, message));
        }
        Ok(Some(Box::new(self.primary(depth + 1)?)))
    }

    fn nest(&mut self, start: usize, kind: ExprKind) -> Read<Expr> {
        nested(kind, self.span_from(start)).map_err(|error| self.report(error))
    }

    /// Stands for the faulty item from `start` to here.
    pub(super) fn unreadable(&mut self, start: usize) -> Expr {
        self.broken = true;
        Expr {
            kind: ExprKind::Name(UNREADABLE.to_owned(), Vec::new()),
            span: self.span_from(start),
        }
    }

    fn primary(&mut self, depth: usize) -> Read<Expr> {
        let start = self.at;
        let kind = if self.opens(start, '(') {
            ExprKind::Group(self.inside(|parser| parser.group(depth + 1))?)
        } else if self.at_tight() && depth < MAX_NESTING {
            self.tight();
            ExprKind::Tight(Box::new(self.primary(depth + 1)?))
        } else if self.at_nested() {
            self.at += 1;
            self.inside(|parser| parser.nested(start))?
        } else if let Some(name) = self.ident(start).map(bare) {
            self.at += 1;
            self.refuse_call(name);
            match name {
                "NEWLINE" if self.has_layout => {
                    ExprKind::Terminal(TerminalExpr::Layout(LayoutToken::Newline))
                }
                "INDENT" if self.has_layout => {
                    ExprKind::Terminal(TerminalExpr::Layout(LayoutToken::Indent))
                }
                "DEDENT" if self.has_layout => {
                    ExprKind::Terminal(TerminalExpr::Layout(LayoutToken::Dedent))
                }
                _ => ExprKind::Name(name.to_owned(), self.arguments(depth + 1)?),
            }
        } else {
            return self.leaf();
        };
        self.nest(start, kind)
    }

    /// Whether `nested("…", …)` comes next. No group has a comma, so no rule is meant.
    fn at_nested(&self) -> bool {
        self.ident(self.at) == Some("nested")
            && self.opens(self.at + 1, '(')
            && (self.is(self.at + 3, ",")
                || self.in_token && !self.own_keywords.contains(&"nested"))
    }

    fn nested(&mut self, start: usize) -> Read<ExprKind> {
        let text = |at| match literals::decode(self.literal(at)?) {
            Ok(Literal::Plain(text)) => Some(text.into_bytes()),
            Ok(Literal::Bytes(bytes)) => Some(bytes),
            _ => None,
        };
        let is_pair = self.is(self.at + 1, ",") && self.split(self.at, self.end, ",").len() == 2;
        let message = match (text(self.at), text(self.at + 2)) {
            (Some(open), Some(close)) if is_pair && !open.is_empty() && !close.is_empty() => {
                if open != close {
                    return Ok(ExprKind::Terminal(TerminalExpr::Nested(open, close)));
                }
                "what opens and closes alike cannot nest; write a regex"
            }
            _ => "`nested` takes the texts that open and close, as in `nested(\"/*\", \"*/\")`",
        };
        Err(self.error(self.span(start, self.end + 1), message))
    }

    fn leaf(&mut self) -> Read<Expr> {
        let start = self.at;
        let kind = if self.literal(start).is_some() {
            self.terminal()
        } else if self.opens(start, '[') {
            self.element().map(ExprKind::Terminal)
        } else if self.eat("@") {
            Ok(ExprKind::Span)
        } else if self.is(start, "<") && self.ident(start + 1).is_some() && !self.is(start + 2, ":")
        {
            Ok(ExprKind::Name(self.bracketed_name()?.text, Vec::new()))
        } else if self.kind(start) == Some(&REPORTED) {
            self.at += 1;
            Err(Reported)
        } else {
            return Err(self.no_item());
        };
        Ok(match kind {
            Ok(kind) => Expr { kind, span: self.span_from(start) },
            Err(Reported) => self.unreadable(start),
        })
    }

    /// Reads textbook BNF's `<name>` as the name.
    pub(super) fn bracketed_name(&mut self) -> Read<Text> {
        let start = self.at;
        self.at += 1;
        let name = self.name("a name")?;
        self.eat(">");
        self.error_from(start, format!("a name has no angle brackets here; write `{}`", name.text));
        Ok(name)
    }

    fn arguments(&mut self, depth: usize) -> Read<Vec<Expr>> {
        let mut arguments = Vec::new();
        if !self.eat("<") {
            return Ok(arguments);
        }
        while arguments.is_empty() || !self.eat(">") {
            self.refuse_binding("an argument")?;
            arguments.push(self.expression(depth)?);
            if !self.eat(",") && !self.is(self.at, ">") {
                return Err(self.expected("`,` or `>` (an argument of several items needs `(…)`)"));
            }
        }
        Ok(arguments)
    }

    pub(super) fn group(&mut self, depth: usize) -> Read<Vec<Vec<Expr>>> {
        let mut alternatives = Vec::new();
        loop {
            let mut items = Vec::new();
            while !self.done() && !self.at_bar() {
                self.refuse_in_group()?;
                items.push(self.expression(depth)?);
            }
            if items.is_empty() {
                let bar = if self.at_bar() { self.at } else { self.at - 1 };
                return Err(self.error(self.span_at(bar), EMPTY_ALTERNATIVE));
            }
            alternatives.push(items);
            if !self.eat_bar() {
                return Ok(alternatives);
            }
        }
    }

    fn refuse_in_group(&mut self) -> Read<()> {
        let (what, length) = match () {
            () if self.at_action() => ("actions", 2),
            () if self.is(self.at, ">") => ("precedence levels", 1),
            () if self.is_attribute(self.at) && !self.at_tight() => {
                ("attributes", self.after(self.at + 1) - self.at)
            }
            () => return self.refuse_binding("a group"),
        };
        let message = format!("a group has no {what}; give it a rule of its own");
        Err(self.error(self.span(self.at, self.at + length), message))
    }

    fn refuse_binding(&mut self, place: &str) -> Read<()> {
        let start = self.at;
        let Some(Text { text, span }) = self.binding() else { return Ok(()) };
        if self.macro_only(start, "bindings") {
            let fix = format!("put `{text}:` before the whole item, or use a rule of its own");
            self.error(span, format!("a binding cannot stand inside {place}; {fix}"));
        }
        Err(Reported)
    }

    fn value(&mut self) -> Read<Literal> {
        let spelling = self.literal(self.at).ok_or_else(|| self.expected("a character"))?;
        self.at += 1;
        literals::decode(spelling).map_err(|message| self.error_from(self.at - 1, message))
    }

    fn terminal(&mut self) -> Read<ExprKind> {
        let (start, first) = (self.at, self.value());
        // Two characters that differ have nothing to take from each other, so a range is meant.
        let next = self.literal(self.at + 1).map(literals::decode);
        let dash = self.is(self.at, "-")
            && matches!((&first, next), (Ok(Literal::Char(a)), Some(Ok(Literal::Char(b)))) if *a != b);
        let dots = ["..=", "...", ".."].into_iter().find(|dots| self.is(self.at, dots));
        if let Some(sign) = dots.or(dash.then_some("-")) {
            self.eat(sign);
            let last = self.value();
            let (Literal::Char(low), Literal::Char(high)) = (first?, last?) else {
                let message = "a range joins two characters in single quotes, as in `'a'..='z'`";
                return Err(self.error_from(start, message));
            };
            if sign != "..=" {
                self.error_from(start, format!("a range takes `..=`; write `{low:?}..={high:?}`"));
            }
            return Ok(ExprKind::Terminal(TerminalExpr::Range(low, high)));
        }
        Ok(ExprKind::Terminal(match first? {
            Literal::Plain(text) | Literal::Caseless(text) if text.is_empty() => {
                return Ok(ExprKind::Empty);
            }
            Literal::Plain(text) => TerminalExpr::Literal(text),
            Literal::Caseless(text) => TerminalExpr::Caseless(text),
            Literal::Raw(source) => TerminalExpr::regex(source),
            Literal::Bytes(bytes) if bytes.is_empty() => return Ok(ExprKind::Empty),
            Literal::Bytes(bytes) => TerminalExpr::Bytes(bytes),
            Literal::RawBytes(source) => TerminalExpr::ByteRegex { source, spelling: None },
            Literal::Char(c) => TerminalExpr::Range(c, c),
        }))
    }
}
