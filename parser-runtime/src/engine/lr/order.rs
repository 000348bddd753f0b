//! Which of two derivations of one rule and span comes first, in the order of the forest's trees:
//! the earlier production, then the split that gives the leftmost child the most. A list is flat.

use alloc::vec::Vec;
use spinney_compiled::{CompiledGrammar, ProductionId, RecipeStep, Reduct, RuleId, RuleKind};

/// One reduction.
pub(super) struct Derivation<'a, E> {
    pub reduct: &'a Reduct,
    /// Where it starts, and where each of its symbols ends, in any ascending numbering.
    pub ends: Vec<i64>,
    /// Its first symbol.
    pub first: Option<E>,
}

/// The choices of a derivation. Earlier ones are less.
pub(super) struct Key {
    /// For a list that began before the probe, where that part ends.
    known: Option<i64>,
    /// Those of the rule itself, and those of the helpers that are written out in it.
    own: Vec<i64>,
    helpers: Vec<i64>,
    first_only: bool,
}

pub(super) struct Order<'a> {
    grammar: &'a CompiledGrammar,
    pub steps: usize,
}

impl<'a> Order<'a> {
    pub fn new(grammar: &'a CompiledGrammar) -> Self {
        Self { grammar, steps: 0 }
    }

    /// None where the order needs more than a probe knows.
    pub fn key<'d, E: Copy>(
        &mut self,
        edge: E,
        derivation: &dyn Fn(E) -> Option<Derivation<'d, E>>,
    ) -> Option<Key> {
        let mut last = derivation(edge)?;
        let rule = &self.grammar[last.reduct.rule?];
        let (mut own, helpers) = self.choices(&last)?;
        let mut key = Key { known: None, own: Vec::new(), helpers, first_only: rule.first_only };
        if rule.kind != RuleKind::List {
            return Some(Key { own, ..key });
        }
        // The ends of all separators and items, gathered from the last.
        while own[0] != i64::from(rule.productions.start) {
            key.own.extend(own[2..].iter().rev());
            let Some(shorter) = derivation(last.first?) else {
                key.own.reverse();
                return Some(Key { known: Some(own[1]), ..key });
            };
            (own, last) = (self.choices(&shorter)?.0, shorter);
        }
        key.own.extend(own[1..].iter().rev());
        key.own.reverse();
        Some(key)
    }

    /// The production and the negated ends of its symbols; and the same for its helpers, in preorder.
    fn choices<E>(&mut self, derivation: &Derivation<E>) -> Option<(Vec<i64>, Vec<i64>)> {
        let (grammar, mut read) = (self.grammar, 0);
        // For each symbol so far: its end, its own choices, and those below it.
        let mut symbols: Vec<(i64, Vec<i64>, Vec<i64>)> = Vec::new();
        self.steps += 10 * derivation.reduct.recipe.len();
        for &step in &derivation.reduct.recipe {
            let (mut own, mut below) = (Vec::new(), Vec::new());
            match step {
                RecipeStep::Symbol => read += 1,
                RecipeStep::Apply(id) if repeats_on_nothing(grammar, grammar[id].rule) => {
                    return None;
                }
                RecipeStep::Apply(id) => {
                    own.push(id.0.into());
                    for (end, choices, deeper) in
                        symbols.split_off(symbols.len() - grammar[id].symbols.len())
                    {
                        own.push(-end);
                        below.extend(choices.into_iter().chain(deeper));
                    }
                }
            }
            symbols.push((derivation.ends[read], own, below));
        }
        symbols.pop().map(|(_, own, below)| (own, below))
    }

    /// Whether `one` is first, and whether both count as trees.
    pub fn compare(&self, one: Key, other: Key) -> Option<(bool, bool)> {
        let both_count = !one.first_only || one.own == other.own;
        (one.known == other.known)
            .then(|| ((one.own, one.helpers) < (other.own, other.helpers), both_count))
    }
}

/// Whether `rule` is a repetition with an item that may be empty, some of whose trees are left out.
fn repeats_on_nothing(grammar: &CompiledGrammar, rule: RuleId) -> bool {
    let first = &grammar[ProductionId(grammar[rule].productions.start)].symbols;
    matches!(grammar[rule].kind, RuleKind::List | RuleKind::Star)
        && first.iter().all(|&symbol| grammar.analysis.is_nullable(symbol))
}
