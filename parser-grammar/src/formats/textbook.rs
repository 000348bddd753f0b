//! Textbook BNF: `<expr> ::= <term> "+" <expr>`. A rule runs on until the next one starts.

use super::{Rules, alternative, literal};
use crate::diagnostic::Diagnostic;
use crate::notation::Parsed;
use crate::scanner::{Scanner, is_line_end, is_space};
use crate::surface::{Expr, ExprKind, Span};

const DEFINERS: [&str; 6] = ["::=", ":=", "->", "→", "=", ":"];

/// Whether the first rule's name is in angle brackets.
pub(super) fn is_textbook(text: &str) -> bool {
    let mut scanner = Scanner::new(text);
    skip_trivia(&mut scanner).is_ok() && scanner.peek() == Some('<')
}

/// Besides Rust's comments, a line that starts with `;` or `#` is one.
fn skip_trivia(scanner: &mut Scanner) -> Result<(), Diagnostic> {
    loop {
        scanner.skip_rust_trivia()?;
        let rest = scanner.rest();
        if !rest.starts_with([';', '#']) || rest.starts_with("#[") || rest.starts_with("#![") {
            return Ok(());
        }
        let before =
            scanner.text[..scanner.at].trim_end_matches(|c| is_space(c) && !is_line_end(c));
        if !before.is_empty() && !before.ends_with(is_line_end) {
            return Ok(());
        }
        scanner.skip_line();
    }
}

enum Piece<'a> {
    Name(String),
    Text(String),
    Bar,
    Definer(&'a str),
    Bare(&'a str),
    Fault(Diagnostic),
}

fn pieces(text: &str) -> Vec<(Piece<'_>, Span)> {
    let (mut scanner, mut pieces) = (Scanner::new(text), Vec::new());
    loop {
        pieces.extend(skip_trivia(&mut scanner).err().map(|e| (Piece::Fault(e), Span::default())));
        let (start, Some(first)) = (scanner.at, scanner.peek()) else { return pieces };
        let piece = piece(&mut scanner, first).unwrap_or_else(Piece::Fault);
        pieces.push((piece, scanner.span_from(start)));
    }
}

fn piece<'a>(scanner: &mut Scanner<'a>, first: char) -> Result<Piece<'a>, Diagnostic> {
    let start = scanner.at;
    if let Some(error) = scanner.curly_quoted() {
        return Err(error);
    }
    if let Some(definer) = DEFINERS.into_iter().find(|definer| scanner.eat(definer)) {
        return Ok(Piece::Definer(definer));
    }
    Ok(match first {
        '"' | '\'' => Piece::Text(quoted(scanner, first)?),
        '<' => match scanner.enclosed('>')?.split_whitespace().collect::<Vec<_>>().join(" ") {
            name if name.is_empty() => {
                return Err(
                    scanner.error_from(start, "this name is empty; write one, as in `<expr>`")
                );
            }
            name => Piece::Name(name),
        },
        _ if scanner.eat("|") => Piece::Bar,
        _ => match scanner.take_while(|c| !is_space(c) && !"<|\"'".contains(c)) {
            "ε" | "ϵ" | "λ" => Piece::Text(String::new()),
            bare => Piece::Bare(bare),
        },
    })
}

/// Textbooks have no escapes, but files often do: the usual ones work, and `"\"` is a backslash.
fn quoted(scanner: &mut Scanner, quote: char) -> Result<String, Diagnostic> {
    let (start, mut text) = (scanner.at, String::new());
    scanner.bump();
    while let Some(next) = scanner.peek().filter(|&c| !is_line_end(c)) {
        scanner.bump();
        if next == quote {
            return Ok(text);
        }
        let mut ahead = *scanner;
        let escaped = match (next, ahead.bump()) {
            ('\\', Some('n')) => '\n',
            ('\\', Some('r')) => '\r',
            ('\\', Some('t')) => '\t',
            ('\\', Some('\\')) => '\\',
            ('\\', Some(c))
                if c == quote && ahead.peek().is_some_and(|c| !is_space(c) && c != '|') =>
            {
                c
            }
            _ => {
                text.push(next);
                continue;
            }
        };
        text.push(escaped);
        *scanner = ahead;
    }
    Err(scanner.unclosed(start, quote, quote))
}

pub(super) fn parse(text: &str) -> Parsed {
    let (pieces, mut rules) = (pieces(text), Rules::default());
    let starts_line =
        |at: usize| at == 0 || text[pieces[at - 1].1.end..pieces[at].1.start].contains(is_line_end);
    let is_head = |&at: &usize| match pieces[at..] {
        [(Piece::Name(_), _), (Piece::Definer(definer), _), ..] => {
            definer == "::=" || starts_line(at)
        }
        _ => false,
    };
    let heads: Vec<usize> = (0..pieces.len()).filter(is_head).chain([pieces.len()]).collect();
    match &pieces[..heads[0]] {
        [] => {}
        [(Piece::Fault(error), _), ..] => rules.parsed.diagnostics.push(error.clone()),
        [(first, span), ..] => {
            let message = "expected a rule, as in `<name> ::= \"text\"`; add the `::=`";
            rules.parsed.diagnostics.push(Diagnostic::error(*span, message));
            if let Piece::Name(name) = first {
                rules.parsed.rust.lost_names.push(name.clone());
            }
        }
    }
    for bounds in heads.windows(2) {
        rule(&pieces[bounds[0]..bounds[1]], &mut rules);
    }
    rules.parsed
}

fn rule(pieces: &[(Piece, Span)], rules: &mut Rules) {
    let [(Piece::Name(name), name_span), (Piece::Definer(definer), place), body @ ..] = pieces
    else {
        return;
    };
    let errors = &mut rules.parsed.diagnostics;
    if *definer != "::=" {
        let message = format!("a rule is defined with `::=`; write that instead of `{definer}`");
        errors.push(Diagnostic::error(*place, message));
    }
    let body = if let [body @ .., (Piece::Bare(";"), _)] = body { body } else { body };
    let mut expr = |(piece, span): &(Piece, Span)| {
        let kind = match piece {
            Piece::Name(name) => Ok(ExprKind::Name(name.clone(), Vec::new())),
            Piece::Text(text) => Ok(literal(text)),
            Piece::Bar => return None,
            Piece::Fault(error) => Err(error.clone()),
            Piece::Definer(bare) | Piece::Bare(bare) => {
                Err(Diagnostic::error(*span, unquoted(bare)))
            }
        };
        kind.map(|kind| Expr { kind, span: *span }).map_err(|error| errors.push(error)).ok()
    };
    let alternatives: Vec<_> = (body.split(|(piece, _)| matches!(piece, Piece::Bar)))
        .map(|items| alternative(items.iter().filter_map(&mut expr).collect(), *place))
        .collect();
    rules.alternatives(name, name, *name_span).extend(alternatives);
}

fn unquoted(bare: &str) -> String {
    let fix = if bare.starts_with(['*', '+', '?', '(', ')', '[', ']', '{', '}']) {
        "; for groups and repetition use the notation `name ::= (a | b)*;`"
    } else {
        ""
    };
    format!("unexpected `{bare}`; to match it write `{bare:?}`{fix}")
}
