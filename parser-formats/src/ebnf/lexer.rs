//! EBNF's text as pieces, without comments, production numbers and constraint notes.

use super::classes::code_point;
use spinney_compiler::notation::characters::{Cursor, is_line_end, is_space};
use spinney_compiler::surface::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standard {
    W3c,
    Iso,
}

impl Standard {
    /// The first rule's `::=` or `=` decides.
    pub fn of(text: &str) -> Self {
        let mut cursor = Cursor::new(text);
        loop {
            for standard in [Self::Iso, Self::W3c] {
                drop(skip_trivia(&mut cursor, standard));
            }
            if cursor.rest().starts_with("(*") {
                continue;
            } else if cursor.eat("=") {
                return Self::Iso;
            } else if cursor.eat("::=") || cursor.bump().is_none() {
                return Self::W3c;
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Piece<'a> {
    Name(&'a str),
    Quoted(&'a str),
    /// `#x20`
    Character(u32),
    /// The inside of `[a-z]`.
    Class(&'a str),
    /// ISO's `? … ?`
    Special,
    Number(&'a str),
    /// ISO's other spellings, such as `(/` for `[`, are given as the usual one.
    Sign(&'a str),
    /// `@terminals` or `<?TOKENS?>`
    Terminals,
    /// `@pass`
    Pass,
    Fault(Diagnostic),
}

const ISO_SIGNS: [(&str, &str); 7] =
    [("(/", "["), ("/)", "]"), ("(:", "{"), (":)", "}"), ("/", "|"), ("!", "|"), (".", ";")];

pub fn pieces(text: &str, standard: Standard) -> Vec<(Piece<'_>, Span)> {
    let (mut cursor, mut pieces) = (Cursor::new(text), Vec::new());
    loop {
        if let Err(error) = skip_trivia(&mut cursor, standard) {
            pieces.push((Piece::Fault(error.clone()), error.span));
        }
        let (start, Some(first)) = (cursor.at, cursor.peek()) else { return pieces };
        let piece = piece(&mut cursor, first, standard).unwrap_or_else(Piece::Fault);
        if piece == Piece::Sign("::=")
            && let [.., (Piece::Class(number), span), (Piece::Name(_), _)] = pieces[..]
            && is_production_number(number, &text[..span.start])
        {
            pieces.remove(pieces.len() - 2);
        }
        if !matches!(piece, Piece::Class(inside) if is_constraint_note(inside)) {
            pieces.push((piece, cursor.span_from(start)));
        }
    }
}

/// `[12]` or `[4a]`, at the start of a line.
fn is_production_number(inside: &str, before: &str) -> bool {
    inside.starts_with(|c: char| c.is_ascii_digit())
        && inside.chars().all(|c| c.is_ascii_alphanumeric() || c == '.')
        && before.chars().rev().take_while(|&c| !is_line_end(c)).all(is_space)
}

/// `[WFC: …]`, `[VC: …]` or `[NSC: …]`
fn is_constraint_note(inside: &str) -> bool {
    let kind = inside.split_once(':').map_or("", |(kind, _)| kind.trim());
    ["wfc", "vc", "nsc"].iter().any(|known| kind.eq_ignore_ascii_case(known))
}

fn skip_trivia(cursor: &mut Cursor, standard: Standard) -> Result<(), Diagnostic> {
    let is_iso = standard == Standard::Iso;
    let marks = if is_iso { ["(*", "*)"] } else { ["/*", "*/"] };
    loop {
        cursor.take_while(is_space);
        let rest = cursor.rest();
        let is_hash = rest.starts_with('#') && code_point(&mut { *cursor }).is_none();
        let is_attribute = rest.starts_with("#[") || rest.starts_with("#![");
        if !is_iso && (rest.starts_with("//") || is_hash && !is_attribute) {
            cursor.skip_line();
        } else if !cursor.eat_comment(marks, is_iso)? {
            return Ok(());
        }
    }
}

fn piece<'a>(
    cursor: &mut Cursor<'a>,
    first: char,
    standard: Standard,
) -> Result<Piece<'a>, Diagnostic> {
    let (start, is_iso) = (cursor.at, standard == Standard::Iso);
    if let Some(error) = cursor.curly_quoted() {
        return Err(error);
    }
    if is_iso && let Some((_, usual)) = ISO_SIGNS.iter().find(|sign| cursor.eat(sign.0)) {
        return Ok(Piece::Sign(usual));
    }
    Ok(match first {
        '"' | '\'' => Piece::Quoted(cursor.enclosed(first)?),
        '?' if is_iso => cursor.enclosed('?').map(|_| Piece::Special)?,
        '[' if !is_iso => Piece::Class(cursor.enclosed(']')?),
        '#' if !is_iso && let Some(value) = code_point(cursor) => Piece::Character(value),
        '0'..='9' => Piece::Number(cursor.take_while(|c| c.is_ascii_digit())),
        _ if first.is_alphabetic() || first == '_' => Piece::Name(name(cursor)),
        _ if cursor.eat("@terminals") || cursor.eat("<?TOKENS?>") => Piece::Terminals,
        _ if cursor.eat("@pass") => Piece::Pass,
        _ => {
            if !cursor.eat("::=") {
                cursor.bump();
            }
            Piece::Sign(&cursor.text[start..cursor.at])
        }
    })
}

/// A `-` between two letters or digits is a part of the name.
fn name<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let (start, is_letter) = (cursor.at, |c: char| c.is_alphanumeric() || c == '_');
    cursor.take_while(is_letter);
    while cursor.rest().strip_prefix('-').is_some_and(|rest| rest.starts_with(is_letter)) {
        cursor.bump();
        cursor.take_while(is_letter);
    }
    &cursor.text[start..cursor.at]
}
