//! `layout`, `use`, `input` and `state`, after their keyword.

use super::literals::{self, Literal};
use super::parser::{Parser, Read, Reported};
use super::token::Dialect;
use crate::surface::{LayoutDef, State, Text};
use spinney_compiled::InputKind;

impl Parser<'_> {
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

    pub(super) fn layout(&mut self, start: usize) -> Read<()> {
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

    pub(super) fn use_file(&mut self, start: usize) -> Read<()> {
        let path = self.text("a file's path, as in `use \"grammars/uri.abnf\";`")?;
        if !self.macro_only(start, "`use`") {
            return Err(Reported);
        }
        self.out.rust.uses.push(path);
        Ok(())
    }

    pub(super) fn input(&mut self, start: usize) -> Read<()> {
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

    pub(super) fn state(&mut self, start: usize) -> Read<()> {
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
