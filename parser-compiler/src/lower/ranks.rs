//! The rules of a lexer, for tokens that have a [rank](crate::surface::TokenDef::rank).

use super::state::{Heeds, Lowering};
use super::terms::Term;
use crate::automata::scanners::{Overlaps, any_of};
use spinney_compiled::{ByteSet, PatternKind};
use std::sync::Arc;

/// So many exceptions are tried one by one.
const FEW: usize = 8;

impl Lowering<'_> {
    pub(super) fn prefer_earlier(&mut self) {
        let (surface, settings, number) = (self.surface, self.settings(), self.lexicon.number);
        let grammar = &mut self.out.grammar;
        if surface
            .tokens_and_skips()
            .iter()
            .all(|token| token.lexicon != number || token.rank.is_none())
        {
            return;
        }
        let mut tokens = Vec::new();
        for &(term, _, id) in self.lexicon.variants.iter().filter(|it| it.1 == Heeds::All) {
            match (&self.terms.facts[term].term, &grammar[id].kind) {
                (Term::Token(token), _) => tokens.push((surface.tokens[*token].rank, id)),
                (_, PatternKind::Range(..)) => {}
                _ => tokens.push((None, id)),
            }
        }
        tokens.sort_unstable();
        let parts = match self.lexicon.gap.map(|gap| &grammar[gap].kind) {
            Some(PatternKind::Gap(parts, _)) => parts.clone(),
            _ => Vec::new(),
        };
        let skips = settings.skips.iter().map(|skip| skip.rank).zip(parts.iter().copied());

        // A `skip` that wins has already taken its text, so no token needs to heed one.
        let overlaps = Overlaps::new(grammar);
        let mut heeded = Vec::new();
        for (rank, id) in tokens.iter().copied().chain(skips) {
            let earlier = tokens.iter().take_while(|&&other| other < (rank, id)).map(|it| it.1);
            let except = Vec::from_iter(earlier.filter(|&other| overlaps.may_tie(other, id)));
            let all = tokens.iter().filter(|_| parts.contains(&id)).map(|it| it.1);
            heeded.push((
                id,
                except,
                Vec::from_iter(all.filter(|&other| overlaps.may_be_longer(id, other))),
            ));
        }
        for (id, except, rivals) in heeded {
            grammar.patterns[id.index()].except.extend(except);
            let all = Vec::from_iter(grammar[id].except.iter().map(|&other| &grammar[other]));
            let any_except = (all.len() > FEW).then(|| any_of(&all)).flatten();
            grammar.patterns[id.index()].any_except = any_except.map(Arc::new);
            grammar.patterns[id.index()].rivals.extend(rivals);
        }
        let contested = parts.iter().map(|&part| &grammar[part]).filter(|it| !it.stands_alone());
        let contested = contested.fold(ByteSet::default(), |all, part| all.or(part.first_bytes));
        if let Some(gap) = self.lexicon.gap
            && let PatternKind::Gap(_, blanks) = &mut grammar.patterns[gap.index()].kind
        {
            *blanks = blanks.and(ByteSet::matching(&|byte| !contested.contains(byte)));
        }
    }
}
