//! Tells each pattern which others it gives way to, once all of them are known.

use super::state::{Heeds, Lowering};
use super::terms::Term;
use crate::automata::scanners::{Overlaps, continuation};
use crate::surface::TerminalExpr;
use spinney_compiled::{Pattern, PatternId, PatternKind};

/// More element patterns than this are not compared, and so all count as in conflict.
const MAX_ELEMENTS: usize = 2000;

impl Lowering<'_> {
    pub(super) fn finish_patterns(&mut self) {
        let openers = self.openers_of_nested_skips();
        for id in self.out.grammar.pattern_ids() {
            self.scanners.finish(&mut self.out.grammar, id);
        }
        self.reserve_keywords();
        if self.settings().longest_match {
            self.prefer_longer();
            self.prefer_earlier();
        }
        // What opens a comment that is never closed must not be read as something else.
        let patterns = &mut self.out.grammar.patterns;
        for &(_, heeds, id) in &self.lexicon.variants {
            for &opener in openers.iter().filter(|_| heeds == Heeds::All) {
                if !patterns[id.index()]
                    .first_bytes
                    .and(patterns[opener.index()].first_bytes)
                    .is_empty()
                {
                    patterns[id.index()].keywords.push(opener);
                }
            }
        }
        if self.lexicon.number == 0 {
            self.compare_elements();
            self.lay_out();
        }
    }

    fn openers_of_nested_skips(&mut self) -> Vec<PatternId> {
        let Some(gap) = self.lexicon.gap else { return Vec::new() };
        let PatternKind::Gap(parts, _) = self.out.grammar[gap].kind.clone() else {
            return Vec::new();
        };
        let opener = |part: PatternId| {
            let PatternKind::Nested(open, _) = &self.out.grammar[part].kind else { return None };
            let name = format!("{:?}", String::from_utf8_lossy(open));
            let pattern = Pattern::new(name, PatternKind::Literal(open.clone()));
            Some(self.add_pattern(pattern, self.out.pattern_spans[part.index()]))
        };
        parts.into_iter().filter_map(opener).collect()
    }

    fn reserve_keywords(&mut self) {
        let variants = self.lexicon.variants.clone();
        for &(term, _, id) in variants.iter().filter(|variant| variant.1 == Heeds::All) {
            for (place, spelling) in self.lexicon.keywords.get(&term).cloned().unwrap_or_default() {
                let (word_term, word) = self.lexicon.words[place];
                let rival = continuation(&self.out.grammar[word], &self.out.grammar[id], &spelling);
                let rival = rival.map_or(word, |rival| {
                    self.add_pattern(rival, self.out.pattern_spans[id.index()])
                });
                let patterns = &mut self.out.grammar.patterns;
                patterns[id.index()].rivals.push(rival);
                let is_whole = patterns[id.index()].except.is_empty();
                for &(other, heeds, word) in &variants {
                    if other == word_term && heeds != Heeds::Nothing && is_whole {
                        patterns[word.index()].keywords.push(id);
                    }
                }
            }
        }
    }

    fn prefer_longer(&mut self) {
        let patterns = &self.out.grammar.patterns;
        let takes_part = |id: &PatternId| {
            !matches!(patterns[id.index()].kind, PatternKind::Range(..) | PatternKind::Byte(_))
        };
        let mut contenders =
            Vec::from_iter(self.lexicon.contenders.iter().copied().filter(takes_part));
        contenders.sort_unstable();
        contenders.dedup();
        let overlaps = Overlaps::new(&self.out.grammar);
        let mut found = Vec::new();
        for &(term, heeds, id) in &self.lexicon.variants {
            let own = self.lexicon.patterns.get(&(term, heeds));
            for &other in contenders.iter().filter(|_| heeds == Heeds::All && takes_part(&id)) {
                if Some(&other) != own
                    && !patterns[id.index()].rivals.contains(&other)
                    && overlaps.may_be_longer(id, other)
                {
                    found.push((id, other));
                }
            }
        }
        for (id, rival) in found {
            self.out.grammar.patterns[id.index()].rivals.push(rival);
        }
    }

    fn compare_elements(&mut self) {
        let mut shapes = Vec::new();
        for &(term, _, id) in &self.lexicon.variants {
            if let Term::Terminal(TerminalExpr::Element { shape, .. }) =
                &self.terms.facts[term].term
            {
                shapes.push((id, shape));
            }
        }
        for &(id, shape) in shapes.iter().filter(|_| shapes.len() <= MAX_ELEMENTS) {
            if let PatternKind::Element(others) = &mut self.out.grammar.patterns[id.index()].kind {
                others.extend(
                    shapes.iter().filter(|it| it.0 != id && it.1.overlaps(shape)).map(|it| it.0),
                );
            }
        }
    }
}
