//! Options, repetitions, groups, guards and optional skipping as helper rules.

use super::terms::{Term, TermId};
use super::{Context, Draft, Lowering, MAX_SIZE, Meaning, Origin, Type};
use crate::cfg::{PatternId, RuleKind, Symbol};
use crate::surface::Span;

impl Lowering<'_> {
    pub(super) fn symbol(&mut self, term: TermId, context: Context) -> Symbol {
        if let Some(&symbol) = self.symbols.get(&(term, context)) {
            return symbol;
        }
        let symbol = self.new_symbol(term, context);
        self.symbols.insert((term, context), symbol);
        symbol
    }

    fn new_symbol(&mut self, term: TermId, context: Context) -> Symbol {
        let span = self.terms.facts[term].span;
        let drafts = match self.terms.facts[term].term.clone() {
            Term::Terminal(_) | Term::Token(_) => {
                return self.terminals.symbol(term, &self.terms, context.skipping, &mut self.out);
            }
            Term::Rule(definition, args) => {
                return self.call(term, definition, !args.is_empty(), context);
            }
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
            Term::Not(item) => match self.symbol(item, context) {
                Symbol::Terminal(terminal) => {
                    return self.guard(self.out.cfg[terminal].pattern, span);
                }
                Symbol::Rule(_) => vec![Draft::new([], Meaning::UNIT)],
            },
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

    fn guard(&mut self, pattern: PatternId, span: Span) -> Symbol {
        if let Some(&guard) = self.terminals.guards.get(&pattern) {
            return guard;
        }
        let name = format!("!{}", self.out.cfg[pattern].name);
        let guard = self.valueless(name, RuleKind::Guard(pattern), span, vec![Vec::new()]);
        self.terminals.guards.insert(pattern, guard);
        guard
    }

    /// `skip ::= gap | !gap`, which passes over skipped text in one way only.
    pub(super) fn skipper(&mut self, gap: PatternId) -> Symbol {
        if let Some(&skipper) = self.skippers.get(&gap) {
            return skipper;
        }
        let span = self.out.pattern_spans[gap.index()];
        let present = self.terminals.terminal(gap, None, &mut self.out);
        let absent = self.guard(gap, span);
        let skipper = self.valueless(
            "skip".to_owned(),
            RuleKind::Helper,
            span,
            vec![vec![present], vec![absent]],
        );
        self.skippers.insert(gap, skipper);
        skipper
    }

    fn valueless(
        &mut self,
        name: String,
        kind: RuleKind,
        span: Span,
        alternatives: Vec<Vec<Symbol>>,
    ) -> Symbol {
        let rule =
            self.declare_as(name, kind, false, Origin { span, definition: None, ty: Type::UNIT });
        let drafts = alternatives.into_iter().map(|symbols| Draft::new(symbols, Meaning::UNIT));
        let context = Context { skipping: false, muted: false, first: false, without: None };
        self.define(rule, context, drafts.collect());
        Symbol::Rule(rule)
    }
}
