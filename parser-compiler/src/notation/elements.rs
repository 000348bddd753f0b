//! `[pattern if guard]`: its parts, its spelling, and the key that equal patterns share.

use super::parser::{Parser, Read, bare};
use super::token::{Dialect, TokenKind};
use crate::surface::{PatternParts, RustPattern, TerminalExpr, Text};

const OPERATORS: [&str; 13] =
    ["..=", "..", "::", "==", "!=", "<=", ">=", "&&", "||", "=>", "->", "<<", ">>"];

impl Parser<'_> {
    pub(super) fn element(&mut self) -> Read<TerminalExpr> {
        let open = self.at;
        self.at = self.after(open);
        let (start, close) = (open + 1, self.at - 1);
        if self.dialect == Dialect::File {
            let message = "a grammar file has no `[…]`; write `(…)?` for an option, or `r\"[…]\"` \
                           for a class of characters";
            return Err(self.error_from(open, message));
        }
        let mut end = start;
        while end < close && self.ident(end) != Some("if") {
            end = self.after(end);
        }
        if end == start || end + 1 == close {
            let message =
                "brackets hold a pattern and perhaps a guard, as in `[Tok::Num(n) if *n > 0]`";
            return Err(self.error_from(open, message));
        }
        let guard = (end < close).then(|| self.span(end + 1, close));
        let spelling = self.spell(open, self.at);
        // What is no pattern yet is left to rustc.
        let RustPattern { shape, bindings, key, dereferences, names_references } =
            self.pattern(start, end).unwrap_or_default();
        let key = key.filter(|_| guard.is_none()).unwrap_or(spelling.clone());
        let placed = |text: String| {
            let at = (start..end).find(|&at| self.ident(at).map(bare) == Some(&text));
            Text { text, span: self.span_at(at.unwrap_or(start)) }
        };
        let bindings = bindings.into_iter().map(placed).collect();
        self.out.rust.patterns.push(PatternParts {
            span: self.span_from(open),
            pattern: self.span(start, end),
            guard,
            strings: shape.is_strings() && !dereferences,
            names_references,
            bindings,
        });
        Ok(TerminalExpr::Element { spelling, key, shape })
    }

    /// The tokens spaced much as rustfmt would, whatever their spacing in the source.
    fn spell(&self, mut at: usize, end: usize) -> String {
        let (mut text, mut glued, mut after_operand) = (String::new(), true, false);
        let mut generics = 0_usize;
        while at < end {
            let kind = &self.tokens[at].kind;
            let operator = OPERATORS.into_iter().find(|signs| {
                matches!(kind, TokenKind::Punct(_, true)) && generics == 0 && self.is(at, signs)
            });
            let piece = match (operator, kind) {
                (Some(operator), _) => operator.to_owned(),
                (_, TokenKind::Ident(text) | TokenKind::Literal(text)) => text.clone(),
                (_, TokenKind::Punct(c, _) | TokenKind::Open(c) | TokenKind::Close(c)) => {
                    c.to_string()
                }
            };
            let (glue_before, glue_after, operand) = match &*piece {
                "<" if generics > 0 || text.ends_with("::") => {
                    generics += 1;
                    (true, true, false)
                }
                ">" if generics > 0 => {
                    generics -= 1;
                    (true, false, true)
                }
                ":" if generics > 0 => (true, true, false),
                "(" | "[" | "::" | "." | "..=" | "!" => (after_operand, true, false),
                ".." => (after_operand, self.kind(at + 2) != Some(&TokenKind::Close('}')), false),
                ")" | "]" | "?" => (true, false, true),
                "," | ";" | ":" => (true, false, false),
                "&" | "*" | "-" | "'" => (false, !after_operand, false),
                "if" | "in" | "mut" | "ref" | "as" | "let" => (false, false, false),
                _ => (false, false, !matches!(kind, TokenKind::Punct(..) | TokenKind::Open(_))),
            };
            if !glued && !glue_before {
                text.push(' ');
            }
            text.push_str(&piece);
            (glued, after_operand) = (glue_after, operand);
            at += operator.map_or(1, str::len);
        }
        text
    }
}
