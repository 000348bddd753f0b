//! A compiled grammar with the indices that engines share. None of it changes with an input.

use super::candidates::terminals_below;
use super::lexicon::Lexicon;
use super::trie::Trie;
use crate::support::Once;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::codec::Codec;
use spinney_compiled::{
    Automaton, Bits, CompiledGrammar, Condition, Function, PatternKind, Strategy, Tables,
    TerminalId,
};

/// Where a grammar comes from. What only one made at run time needs comes with it, so that no other
/// program links that.
pub(crate) enum Origin {
    /// With the encoded tables, for all entries together.
    Macro(&'static [u8]),
    #[cfg_attr(not(feature = "build"), expect(dead_code))]
    RunTime(&'static Builders),
}

pub(crate) struct Builders {
    /// Makes the LR tables for some entries.
    pub tables: fn(&CompiledGrammar, &[usize]) -> Tables,
    pub lexicon: fn(&CompiledGrammar) -> Lexicon,
    pub look_alike: LookAlike,
}

/// The grammar's word that looks like the given one, and in what the two differ.
type LookAlike = for<'g> fn(&'g CompiledGrammar, &str) -> Option<(&'g str, &'static str)>;

/// What a terminal adds to the spans of values.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    Text,
    /// Nothing, since it is skipped.
    Gap,
    /// Nothing, and the input has no byte for it.
    Marker,
}

/// The part of a plan that is only read.
pub struct Prepared {
    pub(crate) grammar: Arc<CompiledGrammar>,
    pub(crate) trie: Trie,
    /// For a grammar over words, each word's terminal.
    pub(crate) words: Lexicon,
    /// For a grammar over text or bytes, the terminals that may begin with each byte.
    pub(crate) by_first_byte: Vec<Vec<TerminalId>>,
    /// By terminal.
    pub(crate) extents: Vec<Extent>,
    /// Whether some rule has `#[when]` or is an `x - y`.
    pub(crate) has_conditions: bool,
    /// For each function of a `#[when]`, the terminals within its rule; and those within any.
    pub(crate) within_when: (Vec<Bits>, Option<Bits>),
    origin: Origin,
    tables: Vec<Once<Tables>>,
}

impl Prepared {
    pub(super) fn new(grammar: Arc<CompiledGrammar>, origin: Origin) -> Self {
        let extent = |terminal| match grammar.pattern_of(terminal).kind {
            PatternKind::Gap(..) => Extent::Gap,
            PatternKind::Layout(_) => Extent::Marker,
            _ => Extent::Text,
        };
        Self {
            trie: Trie::new(&grammar),
            words: match origin {
                Origin::Macro(_) => Lexicon::default(),
                Origin::RunTime(builders) => (builders.lexicon)(&grammar),
            },
            by_first_byte: grammar.terminals_by_first_byte(),
            extents: grammar.terminal_ids().map(extent).collect(),
            has_conditions: grammar.rules.iter().any(|rule| rule.condition.is_some()),
            within_when: terminals_within_when(&grammar),
            origin,
            tables: grammar.entries.iter().map(|_| Once::new()).collect(),
            grammar,
        }
    }

    fn tables(&self, entry: usize) -> &Tables {
        let is_shared = matches!(self.origin, Origin::Macro(_));
        self.tables[if is_shared { 0 } else { entry }].get_or_init(|| match self.origin {
            Origin::Macro(mut bytes) => Tables::take(&mut bytes),
            Origin::RunTime(builders) => (builders.tables)(&self.grammar, &[entry]),
        })
    }

    /// The grammar's word that looks like one that it lacks, and in what the two differ.
    pub(crate) fn look_alike(&self, word: &str) -> Option<(&str, &'static str)> {
        let Origin::RunTime(builders) = self.origin else { return None };
        (builders.look_alike)(&self.grammar, word)
    }

    pub(crate) fn strategy(&self, entry: usize) -> Strategy {
        let known = self.tables(entry).strategies.iter().find(|known| known.0 == entry);
        known.map_or(Strategy::TopDown, |known| known.1)
    }

    /// The entry's whole LALR(1) automaton, unless it is too big.
    pub(crate) fn general_automaton(&self, entry: usize) -> Option<&Arc<Automaton>> {
        self.tables(entry).plain.as_ref()
    }

    /// The automaton of the entry's fast path, if it has one. It may have conflicts, for probes to settle.
    pub(crate) fn fast_automaton(&self, entry: usize) -> Option<&Arc<Automaton>> {
        let Tables { tuned, plain, .. } = self.tables(entry);
        let mut both =
            tuned.iter().chain(plain).filter(|_| self.strategy(entry) != Strategy::TopDown);
        both.find(|automaton| automaton.start(entry).is_some())
    }
}

fn terminals_within_when(grammar: &CompiledGrammar) -> (Vec<Bits>, Option<Bits>) {
    let none = Bits::new(grammar.terminals.len());
    let (mut each, mut any) = (vec![none.clone(); grammar.functions.len()], None);
    let mut roots = vec![Vec::new(); each.len()];
    for rule in grammar.rule_ids() {
        if let Some(Condition::When(function)) = grammar[rule].condition
            && !matches!(grammar[function], Function::Absent)
        {
            roots[function.index()].push(rule);
        }
    }
    for (terminals, roots) in each.iter_mut().zip(roots).filter(|(_, roots)| !roots.is_empty()) {
        *terminals = terminals_below(grammar, &roots);
        any.get_or_insert_with(|| none.clone()).union(terminals);
    }
    (each, any)
}
