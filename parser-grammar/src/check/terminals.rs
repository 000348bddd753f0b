//! Terminals by themselves: whether they suit the input, and whether regexes and ranges are sound.

use super::visit;
use crate::cfg::InputKind;
use crate::diagnostic::Diagnostic;
use crate::lower::spelling;
use crate::regex::{Regex, RegexError};
use crate::surface::{ExprKind, Surface, TerminalExpr};
use rustc_hash::FxHashMap;

pub(super) fn check<'a>(surface: &'a Surface, found: &mut Vec<Diagnostic>) {
    let elements = surface.input == InputKind::Elements;
    let mut known = FxHashMap::default();
    let mut regex_fault = |source: &'a str, is_skip: bool| {
        let verdict = known.entry(source).or_insert_with(|| Regex::check(source));
        verdict.as_ref().err().map(|error| regex_message(source, error, is_skip))
    };
    let mut report = |span, fault: Option<String>| {
        found.extend(fault.map(|message| Diagnostic::error(span, message)));
    };
    let text_only = |what: &str, fix: &str| {
        elements.then(|| format!("{what} reads text, but this grammar has `input […]`; {fix}"))
    };
    for skip in &surface.skips {
        let fault = text_only("`skip`", "remove it, and leave those elements out of the input");
        report(skip.span, fault.or_else(|| regex_fault(&skip.text, true)));
    }
    for token in &surface.tokens {
        let fault = text_only("a `token`", "write a rule with a pattern, as in `[Tok::Num(n)]`");
        report(token.regex.span, fault.or_else(|| regex_fault(&token.regex.text, false)));
    }
    for rule in &surface.rules {
        visit(rule, &mut |expr| {
            let ExprKind::Terminal(terminal) = &expr.kind else { return };
            let fault = match terminal {
                TerminalExpr::Element { .. } => (!elements).then(|| {
                    "a pattern in brackets needs `input [T];` at the top; in a grammar of text \
                     write `(…)?` for an option, or `r\"[…]\"` for a class of characters"
                        .to_owned()
                }),
                TerminalExpr::Literal(_) | TerminalExpr::Range(..) if elements => {
                    let fix =
                        format!("write a pattern in brackets, as in `[{}]`", spelling(terminal));
                    text_only("this terminal", &fix)
                }
                _ if elements => text_only("this terminal", "write a pattern, as in `[w if …]`"),
                TerminalExpr::Range(low, high) if low > high => Some(format!(
                    "this range is reversed, so it is empty; write `{high:?}..={low:?}`"
                )),
                TerminalExpr::Regex { source, .. } => regex_fault(source, false),
                _ => None,
            };
            report(expr.span, fault);
        });
    }
}

fn regex_message(source: &str, error: &RegexError, is_skip: bool) -> String {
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
            let fix = match fix.filter(|fix| Regex::check(fix).is_ok()) {
                Some(source) => {
                    format!("write `{}`", spelling(&TerminalExpr::Regex { source, spelling: None }))
                }
                None => "make it take at least one character (`+` for `*`)".to_owned(),
            };
            let rest = if is_skip { "" } else { ", and put `?` after it where it may be absent" };
            format!("this regex can match the empty string; {fix}{rest}")
        }
    }
}
