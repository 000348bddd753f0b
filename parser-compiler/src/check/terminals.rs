//! Terminals by themselves: whether they suit the input, and whether regexes and ranges are sound.

use crate::automata::scanners::{RegexError, check_regex};
use crate::surface::{Diagnostic, Expr, ExprKind, Surface, TerminalExpr};
use rustc_hash::FxHashMap;
use spinney_compiled::InputKind;

pub(crate) fn check_terminals(surface: &Surface, found: &mut Vec<Diagnostic>) {
    let mut checker = Checker { input: surface.input, regexes: FxHashMap::default(), found };
    for (place, token) in surface.tokens_and_skips().into_iter().enumerate() {
        let is_skip = place >= surface.tokens.len();
        match (surface.input, is_skip) {
            (InputKind::Elements, true) => {
                checker.report(
                    &token.body,
                    text_only("`skip`", "remove it, and leave those elements out of the input"),
                );
            }
            (InputKind::Elements, false) => {
                checker.report(
                    &token.body,
                    text_only("a `token`", "write a rule with a pattern, as in `[Tok::Num(n)]`"),
                );
            }
            _ => token.expressions().into_iter().for_each(|expr| checker.check(expr, is_skip)),
        }
    }
    for rule in &surface.rules {
        rule.expressions().into_iter().for_each(|expr| checker.check(expr, false));
    }
    if let Some(layout) = surface.layout.as_ref().filter(|_| surface.input != InputKind::Text) {
        found.push(Diagnostic::error(layout.span, text_only("`layout`", "remove one of the two")));
    }
}

struct Checker<'a> {
    input: InputKind,
    regexes: FxHashMap<String, Result<(), RegexError>>,
    found: &'a mut Vec<Diagnostic>,
}

impl Checker<'_> {
    fn report(&mut self, expr: &Expr, message: String) {
        self.found.push(Diagnostic::error(expr.span, message));
    }

    fn check(&mut self, expr: &Expr, is_skip: bool) {
        let ExprKind::Terminal(terminal) = &expr.kind else { return };
        let message = match (terminal, self.input) {
            (TerminalExpr::Element { .. }, InputKind::Elements | InputKind::Bytes)
            | (TerminalExpr::Layout(_), _) => return,
            (TerminalExpr::Element { .. }, _) => {
                "a pattern in brackets needs `input [T];` at the top; in a grammar of text \
                 write `(…)?` for an option, or `r\"[…]\"` for a class of characters"
                    .to_owned()
            }
            (TerminalExpr::Bytes(_) | TerminalExpr::ByteRegex { .. }, input)
                if input != InputKind::Bytes =>
            {
                "this terminal reads bytes; remove the `b`, or in `grammar!` put `input [u8];` at the top"
                    .to_owned()
            }
            (TerminalExpr::Literal(_) | TerminalExpr::Range(..), InputKind::Elements) => {
                let fix = format!("write a pattern in brackets, as in `[{}]`", terminal.spelling());
                text_only("this terminal", &fix)
            }
            (_, InputKind::Elements) => {
                text_only("this terminal", "write a pattern, as in `[w if …]`")
            }
            (TerminalExpr::Range(..), InputKind::Bytes) => {
                text_only("a character", "write bytes, as in `b\"a\"` or `[b'a'..=b'z']`")
            }
            (TerminalExpr::Range(low, high), _) if low > high => {
                format!("this range is reversed, so it is empty; write `{high:?}..={low:?}`")
            }
            (
                TerminalExpr::Regex { source, .. } | TerminalExpr::ByteRegex { source, .. },
                input,
            ) => {
                let verdict = self.regexes.entry(terminal.spelling() + source);
                let Err(error) = verdict.or_insert_with(|| check(terminal, source, input)) else {
                    return;
                };
                regex_message(terminal, source, error, (input, is_skip))
            }
            _ => return,
        };
        self.report(expr, message);
    }
}

fn text_only(what: &str, fix: &str) -> String {
    format!("{what} reads text, but this grammar has `input […]`; {fix}")
}

/// Checks `source` as the same kind of regex as `terminal`.
fn check(terminal: &TerminalExpr, source: &str, input: InputKind) -> Result<(), RegexError> {
    let flags = if matches!(terminal, TerminalExpr::ByteRegex { .. }) { "(?-u)" } else { "" };
    check_regex(&format!("{flags}{source}"), input)
}

fn regex_message(
    terminal: &TerminalExpr,
    source: &str,
    error: &RegexError,
    (input, is_skip): (InputKind, bool),
) -> String {
    match error {
        RegexError::Syntax(cause) if cause.contains("look-around") => {
            "a regex cannot look ahead or behind; put `!terminal` after it, or use `\\b`".to_owned()
        }
        RegexError::Syntax(cause) => format!(
            "bad regex: {cause}; correct it, or put `\\` before a sign that stands for itself"
        ),
        RegexError::TooBig => {
            "this regex is too big; use smaller counts, or repeat it in a rule".to_owned()
        }
        RegexError::MatchesEmpty => {
            let fix = match (source.strip_suffix('*'), source.strip_suffix('?')) {
                (Some(stem), _) => Some(format!("{stem}+")),
                (_, stem) => stem.map(str::to_owned),
            };
            let fix = match fix.filter(|fix| check(terminal, fix, input).is_ok()) {
                Some(source) => {
                    let prefix =
                        if matches!(terminal, TerminalExpr::ByteRegex { .. }) { "b" } else { "" };
                    format!("write `{prefix}{}`", TerminalExpr::regex(source).spelling())
                }
                None => "make it take at least one character (`+` for `*`)".to_owned(),
            };
            let rest = if is_skip { "" } else { ", and put `?` after it where it may be absent" };
            format!("this regex can match the empty string; {fix}{rest}")
        }
    }
}
