//! Says in our notation what the ranks of a lexer's rules say.

use crate::rules::{literal, rule};
use rustc_hash::{FxHashMap, FxHashSet};
use spinney_compiled::{CompiledGrammar, Matching, Pattern, PatternId, PatternKind};
use spinney_compiler::surface::{Expr, ExprKind, Span, Surface, TerminalExpr, Text};

/// A token that loses ties becomes a rule, `NAME ::= NAME_TOKEN - (EARLIER | …)`. A `skip` that can
/// lose to tokens gets `!` before it, which is wrong only where such a token is the shorter.
pub fn spell_out_ranks(surface: &mut Surface, grammar: &CompiledGrammar) {
    let ranked = FxHashSet::from_iter(
        surface.tokens.iter().filter(|it| it.rank.is_some()).map(|it| it.name.text.clone()),
    );
    let losers =
        grammar.patterns.iter().filter(|it| ranked.contains(&it.name) && !it.except.is_empty());
    let losers: FxHashMap<&str, &Pattern> = losers.map(|it| (&*it.name, it)).collect();
    // No reader's names have a space, and writing makes it `_`.
    let token_name = |name: &str| {
        if losers.contains_key(name) { format!("{name} TOKEN") } else { name.to_owned() }
    };
    let item = |id: &PatternId| match &grammar[*id] {
        Pattern { name, .. } if ranked.contains(name) => {
            ExprKind::Name(token_name(name), Vec::new())
        }
        Pattern { kind: PatternKind::Caseless(text), .. } => {
            ExprKind::Terminal(TerminalExpr::Caseless(text.clone()))
        }
        pattern => literal(&String::from_utf8_lossy(pattern.literal().unwrap_or_default())),
    };
    let any_of = |ids: &[PatternId], span| {
        let kind =
            ExprKind::Group(ids.iter().map(|id| vec![Expr { kind: item(id), span }]).collect());
        Box::new(Expr { kind, span })
    };
    let mut heeded = Vec::new();
    for token in &mut surface.tokens {
        token.label.take_if(|_| token.rank.is_some());
        let Some(pattern) = losers.get(&*token.name.text) else { continue };
        let (name, span) = (token.name.clone(), token.name.span);
        token.name.text = token_name(&name.text);
        let own =
            Box::new(Expr { kind: ExprKind::Name(token.name.text.clone(), Vec::new()), span });
        let kind = ExprKind::Except(own, any_of(&pattern.except, span));
        surface.rules.push(rule(name, vec![vec![Expr { kind, span }]]));
        heeded.extend(&pattern.except);
    }
    let parts = grammar.patterns.iter().find_map(|pattern| match &pattern.kind {
        PatternKind::Gap(parts, _) => Some(parts),
        _ => None,
    });
    for (skip, &part) in surface.lexicons[0].skips.iter_mut().zip(parts.into_iter().flatten()) {
        let (mut winners, span) = (grammar[part].heeded(), skip.body.span);
        winners.sort_unstable();
        winners.dedup();
        // Without a table, all tokens that start alike were listed, so their examples must tell.
        let is_tried = |&winner: &PatternId| {
            Matching::new(grammar, &grammar[winner].example[..]).own_match(part, 0).is_some()
        };
        winners.retain(|winner| grammar[part].dfa().is_some() || is_tried(winner));
        if skip.rank.is_some() && !winners.is_empty() {
            let guard = Expr { kind: ExprKind::Guard(any_of(&winners, span), false), span };
            skip.body.kind = ExprKind::Group(vec![vec![guard, skip.body.clone()]]);
            heeded.extend(winners);
        }
    }
    // A token that stands only after `-` or `!` would take no part in `longest_match`.
    let read = FxHashSet::from_iter(
        grammar
            .productions
            .iter()
            .flat_map(|it| &it.symbols)
            .filter_map(|it| Some(grammar[it.terminal()?].pattern)),
    );
    heeded.retain(|id| !read.contains(id));
    heeded.sort_unstable();
    heeded.dedup();
    if !heeded.is_empty() {
        let span = Span { start: usize::MAX, end: usize::MAX };
        let name = Text { text: "other tokens".to_owned(), span };
        surface.rules.push(rule(name, vec![vec![*any_of(&heeded, span)]]));
    }
}
