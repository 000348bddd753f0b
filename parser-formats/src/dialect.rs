//! Which notation a file is in. Marks in its text decide, not which reader succeeds, so that a
//! slip gets the error of the notation that was meant.

use crate::ebnf::{self, Piece, Standard};
use crate::format::Format;
use crate::textbook;
use spinney_compiler::notation::parse_file;
use spinney_compiler::surface::Span;
use std::fmt;

/// The notation of a file. One [`Format`] may hold several.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// The macro's, without Rust code.
    Own,
    /// Textbook BNF.
    Textbook,
    /// The W3C's EBNF.
    W3c,
    /// The EBNF of ISO 14977.
    Iso,
    /// NLTK's.
    Nltk,
    /// RFC 5234.
    Abnf,
    /// ANTLR 4.
    Antlr,
    /// `grammar!` in Rust source.
    Rust,
}

impl Dialect {
    pub(crate) fn of(text: &str, format: Format) -> Self {
        match format {
            Format::Bnf => Self::of_bnf(text),
            Format::Ebnf if Standard::of(text) == Standard::Iso => Self::Iso,
            Format::Ebnf => Self::W3c,
            Format::Cfg => Self::Nltk,
            Format::Abnf => Self::Abnf,
            Format::Antlr => Self::Antlr,
            Format::Rust => Self::Rust,
        }
    }

    fn of_bnf(text: &str) -> Self {
        if textbook::has_bracketed_names(text) {
            return Self::Textbook;
        }
        // No other notation can pass for ours, which needs its `;`.
        if parse_file(text).diagnostics.is_empty() {
            return Self::Own;
        }
        let pieces = ebnf::pieces(text, Standard::W3c);
        let has = |is: fn(&Piece) -> bool| pieces.iter().any(|piece| is(&piece.0));
        let has_semicolon = has(|piece| *piece == Piece::Sign(";"));
        let is_bare = textbook::quotes_nothing(text);
        if textbook::starts_with_arrow(text) && !text.contains("::=") {
            return if has_semicolon && !is_bare { Self::Own } else { Self::Textbook };
        }
        let starts_with_rule =
            matches!(pieces[..], [(Piece::Name(_), _), (Piece::Sign("::="), _), ..]);
        if has(is_only_w3c) && !pieces.windows(2).any(is_only_ours) {
            return if has(|piece| *piece == Piece::Sign("::=")) { Self::W3c } else { Self::Own };
        }
        let has_operators = has(|piece| matches!(piece, Piece::Sign("(" | "*" | "+" | "?" | "-")));
        let has_terminator = text.trim_end().ends_with(';') || pieces.windows(2).any(is_terminator);
        if !starts_with_rule || has_terminator {
            Self::Own
        } else if is_bare {
            Self::Textbook
        } else if has_semicolon
            || pieces.windows(2).any(is_only_ours)
            || has(has_character_code)
            || has(is_doubtful) && (has_operators || text.contains(';'))
        {
            Self::Own
        } else if has_operators {
            Self::W3c
        } else {
            Self::Textbook
        }
    }
}

fn is_only_w3c(piece: &Piece) -> bool {
    match piece {
        Piece::Class(inside) => {
            !inside.starts_with(' ') && (inside.contains(['-', '^', '#']) || !inside.contains(' '))
        }
        _ => matches!(piece, Piece::Character(_) | Piece::Terminals | Piece::Pass),
    }
}

/// A `;` straight after an item.
fn is_terminator(pair: &[(Piece, Span)]) -> bool {
    pair[1].0 == Piece::Sign(";") && pair[0].1.end == pair[1].1.start
}

/// A terminator, a regex, an attribute, a caseless literal or a range.
fn is_only_ours(pair: &[(Piece, Span)]) -> bool {
    is_terminator(pair)
        || pair[0].1.end == pair[1].1.start
            && matches!(
                (&pair[0].0, &pair[1].0),
                (Piece::Name("r"), Piece::Quoted(_) | Piece::Sign("#"))
                    | (Piece::Sign("#"), _)
                    | (Piece::Quoted(_), Piece::Name("i") | Piece::Sign("."))
                    | (Piece::Sign("!" | "$" | "&"), _)
            )
}

/// Text with an escape that textbook BNF would take as it stands.
fn has_character_code(piece: &Piece) -> bool {
    let is_code = |rest: &str| {
        let digits = rest.strip_prefix("u{").or(rest.strip_prefix('x'));
        digits.is_some_and(|digits| digits.starts_with(|c: char| c.is_ascii_hexdigit()))
    };
    matches!(piece, Piece::Quoted(text) if text.split('\\').skip(1).any(is_code))
}

/// Text with an escape, which the W3C's EBNF would take as it stands.
fn is_doubtful(piece: &Piece) -> bool {
    match piece {
        Piece::Quoted(text) => text.contains('\\'),
        _ => matches!(piece, Piece::Fault(_)),
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Own => "Spinney's notation",
            Self::Textbook => "textbook BNF",
            Self::W3c => "the W3C's EBNF",
            Self::Iso => "ISO 14977 EBNF",
            Self::Nltk => "NLTK's notation",
            Self::Abnf => "ABNF",
            Self::Antlr => "ANTLR 4",
            Self::Rust => "`grammar!`",
        })
    }
}
