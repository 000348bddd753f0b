//! Textbook BNF: `<expr> ::= <term> "+" <expr>`. A rule runs on until the next one starts. It
//! depends on `rules` and the surface grammar.

use crate::rules::{Rules, alternative, literal};
use spinney_compiler::notation::characters::{Cursor, is_line_end, is_space};
use spinney_compiler::surface::{Diagnostic, Expr, ExprKind, Parsed, Span};

const DEFINERS: [&str; 6] = ["::=", ":=", "->", "→", "=", ":"];

/// Whether the first rule's name is in angle brackets.
pub fn is_textbook(text: &str) -> bool {
    let mut cursor = Cursor::new(text);
    skip_trivia(&mut cursor).is_ok() && cursor.peek() == Some('<')
}

/// Besides Rust's comments, a line that starts with `;` or `#` is one.
fn skip_trivia(cursor: &mut Cursor) -> Result<(), Diagnostic> {
    loop {
        cursor.skip_rust_trivia()?;
        let rest = cursor.rest();
        if !rest.starts_with([';', '#']) || rest.starts_with("#[") || rest.starts_with("#![") {
            return Ok(());
        }
        let before = cursor.text[..cursor.at].trim_end_matches(|c| is_space(c) && !is_line_end(c));
        if !before.is_empty() && !before.ends_with(is_line_end) {
            return Ok(());
        }
        cursor.skip_line();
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
    let (mut cursor, mut pieces) = (Cursor::new(text), Vec::new());
    loop {
        pieces.extend(skip_trivia(&mut cursor).err().map(|e| (Piece::Fault(e), Span::default())));
        let (start, Some(first)) = (cursor.at, cursor.peek()) else { return pieces };
        let piece = piece(&mut cursor, first).unwrap_or_else(Piece::Fault);
        pieces.push((piece, cursor.span_from(start)));
    }
}

fn piece<'a>(cursor: &mut Cursor<'a>, first: char) -> Result<Piece<'a>, Diagnostic> {
    let start = cursor.at;
    if let Some(error) = cursor.curly_quoted() {
        return Err(error);
    }
    if let Some(definer) = DEFINERS.into_iter().find(|definer| cursor.eat(definer)) {
        return Ok(Piece::Definer(definer));
    }
    Ok(match first {
        '"' | '\'' => Piece::Text(quoted(cursor, first)?),
        '<' => match cursor.enclosed('>')?.split_whitespace().collect::<Vec<_>>().join(" ") {
            name if name.is_empty() => {
                return Err(
                    cursor.error_from(start, "this name is empty; write one, as in `<expr>`")
                );
            }
            name => Piece::Name(name),
        },
        _ if cursor.eat("|") => Piece::Bar,
        _ => match cursor.take_while(|c| !is_space(c) && !"<|\"'".contains(c)) {
            "ε" | "ϵ" | "λ" => Piece::Text(String::new()),
            bare => Piece::Bare(bare),
        },
    })
}

/// Textbooks have no escapes, but files often do: the usual ones work, and `"\"` is a backslash.
fn quoted(cursor: &mut Cursor, quote: char) -> Result<String, Diagnostic> {
    let (start, mut text) = (cursor.at, String::new());
    cursor.bump();
    while let Some(next) = cursor.peek().filter(|&c| !is_line_end(c)) {
        cursor.bump();
        if next == quote {
            return Ok(text);
        }
        let mut ahead = *cursor;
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
        *cursor = ahead;
    }
    Err(cursor.unclosed(start, quote, quote))
}

pub fn parse(text: &str) -> Parsed {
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
