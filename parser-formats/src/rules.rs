//! What the readers share to build a surface grammar.

use rustc_hash::FxHashMap;
use spinney_compiler::surface::{
    Alternative, Expr, ExprKind, Item, Level, Parsed, RuleDef, Span, TerminalExpr, Text, TokenDef,
};

/// A regex that matches nothing.
pub const NO_CHARACTER: &str = r"[^\s\S]";

/// A grammar whose rules gather their alternatives from several definitions. The first starts.
#[derive(Default)]
pub struct Rules {
    pub parsed: Parsed,
    pub places: FxHashMap<String, usize>,
}

impl Rules {
    /// The alternatives so far of the rule filed under `key`, which is added if it is new.
    pub fn alternatives(&mut self, key: &str, name: &str, span: Span) -> &mut Vec<Alternative> {
        let rules = &mut self.parsed.surface.rules;
        let place = self.places.get(key).copied().unwrap_or_else(|| {
            self.places.insert(key.to_owned(), rules.len());
            let name = Text { text: name.to_owned(), span };
            rules.push(RuleDef { public: rules.is_empty(), ..rule(name, Vec::new()) });
            rules.len() - 1
        });
        &mut rules[place].levels[0].alternatives
    }
}

/// An alternative of `exprs`, which stands at `place` if there is none.
pub fn alternative(exprs: Vec<Expr>, place: Span) -> Alternative {
    let ends = exprs.first().zip(exprs.last());
    let span =
        ends.map_or(place, |(first, last)| Span { start: first.span.start, end: last.span.end });
    let items = exprs.into_iter().map(|expr| Item { binding: None, expr }).collect();
    Alternative { items, span, ..Alternative::default() }
}

pub fn literal(text: &str) -> ExprKind {
    match text {
        "" => ExprKind::Empty,
        _ => ExprKind::Terminal(TerminalExpr::Literal(text.to_owned())),
    }
}

pub fn regex(source: String, spelling: Option<String>) -> ExprKind {
    ExprKind::Terminal(TerminalExpr::Regex { source, spelling })
}

/// What no input matches.
pub fn nothing() -> ExprKind {
    ExprKind::Group(Vec::new())
}

/// `item*` or `item+`.
pub fn repeated(item: Expr, allow_empty: bool) -> ExprKind {
    ExprKind::Repeat { item: Box::new(item), separator: None, allow_empty }
}

/// `skip r"\s+";`
pub fn white_space(span: Span) -> TokenDef {
    TokenDef::skip(Expr { kind: regex(r"\s+".to_owned(), None), span })
}

/// The characters from `low` to `high`, if there are any: text holds no surrogates.
pub fn characters(low: u32, high: u32) -> Option<(char, char)> {
    let surrogates = 0xd800..=0xdfff;
    let low = char::from_u32(if surrogates.contains(&low) { 0xe000 } else { low })?;
    let high = if surrogates.contains(&high) { 0xd7ff } else { high };
    let high = char::from_u32(high).unwrap_or(char::MAX);
    (low <= high).then_some((low, high))
}

/// The same as a part of a regex's class.
pub fn class_range(low: u32, high: u32) -> String {
    match characters(low, high) {
        None => String::new(),
        Some((low, high)) if low == high => escaped(low),
        Some((low, high)) => format!("{}-{}", escaped(low), escaped(high)),
    }
}

/// A character as a regex spells it, in printable ASCII.
pub fn escaped(c: char) -> String {
    match c {
        '\t' | '\n' | '\r' => c.escape_default().to_string(),
        ' '..='~' => regex_syntax::escape(c.encode_utf8(&mut [0; 4])),
        _ => format!("\\x{{{:X}}}", u32::from(c)),
    }
}

/// A rule of `alternatives`, without precedence.
pub fn rule(name: Text, alternatives: Vec<Vec<Expr>>) -> RuleDef {
    let alternatives =
        alternatives.into_iter().map(|exprs| alternative(exprs, name.span)).collect();
    let levels = vec![Level { associativity: None, alternatives }];
    RuleDef { name, levels, ..RuleDef::default() }
}

/// A rule that only tokens use. Unlike a token, it may end wherever it derives the text so far.
pub fn token_part(name: Text, alternatives: Vec<Vec<Expr>>) -> RuleDef {
    RuleDef { unlabelled: true, skipping: Some(false), ..rule(name, alternatives) }
}
