//! Sentences made to show ambiguity that lies too deep for a search by length.
//!
//! Most ambiguity comes of two alternatives that can nest in two ways, as two operators can, or
//! `if` with and without `else`. So each alternative is put into each place of each other, with
//! at most one of its optional parts. All else, around them and within them, is made as short as
//! it can be.

use rustc_hash::{FxHashMap, FxHashSet};
use spinney_compiled::{
    Bits, CompiledGrammar, InputKind, Matching, ProductionId, RuleId, Symbol, TerminalId,
};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const MAX_TERMINALS: u64 = 200;

/// A symbol's place in an alternative.
type Slot = (ProductionId, usize);

/// An alternative, and those that replace one of its symbols, one after the other.
type Nesting = (ProductionId, Vec<(usize, ProductionId)>);

/// The means to make sentences of one start rule.
pub struct Sentences<'a> {
    grammar: &'a CompiledGrammar,
    shortest: Vec<Option<(u64, ProductionId)>>,
    /// For each rule that the start reaches, the fewest terminals around it, and where it then
    /// stands.
    contexts: Vec<Option<(u64, Option<Slot>)>>,
}

impl<'a> Sentences<'a> {
    /// For the sentences of `start`.
    pub fn new(grammar: &'a CompiledGrammar, start: RuleId) -> Self {
        let (shortest, contexts) =
            (grammar.shortest_productions(), vec![None; grammar.rules.len()]);
        let mut this = Self { grammar, shortest, contexts };
        let mut slots = vec![(start, None)];
        let mut nearest = BinaryHeap::from([Reverse((0u64, 0))]);
        while let Some(Reverse((around, place))) = nearest.pop() {
            let (rule, slot) = slots[place];
            if around > MAX_TERMINALS || this.contexts[rule.index()].is_some() {
                continue;
            }
            this.contexts[rule.index()] = Some((around, slot));
            for production in grammar.usable_productions(rule) {
                let whole = around + this.length(&grammar[production].symbols);
                for (place, child) in this.children(production) {
                    nearest
                        .push(Reverse((whole - this.length(&[Symbol::Rule(child)]), slots.len())));
                    slots.push((child, Some((production, place))));
                }
            }
        }
        this
    }

    /// About `limit` sentences, the shortest first: one for each of the `outer` alternatives, and
    /// those with one of the `inner` ones within it. One may come more than once.
    pub fn nested(
        &self,
        outer: &Bits,
        inner: &Bits,
        limit: usize,
    ) -> impl Iterator<Item = Vec<TerminalId>> {
        let nestings = self.nestings(outer, inner, limit);
        let lengths = nestings.iter().map(|nesting| nesting.0 as usize);
        let mut order =
            Vec::from_iter(lengths.zip(0..).filter(|it| it.0 <= MAX_TERMINALS as usize));
        order.sort_unstable();
        order.into_iter().map(move |(_, place): (usize, usize)| self.terminals(&nestings[place].1))
    }

    /// Each with the length of its sentence.
    fn nestings(&self, outer: &Bits, wanted: &Bits, limit: usize) -> Vec<(u64, Nesting)> {
        let grammar = self.grammar;
        let alone = outer.intersection(&grammar.analysis.usable);
        let alone = alone.iter().map(ProductionId::new).filter_map(|outer| {
            let (around, _) = self.contexts[grammar[outer].rule.index()]?;
            Some((around + self.length(&grammar[outer].symbols), (outer, Vec::new())))
        });
        let (mut nestings, mut next) = (Vec::from_iter(alone), 0);
        let mut alternatives = FxHashMap::default();
        while next < nestings.len() && nestings.len() < limit {
            let (length, (outer, inner)) = nestings[next].clone();
            next += 1;
            let (offset, last) = inner.last().copied().unwrap_or((0, outer));
            for (place, child) in self.children(last) {
                let shortest = self.length(&[Symbol::Rule(child)]);
                let is_open = inner.is_empty() || inner.len() == 1 && shortest == 0;
                if !is_open || grammar[last].symbols.len() == 1 {
                    continue;
                }
                for &alternative in
                    &*alternatives.entry(child).or_insert_with(|| self.alternatives(child))
                {
                    if shortest == 0 || wanted.contains(alternative.index()) {
                        let length = length - shortest + self.length(&grammar[alternative].symbols);
                        let inner = [&inner[..], &[(offset + place, alternative)]].concat();
                        nestings.push((length, (outer, inner)));
                    }
                }
            }
        }
        nestings
    }

    /// The alternatives of `rule`, with those of each rule that it can consist of alone.
    fn alternatives(&self, rule: RuleId) -> Vec<ProductionId> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![rule], FxHashSet::default());
        while let Some(rule) = pending.pop() {
            if !seen.insert(rule) {
                continue;
            }
            for production in self.grammar.usable_productions(rule) {
                let symbols = &self.grammar[production].symbols;
                let whole = self.length(symbols);
                let children = self.children(production).map(|(_, child)| child);
                pending.extend(children.filter(|&it| self.length(&[Symbol::Rule(it)]) == whole));
                if !matches!(symbols[..], [] | [Symbol::Rule(_)]) {
                    found.push(production);
                }
            }
        }
        found
    }

    fn children(
        &self,
        production: ProductionId,
    ) -> impl Iterator<Item = (usize, RuleId)> + use<'a> {
        let symbols = self.grammar[production].symbols.iter().enumerate();
        symbols.filter_map(|(place, symbol)| Some((place, symbol.rule()?)))
    }

    /// The fewest terminals that `symbols` derive, each counted only so far as to be too many.
    fn length(&self, symbols: &[Symbol]) -> u64 {
        let of_rule = |rule: RuleId| self.shortest[rule.index()].map_or(u64::MAX, |it| it.0);
        symbols.iter().map(|symbol| symbol.rule().map_or(1, of_rule).min(MAX_TERMINALS + 1)).sum()
    }

    fn terminals(&self, (outer, inner): &Nesting) -> Vec<TerminalId> {
        let grammar = self.grammar;
        let mut form = grammar[*outer].symbols.clone();
        for &(place, inner) in inner {
            form = [&form[..place], &grammar[inner].symbols, &form[place + 1..]].concat();
        }
        let mut rule = grammar[*outer].rule;
        while let Some((_, Some((parent, place)))) = self.contexts[rule.index()] {
            let symbols = &grammar[parent].symbols;
            form = [&symbols[..place], &form, &symbols[place + 1..]].concat();
            rule = grammar[parent].rule;
        }
        let mut backwards = Vec::new();
        while let Some(symbol) = form.pop() {
            match symbol {
                Symbol::Terminal(terminal) => backwards.push(terminal),
                Symbol::Rule(rule) => {
                    if let Some((1.., id)) = self.shortest[rule.index()] {
                        form.extend(&grammar[id].symbols);
                    }
                }
            }
        }
        backwards.reverse();
        backwards
    }
}

/// A text for `terminals`, unless one has no example. If `spaced`, something is skipped between
/// them wherever it can be.
pub fn spelled(
    grammar: &CompiledGrammar,
    terminals: &[TerminalId],
    spaced: bool,
) -> Option<Vec<u8>> {
    let mut sentence = Vec::new();
    for (place, &terminal) in terminals.iter().enumerate() {
        let pattern = grammar.pattern_of(terminal);
        sentence.extend(if pattern.is_gap() {
            b" "
        } else {
            pattern.example.get(..).filter(|it| !it.is_empty())?
        });
        let skips = |blank: &u8| {
            grammar.input == InputKind::Words
                || grammar[terminal]
                    .skip
                    .is_some_and(|gap| Matching::new(grammar, &[*blank][..]).skip(gap, 0) == 1)
        };
        if spaced && place + 1 < terminals.len() {
            sentence.extend(b" \t\n".iter().copied().find(skips));
        }
    }
    Some(sentence)
}
