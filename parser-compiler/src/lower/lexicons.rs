//! The rules of a file that a grammar uses, which keep that file's `skip`, keywords and longest
//! match. A rule of the grammar's own takes those of its caller.

use super::lowered::Meaning;
use super::state::{Context, Draft, Lowering, Place};
use super::terms::{Term, TermId};
use crate::surface::Lexicon;
use spinney_compiled::{RuleKind, Symbol};

impl<'a> Lowering<'a> {
    /// What the source says of the lexicon in use.
    pub(super) fn settings(&self) -> &'a Lexicon {
        &self.surface.lexicons[self.lexicon.number]
    }

    pub(super) fn in_lexicon<T>(&mut self, number: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.lexicon.number;
        self.switch_to(number);
        let result = work(self);
        self.switch_to(outer);
        result
    }

    pub(super) fn in_each_lexicon(&mut self, work: fn(&mut Self)) {
        (0..self.parked.len()).for_each(|number| self.in_lexicon(number, work));
    }

    fn switch_to(&mut self, number: usize) {
        let own = self.lexicon.number;
        if own != number {
            std::mem::swap(&mut self.lexicon, &mut self.parked[own]);
            std::mem::swap(&mut self.lexicon, &mut self.parked[number]);
        }
    }

    /// Whether a rule that nothing uses has actions to check, or terminals that others heed.
    pub(super) fn matters_unused(&self, rule: usize) -> bool {
        let number = self.surface.rules[rule].lexicon;
        number == 0
            || self.surface.lexicons[number].longest_match
            || self.surface.tokens.iter().any(|token| token.word && token.lexicon == number)
    }

    /// If `term` leads into a file: a rule whose value is the text that it covers there.
    pub(super) fn entrance(&mut self, term: TermId, outer: Context) -> Option<Symbol> {
        let (lexicon, has_value) = match self.terms.facts[term].term {
            Term::Rule(rule, _) => (self.surface.rules[rule].lexicon, !outer.muted),
            Term::Token(token) => (self.surface.tokens[token].lexicon, false),
            _ => return None,
        };
        let crosses = lexicon != outer.lexicon && outer.place != Place::Token;
        if lexicon == 0 || !crosses && !has_value {
            return None;
        }
        let (mut inner, mut symbols) =
            (Context { muted: true, without: None, ..outer }, Vec::new());
        if crosses {
            inner = Context { lexicon, skipping: true, ..inner };
            let gap = self.in_lexicon(lexicon, |this| this.lexicon.gap);
            symbols.extend(gap.map(|gap| self.skipper(gap)));
        }
        symbols.push(self.symbol(term, inner));
        let gap = self.lexicon.gap.filter(|_| crosses && outer.skipping);
        symbols.extend(gap.map(|gap| self.skipper(gap)));
        Some(self.helper(
            term,
            RuleKind::Covered,
            outer,
            vec![Draft::new(symbols, Meaning::Covered)],
        ))
    }
}
