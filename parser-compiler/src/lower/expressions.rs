//! Options, repetitions and groups as helper rules.

use super::lowered::Meaning;
use super::state::{Context, Draft, Lowering, MAX_SIZE};
use super::terms::{Term, TermId};
use spinney_compiled::{RuleKind, Symbol};

impl Lowering<'_> {
    pub(super) fn symbol(&mut self, term: TermId, context: Context) -> Symbol {
        if let Some(&symbol) = self.symbols.get(&(term, context)) {
            return symbol;
        }
        let symbol = self.in_lexicon(context.lexicon, |this| {
            this.entrance(term, context).unwrap_or_else(|| this.new_symbol(term, context))
        });
        self.symbols.insert((term, context), symbol);
        symbol
    }

    fn new_symbol(&mut self, term: TermId, context: Context) -> Symbol {
        let span = self.terms.facts[term].span;
        let drafts = match self.terms.facts[term].term.clone() {
            Term::Terminal(_) | Term::Token(_) => {
                let pattern = self.pattern(term, context);
                return self.terminal(pattern, self.lexicon.gap.filter(|_| context.skipping));
            }
            Term::Rule(..) | Term::Tight(..) => match self.call(term, context) {
                Some(symbol) => return symbol,
                None => Vec::new(),
            },
            Term::Group(alternatives) => (alternatives.iter())
                .filter_map(|(items, picks)| {
                    let (terms, slots) = self.without_empties(items);
                    let picks = picks.iter().filter_map(|&pick| slots[pick]).collect();
                    Some(Draft::new(self.sequence(&terms, context)?, Meaning::Pick(picks)))
                })
                .collect(),
            Term::Covered(item) => {
                let symbols = self.sequence(&[item], Context { muted: true, ..context });
                let draft = symbols.map(|symbols| Draft::new(symbols, Meaning::Covered));
                return self.helper(term, RuleKind::Covered, context, Vec::from_iter(draft));
            }
            // The remaining forms are never just one terminal, so a ban does not reach them.
            _ if context.without.is_some() => {
                return self.symbol(term, Context { without: None, ..context });
            }
            Term::Missing(_) => Vec::new(),
            Term::Empty => vec![Draft::new([], Meaning::UNIT)],
            Term::Optional(item) => vec![
                Draft::new([self.symbol(item, context)], Meaning::Present),
                Draft::new([], Meaning::Absent),
            ],
            Term::Repeat { item, separator, allow_empty: true } => {
                let list =
                    self.terms.intern(Term::Repeat { item, separator, allow_empty: false }, span);
                let drafts = vec![
                    Draft::new([self.symbol(list, context)], Meaning::Pick(vec![0])),
                    Draft::new([], Meaning::EmptyList),
                ];
                let kind = if separator.is_some() { RuleKind::Helper } else { RuleKind::Star };
                return self.helper(term, kind, context, drafts);
            }
            Term::Repeat { item, separator, allow_empty: false } => {
                return self.list(term, item, separator, context);
            }
            Term::Counted { item, min, max } => self.counted(term, item, min, max, context),
            Term::Guard(item, wanted) => {
                let item = self.symbol(item, Context { muted: true, first: false, ..context });
                return self.guard(item, wanted, span);
            }
            Term::Except(item, other) => return self.except(term, item, other, context),
            Term::Foreign { grammar, entry } => vec![self.foreign(grammar, entry, context)],
        };
        self.helper(term, RuleKind::Helper, context, drafts)
    }

    /// Left-recursive, so that neither an LR stack nor a chart grows faster than the list.
    fn list(
        &mut self,
        term: TermId,
        item: TermId,
        separator: Option<TermId>,
        context: Context,
    ) -> Symbol {
        let item = self.symbol(item, context);
        let separator = separator.map(|separator| self.symbol(separator, context));
        let list = self.declare(term, RuleKind::List, context);
        let longer: Vec<_> =
            [Symbol::Rule(list)].into_iter().chain(separator).chain([item]).collect();
        let drafts =
            vec![Draft::new([item], Meaning::FirstItem), Draft::new(longer, Meaning::NextItem)];
        self.define(list, context, drafts);
        Symbol::Rule(list)
    }

    fn counted(
        &mut self,
        term: TermId,
        item: TermId,
        min: u32,
        max: Option<u32>,
        context: Context,
    ) -> Vec<Draft> {
        let span = self.terms.facts[term].span;
        if self.size + max.unwrap_or(min).max(min) as usize > MAX_SIZE {
            self.overflow.get_or_insert(span);
            return Vec::new();
        }
        if max == Some(0) {
            return vec![Draft::new([], Meaning::UNIT)];
        }
        let one = self.symbol(item, context);
        let rest = match max {
            None => {
                let star = Term::Repeat { item, separator: None, allow_empty: true };
                let star = self.terms.intern(star, span);
                Some(self.symbol(star, context))
            }
            Some(max) => (min..max).fold(None, |fewer, _| {
                let more: Vec<_> = [one].into_iter().chain(fewer).collect();
                let drafts = vec![Draft::new(more, Meaning::UNIT), Draft::new([], Meaning::UNIT)];
                Some(self.helper(term, RuleKind::Helper, context, drafts))
            }),
        };
        let symbols: Vec<_> = std::iter::repeat_n(one, min as usize).chain(rest).collect();
        vec![Draft::new(symbols, Meaning::UNIT)]
    }
}
