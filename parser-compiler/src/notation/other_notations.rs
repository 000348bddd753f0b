//! What to say where an item should start but does not: mostly habits from other tools.

use super::literals;
use super::parser::{Parser, Reported};
use super::token::TokenKind;

impl Parser<'_> {
    pub(super) fn no_item(&mut self) -> Reported {
        let at = self.at;
        let next = self.literal(at + 1);
        let counts = next.and_then(literals::integer).is_some();
        let message = match self.kind(at) {
            Some(TokenKind::Open('{') | TokenKind::Punct('<', _)) if counts => {
                "a repetition takes no count; write the items out, or count in a regex, as in \
                 `r\"[0-9]{2,4}\"`, and put `=>` before an action"
                    .to_owned()
            }
            Some(TokenKind::Open('{')) if self.is(at + 1, "?") => {
                "an action that can fail is written `=>? { … }`".to_owned()
            }
            Some(TokenKind::Open('{')) => {
                "braces hold an action, after `=>`; to repeat something write `(…)*`".to_owned()
            }
            Some(TokenKind::Punct('<', _)) if self.ident(at + 1).is_some() => {
                "a binding has no angle brackets; write `name:item`".to_owned()
            }
            Some(TokenKind::Punct('#', _)) if self.is_attribute(at) => {
                "an attribute stands at the start of an alternative; move it there".to_owned()
            }
            Some(TokenKind::Punct('.', _)) => {
                "unexpected `.`; write `\".\"` for a dot, `r\"(?s).\"` for any character, or `;` \
                 to end the rule"
                    .to_owned()
            }
            Some(TokenKind::Punct('~', _)) => {
                "items follow each other without `~`; remove it".to_owned()
            }
            Some(TokenKind::Punct('^', _)) if let Some(literal) = next => {
                format!("for any letter case write `{literal}i`; to match `^` write `\"^\"`")
            }
            Some(TokenKind::Punct(sign, _)) if !";|>,=".contains(*sign) => {
                format!("unexpected `{sign}`; to match it write `{:?}`", sign.to_string())
            }
            _ => return self.expected("a name, a terminal or a group"),
        };
        self.error(self.span_at(at), message)
    }

    /// Passes over the `()` of rust-peg's `name()`.
    pub(super) fn refuse_call(&mut self, name: &str) {
        let start = self.at;
        if self.opens(start, '(') && self.after(start) == start + 2 {
            self.at += 2;
            self.error_from(start, format!("a rule is used without `()`; write `{name}`"));
        }
    }
}
