//! The right-hand side of a rule.

use super::classes::class;
use super::lexer::{Piece, Standard};
use crate::rules::{literal, nothing, repeated};
use rustc_hash::{FxHashMap, FxHashSet};
use spinney_compiler::surface::{
    Diagnostic, Expr, ExprKind, Lint, MAX_COUNT, MAX_NESTING, Span, nested, suggestion, too_deep,
    unclosed,
};

type Read<T> = Result<T, Diagnostic>;

/// What holds for the whole file.
pub struct Style {
    pub standard: Standard,
    /// Whether commas part the items, so that a name may have several words.
    pub has_commas: bool,
    /// Whether a name without a rule is only a warning: specifications leave some to their prose.
    pub is_lenient: bool,
    pub defined: FxHashSet<String>,
    /// Other names for some, once the terminals have begun.
    pub renamed: FxHashMap<String, String>,
}

pub struct Body<'a> {
    pub style: &'a Style,
    pub rest: &'a [(Piece<'a>, Span)],
    /// The place of the piece before `rest`.
    pub last: Span,
    pub warnings: &'a mut Vec<Diagnostic>,
}

impl<'a> Body<'a> {
    pub fn read(mut self) -> Read<Vec<Vec<Expr>>> {
        if let Some((Piece::Fault(error), _)) =
            self.rest.iter().find(|it| matches!(it.0, Piece::Fault(_)))
        {
            return Err(error.clone());
        }
        let alternatives = self.alternatives(0)?;
        if self.rest.is_empty() { Ok(alternatives) } else { Err(self.unexpected()) }
    }

    fn is_iso(&self) -> bool {
        self.style.standard == Standard::Iso
    }

    fn peek(&self) -> Option<&'a Piece<'a>> {
        self.rest.first().map(|next| &next.0)
    }

    fn bump(&mut self) -> Option<&'a Piece<'a>> {
        let (piece, span) = self.rest.split_off_first()?;
        self.last = *span;
        Some(piece)
    }

    fn eat(&mut self, sign: &str) -> bool {
        self.peek() == Some(&Piece::Sign(sign)) && self.bump().is_some()
    }

    fn at_end(&self) -> bool {
        matches!(self.peek(), None | Some(Piece::Sign("|" | ")" | "]" | "}")))
    }

    fn since(&self, start: Span, kind: ExprKind) -> Read<Expr> {
        nested(kind, Span { start: start.start, end: self.last.end })
    }

    fn unexpected(&mut self) -> Diagnostic {
        let message = match (self.bump(), self.is_iso()) {
            (Some(Piece::Sign(sign @ (")" | "]" | "}"))), _) => {
                format!("this `{sign}` closes nothing; remove it")
            }
            (Some(Piece::Sign("*" | "+")), true) => {
                "ISO's EBNF repeats with braces; write `{item}`, or `item, {item}`".into()
            }
            (Some(Piece::Sign("::=")), true) => {
                "this file defines rules with `=`; write that".into()
            }
            (Some(Piece::Sign("=")), false) => {
                "this file defines rules with `::=`; write that".into()
            }
            (Some(Piece::Sign("{")), false) => "the W3C's EBNF has no braces; write `(…)*`".into(),
            (Some(Piece::Sign(sign @ (";" | ","))), false) => {
                format!(
                    "the W3C's EBNF has no `{sign}`; remove it, or write `'{sign}'` to match it"
                )
            }
            (Some(Piece::Sign(text) | Piece::Number(text)), _) => {
                format!("unexpected `{text}`; to match it write `\"{text}\"`")
            }
            _ => "an item must follow this; add one".into(),
        };
        Diagnostic::error(self.last, message)
    }

    fn alternatives(&mut self, depth: usize) -> Read<Vec<Vec<Expr>>> {
        let mut alternatives = vec![self.sequence(depth)?];
        while self.eat("|") {
            alternatives.push(self.sequence(depth)?);
        }
        Ok(alternatives)
    }

    fn sequence(&mut self, depth: usize) -> Read<Vec<Expr>> {
        let mut items = Vec::new();
        while !self.at_end() {
            if self.is_iso() && self.eat(",") {
                continue;
            }
            items.push(self.term(depth)?);
            if self.style.has_commas && !self.at_end() && !self.eat(",") {
                let before = self.last;
                self.term(depth)?;
                return Err(Diagnostic::error(before, "missing `,`; add one after this item"));
            }
        }
        Ok(items)
    }

    fn term(&mut self, depth: usize) -> Read<Expr> {
        let mut expr = self.factor(depth)?;
        while self.eat("-") {
            let (start, is_empty) =
                (expr.span, self.at_end() || self.peek() == Some(&Piece::Sign(",")));
            let kind = match expr.kind {
                // `{x}-`, all but the empty string, is how ISO's EBNF says "one or more".
                ExprKind::Repeat { item, .. } if is_empty && self.is_iso() => {
                    repeated(*item, false)
                }
                _ => ExprKind::Except(Box::new(expr), Box::new(self.factor(depth)?)),
            };
            expr = self.since(start, kind)?;
        }
        Ok(expr)
    }

    fn factor(&mut self, depth: usize) -> Read<Expr> {
        if let [(Piece::Number(digits), start), (Piece::Sign("*"), _), ..] = self.rest
            && self.is_iso()
        {
            let Some(count) = digits.parse().ok().filter(|&count| count <= MAX_COUNT) else {
                return Err(Diagnostic::error(
                    *start,
                    format!("a count is at most {MAX_COUNT}; write `{{…}}`"),
                ));
            };
            self.bump();
            self.bump();
            let item = Box::new(self.primary(depth)?);
            return self.since(*start, ExprKind::Counted { item, min: count, max: Some(count) });
        }
        let mut expr = self.primary(depth)?;
        while let (false, Some(&Piece::Sign(sign @ ("?" | "*" | "+")))) =
            (self.is_iso(), self.peek())
        {
            self.bump();
            let start = expr.span;
            let kind = if sign == "?" {
                ExprKind::Optional(Box::new(expr))
            } else {
                repeated(expr, sign == "*")
            };
            expr = self.since(start, kind)?;
        }
        Ok(expr)
    }

    fn primary(&mut self, depth: usize) -> Read<Expr> {
        let Some(&(ref piece, start)) = self.rest.first() else { return Err(self.unexpected()) };
        let kind = match *piece {
            Piece::Sign("(") => return self.group("(", ")", depth),
            Piece::Sign("[") => {
                let item = self.group("[", "]", depth)?;
                return self.since(start, ExprKind::Optional(Box::new(item)));
            }
            Piece::Sign("{") if self.is_iso() => {
                let item = self.group("{", "}", depth)?;
                return self.since(start, repeated(item, true));
            }
            Piece::Name(_) => return self.name(start),
            Piece::Quoted(text) => literal(text),
            Piece::Class(inside) => class(inside).map_err(|fix| Diagnostic::error(start, fix))?,
            Piece::Character(value) if let Some(c) = char::from_u32(value) => {
                literal(&c.to_string())
            }
            Piece::Character(_) => self.nothing(
                start,
                "no Unicode character has this value, so it derives nothing; write a code point",
            ),
            Piece::Special => self.nothing(
                start,
                "a special sequence is prose, so it derives nothing; write a rule for it",
            ),
            _ => return Err(self.unexpected()),
        };
        self.bump();
        self.since(start, kind)
    }

    fn nothing(&mut self, span: Span, message: &str) -> ExprKind {
        self.warnings.push(Diagnostic::lint(Lint::DerivesNothing, span, message));
        nothing()
    }

    fn name(&mut self, start: Span) -> Read<Expr> {
        let mut words = Vec::new();
        while let Some(Piece::Name(word) | Piece::Number(word)) = self.peek()
            && (words.is_empty() || self.style.has_commas)
        {
            words.push(*word);
            self.bump();
        }
        let (name, defined) = (words.join(" "), &self.style.defined);
        let named = |name: &str| {
            let name = self.style.renamed.get(name).map_or(name, |other| other);
            self.since(start, ExprKind::Name(name.to_owned(), Vec::new()))
        };
        match name.split_once('-') {
            _ if defined.contains(&name) => named(&name),
            None if name == "ε" => self.since(start, ExprKind::Empty),
            Some((all, but)) if defined.contains(all) && defined.contains(but) => {
                self.since(start, ExprKind::Except(Box::new(named(all)?), Box::new(named(but)?)))
            }
            _ if self.style.is_lenient => {
                let fix = suggestion(&name, defined.iter().map(|it| &**it));
                let span = Span { start: start.start, end: self.last.end };
                let kind = self.nothing(
                    span,
                    &format!("`{name}` is not defined, so it derives nothing; {fix}"),
                );
                self.since(start, kind)
            }
            _ => named(&name),
        }
    }

    fn group(&mut self, open: &str, close: &str, depth: usize) -> Read<Expr> {
        self.bump();
        let start = self.last;
        // A level may become a group and a repetition.
        if 2 * depth >= MAX_NESTING {
            return Err(too_deep(start));
        }
        let alternatives = self.alternatives(depth + 1)?;
        if !self.eat(close) {
            return Err(unclosed(start, open, close));
        }
        self.since(start, ExprKind::Group(alternatives))
    }
}
