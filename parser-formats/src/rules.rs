//! What the readers share to build a surface grammar.

use rustc_hash::FxHashMap;
use spinney_compiler::surface::{
    Alternative, Expr, ExprKind, Item, Level, Parsed, RuleDef, Span, TerminalExpr, Text,
};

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
            rules.push(RuleDef {
                name: Text { text: name.to_owned(), span },
                public: rules.is_empty(),
                levels: vec![Level::default()],
                ..RuleDef::default()
            });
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
