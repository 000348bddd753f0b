//! Sentences made to show ambiguity that lies too deep for a search by length.
//!
//! Most ambiguity comes of two alternatives that can nest in two ways, as two operators can, or
//! `if` with and without `else`. So each alternative is put into each place of each other, with
//! at most one of its optional parts. All else, around them and within them, is made as short as
//! it can be.

use rustc_hash::FxHashSet;
use spinney_grammar::analysis::Analysis;
use spinney_grammar::cfg::{Cfg, InputKind, ProductionId, RuleId, Symbol, TerminalId};
use spinney_grammar::pattern::PatternKind;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const MAX_NESTINGS: usize = 1 << 18;
const MAX_TERMINALS: u64 = 200;

/// A symbol's place in an alternative.
type Slot = (ProductionId, usize);

/// An alternative, and those that replace one of its symbols, one after the other.
type Nesting = (ProductionId, Vec<(usize, ProductionId)>);

pub struct Probes<'a> {
    cfg: &'a Cfg,
    analysis: &'a Analysis,
    shortest: Vec<Option<(u64, ProductionId)>>,
    /// For each rule that the start reaches, the fewest terminals around it, and where it then
    /// stands.
    contexts: Vec<Option<(u64, Option<Slot>)>>,
}

impl<'a> Probes<'a> {
    pub fn new(cfg: &'a Cfg, analysis: &'a Analysis, start: RuleId) -> Self {
        let (shortest, contexts) =
            (analysis.shortest_productions(cfg), vec![None; cfg.rules.len()]);
        let mut probes = Self { cfg, analysis, shortest, contexts };
        let mut nearest = BinaryHeap::from([Reverse((0u64, start, None))]);
        while let Some(Reverse((around, rule, slot))) = nearest.pop() {
            if around > MAX_TERMINALS || probes.contexts[rule.index()].is_some() {
                continue;
            }
            probes.contexts[rule.index()] = Some((around, slot));
            for production in analysis.productions_of(cfg, rule) {
                let whole = around + probes.length(&cfg[production].symbols);
                for (place, child) in probes.children(production) {
                    let around = whole - probes.length(&[Symbol::Rule(child)]);
                    nearest.push(Reverse((around, child, Some((production, place)))));
                }
            }
        }
        probes
    }

    /// The sentences, each once, the shortest first.
    pub fn sentences(&self) -> impl Iterator<Item = String> {
        let cfg = self.cfg;
        let mut nestings = self.nestings();
        nestings.retain(|&(length, _)| length <= MAX_TERMINALS);
        nestings.sort_unstable();
        let spellings: Vec<_> = cfg.terminal_ids().map(|id| spelling(cfg, id)).collect();
        let mut seen = FxHashSet::default();
        nestings.into_iter().filter_map(move |(_, nesting)| {
            let terminals = self.terminals(nesting);
            let pieces = terminals.iter().map(|terminal| spellings[terminal.index()].as_ref());
            let pieces: Vec<_> = pieces.collect::<Option<_>>()?;
            let mut sentence = String::new();
            for (place, (text, gap)) in pieces.iter().enumerate() {
                sentence.extend([text.as_str(), if place + 1 < pieces.len() { gap } else { "" }]);
            }
            seen.insert(sentence.clone()).then_some(sentence)
        })
    }

    /// Each with the length of its sentence.
    fn nestings(&self) -> Vec<(u64, Nesting)> {
        let cfg = self.cfg;
        let alone = self.analysis.usable.iter().map(ProductionId::new).filter_map(|outer| {
            let (around, _) = self.contexts[cfg[outer].rule.index()]?;
            Some((around + self.length(&cfg[outer].symbols), (outer, Vec::new())))
        });
        let mut nestings: Vec<_> = alone.collect();
        let mut next = 0;
        while next < nestings.len() && nestings.len() < MAX_NESTINGS {
            let (length, (outer, inner)) = nestings[next].clone();
            next += 1;
            let (offset, last) = inner.last().copied().unwrap_or((0, outer));
            for (place, child) in self.children(last) {
                let shortest = self.length(&[Symbol::Rule(child)]);
                let is_open = inner.is_empty() || inner.len() == 1 && shortest == 0;
                if !is_open || cfg[last].symbols.len() == 1 {
                    continue;
                }
                for alternative in self.alternatives(child) {
                    let length = length - shortest + self.length(&cfg[alternative].symbols);
                    let inner = [&inner[..], &[(offset + place, alternative)]].concat();
                    nestings.push((length, (outer, inner)));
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
            for production in self.analysis.productions_of(self.cfg, rule) {
                let symbols = &self.cfg[production].symbols;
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

    fn children(&self, production: ProductionId) -> impl Iterator<Item = (usize, RuleId)> {
        let symbols = self.cfg[production].symbols.iter().enumerate();
        symbols.filter_map(|(place, symbol)| Some((place, symbol.rule()?)))
    }

    /// The fewest terminals that `symbols` derive, each counted only so far as to be too many.
    fn length(&self, symbols: &[Symbol]) -> u64 {
        let of_rule = |rule: RuleId| self.shortest[rule.index()].map_or(u64::MAX, |it| it.0);
        symbols.iter().map(|symbol| symbol.rule().map_or(1, of_rule).min(MAX_TERMINALS + 1)).sum()
    }

    fn terminals(&self, (outer, inner): Nesting) -> Vec<TerminalId> {
        let cfg = self.cfg;
        let mut form = cfg[outer].symbols.clone();
        for (place, inner) in inner {
            form.splice(place..=place, cfg[inner].symbols.iter().copied());
        }
        let mut rule = cfg[outer].rule;
        while let Some((_, Some((parent, place)))) = self.contexts[rule.index()] {
            let symbols = &cfg[parent].symbols;
            form = [&symbols[..place], &form, &symbols[place + 1..]].concat();
            rule = cfg[parent].rule;
        }
        let mut backwards = Vec::new();
        while let Some(symbol) = form.pop() {
            match symbol {
                Symbol::Terminal(terminal) => backwards.push(terminal),
                Symbol::Rule(rule) => {
                    let solid = self.shortest[rule.index()].filter(|&(length, _)| length > 0);
                    form.extend(solid.iter().flat_map(|&(_, id)| &cfg[id].symbols));
                }
            }
        }
        backwards.reverse();
        backwards
    }
}

/// A text that the terminal matches, and one to part it from the next.
fn spelling(cfg: &Cfg, terminal: TerminalId) -> Option<(String, &'static str)> {
    let pattern = cfg.pattern_of(terminal);
    let text = match &pattern.kind {
        PatternKind::Literal(text) | PatternKind::Caseless(text) => text.clone(),
        PatternKind::Gap(_) => " ".to_owned(),
        _ => pattern.dfa()?.sample()?,
    };
    let skips = |gap: &&str| {
        cfg.input == InputKind::Words
            || cfg[terminal].skip.is_some_and(|skip| cfg.find(skip, gap, 0, &mut 0).is_some())
    };
    Some((text, [" ", "\t", "\n"].into_iter().find(skips).unwrap_or_default()))
}
