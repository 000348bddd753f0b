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

/// Builds the LR tables for some entries. Only a grammar that is made at run time has one.
pub(crate) type BuildTables = fn(&CompiledGrammar, &[usize]) -> Tables;

/// The grammar's word that looks like the given one, and in what the two differ.
type LookAlike = for<'g> fn(&'g CompiledGrammar, &str) -> Option<(&'g str, &'static str)>;

/// Where LR tables come from, when they are first needed.
pub(crate) enum TableSource {
    /// The macro's, for all entries together.
    Encoded(&'static [u8]),
    /// For one entry at a time. It brings [`Prepared::look_alike`] along.
    #[cfg_attr(not(feature = "build"), expect(dead_code))]
    Built(BuildTables, LookAlike),
}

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
    /// Says how a word that the grammar lacks is like one that it has. Only a grammar that is made
    /// at run time has words, so only a program with one links Unicode's tables for this.
    pub(crate) look_alike: LookAlike,
    /// Whether some rule has `#[when]` or is an `x - y`.
    pub(crate) has_conditions: bool,
    /// For each function of a `#[when]`, the terminals within its rule; and those within any.
    pub(crate) within_when: (Vec<Bits>, Option<Bits>),
    table_source: TableSource,
    tables: Vec<Once<Tables>>,
}

impl Prepared {
    pub(super) fn new(grammar: Arc<CompiledGrammar>, table_source: TableSource) -> Self {
        let (mut words, mut extents) = (Lexicon::default(), Vec::new());
        let mut by_first_byte = vec![Vec::new(); if grammar.input.is_scanned() { 256 } else { 0 }];
        for terminal in grammar.terminal_ids() {
            let pattern = grammar.pattern_of(terminal);
            extents.push(match pattern.kind {
                PatternKind::Gap(..) => Extent::Gap,
                PatternKind::Layout(_) => Extent::Marker,
                _ => Extent::Text,
            });
            if grammar.input.is_scanned() {
                for byte in pattern.first_bytes.to_vec() {
                    by_first_byte[usize::from(byte)].push(terminal);
                }
            } else if let Some(word) = pattern.literal() {
                words.insert(word, terminal);
            }
        }
        Self {
            trie: Trie::new(&grammar),
            words,
            by_first_byte,
            extents,
            look_alike: match table_source {
                TableSource::Encoded(_) => |_, _| None,
                TableSource::Built(_, look_alike) => look_alike,
            },
            has_conditions: grammar.rules.iter().any(|rule| rule.condition.is_some()),
            within_when: terminals_within_when(&grammar),
            table_source,
            tables: grammar.entries.iter().map(|_| Once::new()).collect(),
            grammar,
        }
    }

    fn tables(&self, entry: usize) -> &Tables {
        match self.table_source {
            TableSource::Encoded(mut bytes) => {
                self.tables[0].get_or_init(|| Tables::take(&mut bytes))
            }
            TableSource::Built(build, _) => {
                self.tables[entry].get_or_init(|| build(&self.grammar, &[entry]))
            }
        }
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
