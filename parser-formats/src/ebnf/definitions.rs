//! From pieces to rules and tokens.

use super::expressions::{Body, Style};
use super::lexer::{Piece, Standard, pieces};
use crate::rules::{Rules, alternative, token_part, white_space};
use rustc_hash::{FxHashMap, FxHashSet};
use spinney_compiler::notation::characters::is_line_end;
use spinney_compiler::surface::{
    Diagnostic, Expr, ExprKind, Lint, Parsed, Span, Text, TokenDef, nested,
};

type Pieces<'a> = &'a [(Piece<'a>, Span)];

enum Head {
    Rule(Text),
    Terminals,
    Pass,
}

/// A head, the place of its last piece, and what follows up to the next head.
type Definition<'a> = (Head, Span, Pieces<'a>);

pub fn parse(text: &str, standard: Standard, is_lenient: bool) -> Parsed {
    let (pieces, mut rules) = (pieces(text, standard), Rules::default());
    let definitions = definitions(text, &pieces, standard, &mut rules.parsed.diagnostics);
    let names = definitions.iter().filter_map(|definition| match &definition.0 {
        Head::Rule(name) => Some(name.text.clone()),
        _ => None,
    });
    let mut style = Style {
        standard,
        has_commas: false,
        is_lenient,
        defined: names.collect(),
        renamed: FxHashMap::default(),
    };
    // Wirth's older form has no commas, and so no names of several words.
    style.has_commas = standard == Standard::Iso
        && (pieces.iter().any(|piece| piece.0 == Piece::Sign(","))
            || style.defined.iter().any(|name| name.contains(' ')));

    let (syntax, terminals) = definitions
        .split_at(definitions.iter().take_while(|it| !matches!(it.0, Head::Terminals)).count());
    let (tokens, parts) = (used_names(syntax), used_names(terminals));
    let mut renamed = FxHashMap::default();
    for (head, ..) in terminals {
        if let Head::Rule(Text { text: name, .. }) = head
            && parts.contains(&**name)
        {
            let mut part = name.clone();
            while tokens.contains(&**name) && style.defined.contains(&part) {
                part += "_TEXT";
            }
            renamed.insert(name.clone(), part);
        }
    }

    let mut in_terminals = false;
    for (head, last, rest) in definitions {
        let found = &mut rules.parsed.diagnostics;
        let read = Body { style: &style, rest, last, warnings: found }.read();
        let mut alternatives = read.map_err(|error| found.push(error)).unwrap_or_default();
        let span = Span {
            start: rest.first().map_or(last.end, |it| it.1.start),
            end: rest.last().map_or(last, |it| it.1).end,
        };
        let name = match head {
            Head::Rule(Text { text, span }) if !in_terminals => {
                let alternatives = alternatives.into_iter().map(|exprs| alternative(exprs, last));
                rules.alternatives(&text, &text, span).extend(alternatives);
                continue;
            }
            Head::Terminals => {
                found.extend(rest.first().map(|piece| no_rule(piece, standard)));
                let lexicon = &mut rules.parsed.surface.lexicons[0];
                lexicon.skips.extend((!in_terminals).then(|| white_space(last)));
                (lexicon.longest_match, in_terminals) = (true, true);
                style.renamed.extend(renamed.drain());
                continue;
            }
            Head::Rule(name) => Some(name),
            Head::Pass => None,
        };
        let Parsed { surface, diagnostics, .. } = &mut rules.parsed;
        if let Some(name) = &name
            && let Some(part) = style.renamed.get(&name.text)
        {
            let whole = vec![vec![Expr { kind: ExprKind::Name(part.clone(), Vec::new()), span }]];
            let alternatives = std::mem::replace(&mut alternatives, whole);
            surface
                .rules
                .push(token_part(Text { text: part.clone(), span: name.span }, alternatives));
            if *part == name.text {
                continue;
            }
        }
        match (nested(ExprKind::Group(alternatives), span), name) {
            (Err(error), _) => diagnostics.push(error),
            (Ok(body), None) => surface.lexicons[0].skips.push(TokenDef::skip(body)),
            (Ok(body), Some(name)) => {
                surface.tokens.push(TokenDef::new(name, body.unwrapped().clone()));
            }
        }
    }
    // A specification has several start rules, and tokens that only its prose uses.
    rules.parsed.rust.lints.own.push((Lint::Unused, None));
    rules.parsed
}

fn used_names<'a>(definitions: &[Definition<'a>]) -> FxHashSet<&'a str> {
    let pieces = definitions.iter().flat_map(|definition| definition.2);
    pieces
        .filter_map(|piece| if let Piece::Name(name) = piece.0 { Some(name) } else { None })
        .collect()
}

fn no_rule((piece, span): &(Piece, Span), standard: Standard) -> Diagnostic {
    match (piece, standard) {
        (Piece::Fault(error), _) => error.clone(),
        (_, Standard::W3c) => Diagnostic::error(
            *span,
            "expected a rule, as in `name ::= 'text'`; a comment is `/* … */`",
        ),
        (_, Standard::Iso) => Diagnostic::error(
            *span,
            "expected a rule, as in `name = 'text';`; a comment is `(* … *)`",
        ),
    }
}

fn definitions<'a>(
    text: &str,
    pieces: Pieces<'a>,
    standard: Standard,
    errors: &mut Vec<Diagnostic>,
) -> Vec<Definition<'a>> {
    let is_iso = standard == Standard::Iso;
    let mut heads = Vec::new();
    for (at, (piece, _)) in pieces.iter().enumerate() {
        match piece {
            Piece::Terminals => heads.push((Head::Terminals, at, at)),
            Piece::Pass => heads.push((Head::Pass, at, at)),
            Piece::Sign(sign) if *sign == if is_iso { "=" } else { "::=" } => {
                if at > 0
                    && pieces[at - 1].0 == Piece::Pass
                    && let Some(pass) = heads.last_mut()
                {
                    pass.2 = at;
                } else if let Some((name, start)) = name_at_end(text, &pieces[..at], is_iso) {
                    heads.push((Head::Rule(name), start, at));
                }
            }
            _ => {}
        }
    }
    let starts = Vec::from_iter(heads.iter().map(|head| head.1).chain([pieces.len()]));
    errors.extend(pieces[..starts[0]].first().map(|piece| no_rule(piece, standard)));
    let definition = |((head, _, last), &end): ((Head, usize, usize), &usize)| {
        let body = match &pieces[last + 1..end] {
            [body @ .., (Piece::Sign(";"), _)] if is_iso => body,
            body => {
                let is_faulty = body.iter().any(|piece| matches!(piece.0, Piece::Fault(_)));
                if let (Head::Rule(name), true) = (&head, is_iso && !is_faulty) {
                    let message =
                        format!("missing `;`; add one here to end the rule `{}`", name.text);
                    errors.push(Diagnostic::error(pieces[end - 1].1, message));
                }
                body
            }
        };
        (head, pieces[last].1, body)
    };
    heads.into_iter().zip(&starts[1..]).map(definition).collect()
}

/// The name with which `pieces` end, and the place of its first word. Its words share a line.
fn name_at_end(text: &str, pieces: Pieces, has_words: bool) -> Option<(Text, usize)> {
    let (mut words, mut span) = (Vec::new(), pieces.last()?.1);
    for (piece, place) in pieces.iter().rev() {
        let goes_on = || has_words && !text[place.end..span.start].contains(is_line_end);
        match piece {
            Piece::Name(word) if words.is_empty() || goes_on() => words.push(*word),
            Piece::Number(word) if has_words && (words.is_empty() || goes_on()) => {
                words.push(*word)
            }
            _ => break,
        }
        span.start = place.start;
    }
    words.reverse();
    (!words.is_empty()).then(|| (Text { text: words.join(" "), span }, pieces.len() - words.len()))
}
