//! `[pattern if guard]`: its parts, its spelling, and the key that equal patterns share.

use super::cursor::{Parser, Read, bare};
use super::{Dialect, PatternParts, TokenKind, shapes};
use crate::surface::{TerminalExpr, Text};
use rustc_hash::FxHashSet;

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
        let (shape, spelling) = (self.shape(start, end, 0), self.spell(open, self.at));
        let key = if guard.is_some() { spelling.clone() } else { self.key(start, end) };
        let mut seen = FxHashSet::default();
        let bindings = (start..end)
            .filter_map(|at| Some((bare(self.bound_name(at)?), self.span_at(at))))
            .filter(|&(name, _)| name != "_" && seen.insert(name))
            .map(|(name, span)| Text { text: name.to_owned(), span })
            .collect();
        self.out.rust.patterns.push(PatternParts {
            span: self.span_from(open),
            pattern: self.span(start, end),
            guard,
            strings: shapes::is_strings(&shape) && !(start..end).any(|at| self.is(at, "&")),
            bindings,
        });
        Ok(TerminalExpr::Element { spelling, key, shape })
    }

    /// The name at `at`, if it is `_` or a binding. Like a reader, this goes by the first letter.
    pub(super) fn bound_name(&self, at: usize) -> Option<&str> {
        let name = self.ident(at)?;
        let lower =
            bare(name).trim_start_matches('_').chars().next().is_none_or(char::is_lowercase);
        let keyword = ["ref", "mut", "true", "false"].contains(&name);
        let leads = [":", "!", "."].iter().any(|sign| self.is(at + 1, sign))
            || matches!(self.kind(at + 1), Some(TokenKind::Open(_)));
        let follows = at >= 2 && ["::", "..", ".="].iter().any(|signs| self.is(at - 2, signs));
        (lower && !keyword && !leads && !follows).then_some(name)
    }

    /// The pattern with `_` for its bindings.
    fn key(&self, start: usize, end: usize) -> String {
        // What is in a macro's brackets may be no pattern at all.
        if (start..end).any(|at| self.is(at, "!")) {
            return self.spell(start, end);
        }
        let (mut key, mut brackets, mut field_next) = (String::new(), Vec::new(), false);
        for at in start..end {
            let kind = &self.tokens[at].kind;
            let mode = matches!(self.ident(at), Some("ref" | "mut")) && !self.is(at - 1, "&");
            if mode || self.is(at, "@") || self.is(at + 1, "@") {
                continue;
            }
            match (self.bound_name(at), kind) {
                (Some(field), _) if field_next => key.extend([field, " : _"]),
                (Some(_), _) => key.push('_'),
                (_, TokenKind::Ident(text) | TokenKind::Literal(text)) => key.push_str(text),
                (_, TokenKind::Punct(c, _) | TokenKind::Open(c) | TokenKind::Close(c)) => {
                    key.push(*c)
                }
            }
            key.push(' ');
            match kind {
                TokenKind::Open(bracket) => brackets.push(*bracket),
                TokenKind::Close(_) => drop(brackets.pop()),
                _ => {}
            }
            field_next = brackets.last() == Some(&'{') && (self.opens(at, '{') || self.is(at, ","));
        }
        key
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
