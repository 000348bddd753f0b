//! `!x`, `&x` and `x - y`, and the skipping that is made of a guard.

use super::lowered::Meaning;
use super::state::{Context, Draft, Lowering, Place};
use super::terms::{Term, TermId};
use crate::surface::{Span, TerminalExpr};
use spinney_compiled::{Bits, Condition, Guard, GuardId, PatternId, RuleKind, Symbol};

impl Lowering<'_> {
    pub(super) fn guard(&mut self, item: Symbol, wanted: bool, span: Span) -> Symbol {
        let grammar = &mut self.out.grammar;
        let key = match item {
            Symbol::Terminal(terminal) => Ok(grammar[terminal].pattern),
            Symbol::Rule(rule) => Err(rule),
        };
        if let Some(&guard) = self.guards.get(&(key, wanted)) {
            return guard;
        }
        let name = format!("{}{}", if wanted { '&' } else { '!' }, grammar.name_of(item));
        let kind = RuleKind::Guard(GuardId::new(grammar.guards.len()));
        grammar.guards.push(Guard { item, wanted, any_of: None, barred: Bits::default() });
        let rule = self.declare_valueless(name, kind, span);
        self.guards.insert((key, wanted), Symbol::Rule(rule));
        self.define_valueless(rule, vec![Vec::new()])
    }

    /// `skip ::= gap | !gap`, which passes over skipped text in one way only.
    pub(super) fn skipper(&mut self, gap: PatternId) -> Symbol {
        if let Some(&skipper) = self.skippers.get(&gap) {
            return skipper;
        }
        let (span, present) = (self.out.pattern_spans[gap.index()], self.terminal(gap, None));
        let absent = self.guard(present, false, span);
        let rule = self.declare_valueless("skip".to_owned(), RuleKind::Helper, span);
        self.skippers.insert(gap, Symbol::Rule(rule));
        self.define_valueless(rule, vec![vec![present], vec![absent]])
    }

    pub(super) fn except(
        &mut self,
        term: TermId,
        item: TermId,
        other: TermId,
        context: Context,
    ) -> Symbol {
        if let Some((base, others)) = self.exception_of_terminals(term) {
            let pattern = self.pattern_with_exceptions((term, base), &others, context);
            return self.terminal(pattern, self.lexicon.gap.filter(|_| context.skipping));
        }
        let own = self.symbol(item, context);
        let place = if context.place == Place::Token { Place::Token } else { Place::Exception };
        let other = self.symbol(other, Context { muted: true, first: false, place, ..context });
        let rule = self.declare(term, RuleKind::Helper, context);
        self.out.grammar.rules[rule.index()].condition = Some(Condition::Except(other));
        self.define(rule, context, vec![Draft::new([own], Meaning::Pick(vec![0]))]);
        Symbol::Rule(rule)
    }

    /// If `term` takes terminals from a terminal: that one and those. It is then a terminal itself,
    /// which lets lookahead tell it from them.
    fn exception_of_terminals(&mut self, mut term: TermId) -> Option<(TermId, Vec<TermId>)> {
        let mut others = Vec::new();
        while let Term::Except(item, other) = self.terms.facts[term].term {
            others.push(other);
            term = item;
        }
        let (others, rules, is_all) = self.single_terminals(others);
        let is_plain = |term: TermId, may_be_word: bool| match self.terms.facts[term].term {
            Term::Terminal(TerminalExpr::Layout(_)) => false,
            Term::Terminal(_) => true,
            Term::Token(token) => may_be_word || !self.surface.tokens[token].word,
            _ => false,
        };
        let suits =
            is_all && is_plain(term, true) && others.iter().all(|&other| is_plain(other, false));
        (suits && self.surface.input.is_scanned()).then(|| {
            for rule in rules {
                self.reached.insert(rule);
            }
            (term, others)
        })
    }
}
