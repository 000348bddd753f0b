//! HTTP's `min#max element` (RFC 9110, section 5.6.1).

use crate::rules::{literal, regex, repeated};
use spinney_compiler::surface::{Expr, ExprKind, Span};

/// How much deeper than a list its element stands.
pub const LIST_DEPTH: usize = 7;

/// The list as a recipient must read it: empty elements may stand anywhere, and do not count.
/// Unlike the RFC's own expansion, this has one tree for each list.
pub fn list(element: Expr, min: u32, max: Option<u32>, span: Span) -> ExprKind {
    let expr = |kind| Expr { kind, span };
    let sequence = |items| expr(ExprKind::Group(vec![items]));
    let any_of = |class: &str, name: &str| {
        expr(repeated(expr(regex(class.to_owned(), Some(name.to_owned()))), true))
    };
    let commas = || {
        sequence(vec![
            any_of(r"[ \t]", "WSP"),
            expr(literal(",")),
            any_of(r"[ \t,]", "WSP or \",\""),
        ])
    };
    let padding = || expr(ExprKind::Optional(Box::new(commas())));
    let elements = match (min, max) {
        (_, Some(0)) => return padding().kind,
        (0 | 1, None) => ExprKind::Repeat {
            item: Box::new(element),
            separator: Some(Box::new(commas())),
            allow_empty: false,
        },
        _ => {
            let item = Box::new(sequence(vec![commas(), element.clone()]));
            let more =
                ExprKind::Counted { item, min: min.saturating_sub(1), max: max.map(|max| max - 1) };
            sequence(vec![element, expr(more)]).kind
        }
    };
    let mut alternatives = vec![vec![padding(), expr(elements), padding()]];
    alternatives.extend((min == 0).then(|| vec![padding()]));
    ExprKind::Group(alternatives)
}
