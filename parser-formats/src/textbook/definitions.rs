//! From pieces to rules. A rule runs on until the next one starts.

use super::bare::Names;
use super::pieces::{Piece, has_bracketed_names, is_arrow, pieces, quotes_nothing};
use crate::rules::{Rules, alternative, literal, white_space};
use spinney_compiler::notation::characters::{is_line_end, is_space};
use spinney_compiler::surface::{Diagnostic, Expr, ExprKind, Parsed, Span};

type Pieces<'a> = &'a [(Piece<'a>, Span)];

struct Reader<'a> {
    text: &'a str,
    rules: Rules,
    names: Names<'a>,
    is_bracketed: bool,
    allows_bare_terminals: bool,
    /// Whether a `;` at the end of a rule only ends it.
    has_terminators: bool,
    first_bare_terminal: Option<Span>,
}

pub fn parse(text: &str) -> Parsed {
    let (pieces, is_bracketed) = (pieces(text), has_bracketed_names(text));
    let starts_line =
        |at: usize| at == 0 || text[pieces[at - 1].1.end..pieces[at].1.start].contains(is_line_end);
    let is_head = |&at: &usize| match pieces[at..] {
        [(Piece::Name(_), _), (Piece::Definer(definer), _), ..] => {
            definer == "::=" || starts_line(at)
        }
        [(Piece::Bare(_), _), (Piece::Definer(definer), _), ..] if !is_bracketed => {
            definer == "::=" || starts_line(at)
        }
        _ => false,
    };
    let heads: Vec<usize> = (0..pieces.len()).filter(is_head).chain([pieces.len()]).collect();
    let names = heads.iter().filter_map(|&at| match pieces.get(at)?.0 {
        Piece::Bare(name) => Some(name),
        _ => None,
    });
    let allows_bare_terminals = quotes_nothing(text);
    let ends_with_semicolon = |&end: &usize| matches!(pieces[end - 1].0, Piece::Bare(";"));
    let mut reader = Reader {
        text,
        rules: Rules::default(),
        names: Names::new(names.collect()),
        is_bracketed,
        allows_bare_terminals,
        has_terminators: !allows_bare_terminals || heads[1..].iter().all(ends_with_semicolon),
        first_bare_terminal: None,
    };
    let parsed = &mut reader.rules.parsed;
    match &pieces[..heads[0]] {
        [] => {}
        [(Piece::Fault(error), _), ..] => parsed.diagnostics.push(error.clone()),
        [(first, span), ..] => {
            let message = "expected a rule, as in `<name> ::= \"text\"`; add the `::=`";
            parsed.diagnostics.push(Diagnostic::error(*span, message));
            if let Piece::Name(name) = first {
                parsed.rust.lost_names.push(name.clone());
            }
        }
    }
    for bounds in heads.windows(2) {
        reader.rule(&pieces[bounds[0]..bounds[1]]);
    }
    let mut parsed = reader.rules.parsed;
    parsed.surface.lexicons[0].skips.extend(reader.first_bare_terminal.map(white_space));
    parsed
}

impl Reader<'_> {
    fn error(&mut self, span: Span, message: String) {
        self.rules.parsed.diagnostics.push(Diagnostic::error(span, message));
    }

    fn rule(&mut self, pieces: Pieces) {
        let [(head, name_span), (Piece::Definer(definer), place), body @ ..] = pieces else {
            return;
        };
        let name = match head {
            Piece::Name(name) => name,
            _ => &self.text[name_span.start..name_span.end],
        };
        if *definer != "::=" && !is_arrow(definer) {
            self.error(
                *place,
                format!("a rule is defined with `::=`; write that instead of `{definer}`"),
            );
        }
        let body = match body {
            [rest @ .., (Piece::Bare(";"), _)] if self.has_terminators => rest,
            _ => body,
        };
        let alternatives: Vec<_> = (body.split(|(piece, _)| matches!(piece, Piece::Bar)))
            .map(|items| alternative(self.sequence(items), *place))
            .collect();
        self.rules.alternatives(name, name, *name_span).extend(alternatives);
    }

    fn sequence(&mut self, mut pieces: Pieces) -> Vec<Expr> {
        let mut exprs = Vec::new();
        while let Some(&(ref piece, mut span)) = pieces.split_off_first() {
            match piece {
                Piece::Name(name) => {
                    exprs.push(Expr { kind: ExprKind::Name(name.clone(), Vec::new()), span })
                }
                Piece::Text(text) => exprs.push(Expr { kind: literal(text), span }),
                Piece::Fault(error) => self.rules.parsed.diagnostics.push(error.clone()),
                Piece::Bar => {}
                Piece::Definer(_) | Piece::Bare(_) => {
                    while let [(Piece::Definer(_) | Piece::Bare(_), next), rest @ ..] = pieces
                        && next.start == span.end
                    {
                        (span.end, pieces) = (next.end, rest);
                    }
                    self.run(span, &mut exprs);
                }
            }
        }
        exprs
    }

    /// Adds the symbols of a run of characters without quotes.
    fn run(&mut self, whole: Span, exprs: &mut Vec<Expr>) {
        let (text, mut start) = (self.text, whole.start);
        let run = &text[start..whole.end];
        let symbols = if self.names.contains(run) { vec![run] } else { self.names.symbols(run) };
        for symbol in symbols {
            let span = Span { start, end: start + symbol.len() };
            let is_postfix = matches!(symbol, "*" | "+" | "?")
                && exprs.last().is_some_and(|item| item.span.end == start)
                && text[span.end..].chars().next().is_none_or(is_space);
            let is_word = symbol.starts_with(char::is_alphabetic);
            let kind = if self.names.contains(symbol) {
                ExprKind::Name(symbol.to_owned(), Vec::new())
            } else if self.allows_bare_terminals && !is_postfix {
                self.first_bare_terminal.get_or_insert(span);
                literal(symbol)
            } else if is_word && !self.is_bracketed {
                ExprKind::Name(symbol.to_owned(), Vec::new())
            } else {
                let rest = Span { start, end: whole.end };
                return self.error(rest, self.unexpected(&text[start..whole.end]));
            };
            exprs.push(Expr { kind, span });
            start = span.end;
        }
    }

    fn unexpected(&self, bare: &str) -> String {
        let fix = match self.allows_bare_terminals {
            true => "put a space before it".to_owned(),
            false => format!("write `{bare:?}`"),
        };
        let other = match bare.starts_with(['*', '+', '?', '(', ')', '[', ']', '{', '}']) {
            true => "; for groups and repetition use the notation `name ::= (a | b)*;`",
            false => "",
        };
        format!("unexpected `{bare}`; to match it {fix}{other}")
    }
}
