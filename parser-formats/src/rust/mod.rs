//! The `grammar!` invocations of a Rust source file. It depends on the compiler's notation.

use spinney_compiler::notation::{self, Dialect, TokenKind, group_ends};
use spinney_compiler::surface::{Diagnostic, Parsed, RustSyntax, Span};

/// Each invocation's grammar, with the span of the word `grammar`.
pub fn parse(
    text: &str,
    rust: Option<&dyn RustSyntax>,
    errors: &mut Vec<Diagnostic>,
) -> Vec<(Parsed, Span)> {
    let (tokens, faults) = notation::lex(text, Dialect::Macro);
    errors.extend(faults);
    let ends = group_ends(&tokens);
    let kind = |at: usize| tokens.get(at).map(|token| &token.kind);
    let invokes = |at: usize, name: &str| {
        matches!(kind(at), Some(TokenKind::Ident(word)) if word == name)
            && matches!(kind(at + 1), Some(TokenKind::Punct('!', _)))
    };
    let (mut grammars, mut at, mut template_end) = (Vec::new(), 0, 0);
    while at < tokens.len() {
        if invokes(at, "macro_rules") {
            template_end = template_end.max(ends.get(at + 3).copied().unwrap_or(0));
        } else if invokes(at, "grammar") && matches!(kind(at + 2), Some(TokenKind::Open(_))) {
            let body = &tokens[at + 3..ends[at + 2]];
            // In a `macro_rules!`, `$` marks a hole, and only the compiler can fill it.
            let has_holes = at < template_end
                && body.iter().any(|token| matches!(token.kind, TokenKind::Punct('$', _)));
            if !has_holes {
                grammars.push((notation::parse_macro(body, rust), tokens[at].span));
            }
            at = ends[at + 2];
        }
        at += 1;
    }
    if grammars.is_empty() && errors.is_empty() {
        let message = "this file has no complete `grammar!` invocation; name the file that has one";
        errors.push(Diagnostic::error(Span::default(), message));
    }
    grammars
}
