//! The lints `split_terminal` and `ambiguous`, which speak only of sentences that they have found
//! to have two trees.

use super::levels::Lints;
use super::readings::{Readings, Search, Sentence, Tree};
use super::sentences::{Sentences, spelled};
use super::trees::{innermost, parting, text_of, write};
use crate::automata::lr::{Candidate, lalr};
use crate::surface::{Diagnostic, Lint, Severity, Span};
use rustc_hash::FxHashSet;
use spinney_compiled::{
    Bits, CompiledGrammar, Matching, PatternId, PatternKind, Symbol, TerminalId,
};
use std::cell::OnceCell;

/// The most steps for all sentences. The macro runs them unoptimised.
const MAX_WORK: usize = 150_000;
const MAX_SENTENCES: usize = 8000;
const MAX_REPORTS: usize = 8;

struct Hunt<'a> {
    search: Search<'a>,
    /// The patterns that `longest_match` would compare, if `split_terminal` is wanted.
    contenders: Vec<PatternId>,
    tried: FxHashSet<Vec<u32>>,
    /// The longer terminals, and the pairs of alternatives, that were reported.
    split: Vec<PatternId>,
    pairs: Vec<[Span; 2]>,
}

impl Lints<'_> {
    pub(super) fn ambiguity(&mut self, automaton: &OnceCell<Option<Candidate>>) {
        let (grammar, entries) =
            (&self.lowered.grammar, Vec::from_iter(0..self.surface.public_entries()));
        let lexicon = &self.surface.lexicons[0];
        let may_split = !lexicon.skips.is_empty()
            && !lexicon.longest_match
            && self.is_wanted_anywhere(Lint::SplitTerminal);
        let wants_all = self.is_wanted_anywhere(Lint::Ambiguous);
        if !may_split && !wants_all {
            return;
        }
        let Some(automaton) = automaton.get_or_init(|| lalr(grammar, &entries)) else { return };
        let (in_conflict, all) =
            (productions_in_conflict(grammar, automaton), &grammar.analysis.usable);
        let none = Bits::new(grammar.productions.len());
        // A terminal splits only where two terminals are in conflict.
        let may_split =
            may_split && automaton.conflicts.iter().any(|it| it.choices[0].0 != it.choices[1].0);
        if automaton.conflicts.is_empty() || !may_split && !wants_all {
            return;
        }
        let contenders = if may_split { contenders(grammar, automaton) } else { Vec::new() };
        let search = Search::new(grammar, automaton);
        let mut hunt = Hunt {
            search,
            contenders,
            tried: FxHashSet::default(),
            split: Vec::new(),
            pairs: Vec::new(),
        };
        for (outer, inner) in
            [(all, &none), (&in_conflict, &in_conflict), (&in_conflict, all), (all, all)]
        {
            for &entry in &entries {
                if hunt.search.work > MAX_WORK {
                    return;
                }
                hunt.search.work += grammar.productions.len();
                let sentences = Sentences::new(grammar, grammar.entries[entry].rule);
                for terminals in sentences.nested(outer, inner, MAX_SENTENCES) {
                    hunt.search.work += 2 + terminals.len() / 2;
                    let key = terminals.iter().map(|terminal| terminal.0).chain([entry as u32]);
                    if hunt.search.work > MAX_WORK {
                        return;
                    } else if hunt.tried.insert(key.collect()) {
                        self.try_sentence(&mut hunt, entry, &terminals);
                    }
                }
            }
        }
    }

    fn try_sentence(&mut self, hunt: &mut Hunt, entry: usize, terminals: &[TerminalId]) {
        let grammar = &self.lowered.grammar;
        if !grammar.input.is_scanned() || grammar.layout.is_some() {
            let sentence = &mut Sentence::Terminals(grammar, terminals);
            let readings = hunt.search.readings(entry, sentence);
            return self.report_ambiguous(hunt, &readings, sentence);
        }
        let mut texts = Vec::from_iter(
            [true, false].into_iter().filter_map(|spaced| spelled(grammar, terminals, spaced)),
        );
        texts.dedup();
        texts.truncate(if hunt.contenders.is_empty() { 1 } else { 2 });
        for text in &texts {
            let sentence = &mut Sentence::Text(Matching::new(grammar, &text[..]));
            let readings = hunt.search.readings(entry, sentence);
            if readings.trees.len() > 1 && !self.report_split(hunt, &readings, sentence) {
                self.report_ambiguous(hunt, &readings, sentence);
            }
        }
    }

    /// Says whether the lint has spoken of this sentence's kind.
    fn report_split(
        &mut self,
        hunt: &mut Hunt,
        readings: &Readings,
        sentence: &mut Sentence,
    ) -> bool {
        let (grammar, Sentence::Text(matching)) = (&self.lowered.grammar, &mut *sentence) else {
            return false;
        };
        let (mut whole, mut split) = (Vec::new(), None);
        for tree in &readings.trees {
            let leaves = tree.leaves();
            hunt.search.work += leaves.len() * hunt.contenders.len() / 16;
            let outrun = leaves.into_iter().find_map(|leaf| {
                let terminal = grammar[leaf.symbol.terminal()?];
                let is_contender =
                    terminal.skip.is_some() && hunt.contenders.contains(&terminal.pattern);
                let end =
                    matching.own_match(terminal.pattern, leaf.span.start).filter(|_| is_contender);
                let is_longer = |&&other: &&PatternId| {
                    end.is_some() && matching.own_match(other, leaf.span.start) > end
                };
                Some((terminal.pattern, *hunt.contenders.iter().find(is_longer)?))
            });
            match outrun {
                Some(pair) => split = Some((tree, pair)),
                None => whole.push(tree),
            }
        }
        let (&[kept], Some((other, (shorter, longer))), true) =
            (&whole[..], split, readings.are_all)
        else {
            return false;
        };
        let Some(trees) = parting(grammar, [kept, other]) else { return false };
        if hunt.split.contains(&longer) {
            return true;
        }
        let (shorter, name) = (&grammar[shorter].name, &grammar[longer].name);
        let fix = format!(
            "{shorter} can match the start of {name}; if the longer should win, put `#![longest_match]` at the top"
        );
        let is_reported = hunt.split.len() == MAX_REPORTS
            || self.report(Lint::SplitTerminal, trees, sentence, &fix);
        hunt.split.extend((is_reported && hunt.split.len() < MAX_REPORTS).then_some(longer));
        // With `deny(ambiguous)` a warning would not do.
        is_reported && self.severity(Lint::Ambiguous, None) != Some(Severity::Error)
    }

    fn report_ambiguous(&mut self, hunt: &mut Hunt, readings: &Readings, sentence: &Sentence) {
        let grammar = &self.lowered.grammar;
        let Some((first, others)) = readings.trees.split_first() else { return };
        let Some(trees) = others.iter().find_map(|other| parting(grammar, [first, other])) else {
            return;
        };
        let [one, other] = trees.map(|tree| self.place_of(tree));
        if hunt.pairs.len() < MAX_REPORTS
            && !hunt.pairs.contains(&[one, other])
            && !hunt.pairs.contains(&[other, one])
        {
            let is_operator = |tree: &Tree| {
                let tree = innermost(grammar, tree);
                let is_operand = |child: Option<&std::rc::Rc<Tree>>| {
                    child.is_some_and(|it| {
                        grammar.name_of(it.symbol) == grammar.name_of(tree.symbol)
                    })
                };
                is_operand(tree.children.first()) || is_operand(tree.children.last())
            };
            let fix = if trees.into_iter().all(is_operator) {
                "if these are operators, give them precedence with `>`, `#[left]`, `#[right]` or `#[tight]`; else rule one reading out with `!x`"
            } else {
                "rule one reading out with `!x` or `x - y`, or keep the first with `#[first]`"
            };
            if self.report(Lint::Ambiguous, trees, sentence, fix) {
                hunt.pairs.push([one, other]);
            }
        }
    }

    /// A rule's own level counts, of either alternative, before the grammar's.
    fn report(&mut self, lint: Lint, trees: [&Tree; 2], sentence: &Sentence, fix: &str) -> bool {
        let grammar = &self.lowered.grammar;
        let [span, other] = trees.map(|tree| self.place_of(tree));
        let own = [span, other]
            .into_iter()
            .filter_map(|span| self.levels_at(span))
            .find(|own| own.of(lint).is_some());
        let Some(severity) = self.severity(lint, own) else { return false };
        let [first, second] = trees.map(|tree| {
            let mut words = Vec::new();
            write(grammar, tree, sentence, &mut words);
            words.join(" ").replace(" )", ")")
        });
        let whole = text_of(sentence, 0..usize::MAX);
        let message = format!(
            "`{whole}` has two trees, which read it as\n  1. {first}\n  2. {second}\nlikely fix: {fix}"
        );
        let related = (other != span).then(|| (other, "the second reading is here".to_owned()));
        self.found.push(Diagnostic { severity, related, ..Diagnostic::lint(lint, span, message) });
        true
    }

    fn place_of(&self, tree: &Tree) -> Span {
        let production = innermost(&self.lowered.grammar, tree).production.or(tree.production);
        production.map_or(Span::default(), |id| self.lowered.production_spans[id.index()])
    }
}

/// The productions that are under way in a state with a conflict.
fn productions_in_conflict(grammar: &CompiledGrammar, automaton: &Candidate) -> Bits {
    let kernels =
        automaton.states.iter().filter(|state| !state.settled).flat_map(|state| &state.kernel);
    Bits::of(
        grammar.productions.len(),
        kernels.map(|item| item.0 as usize).filter(|&id| id < grammar.productions.len()),
    )
}

fn contenders(grammar: &CompiledGrammar, automaton: &Candidate) -> Vec<PatternId> {
    let mut patterns = Bits::new(grammar.patterns.len());
    for &(symbol, _) in automaton.states.iter().flat_map(|state| &state.transitions) {
        if let Symbol::Terminal(terminal) = symbol
            && grammar[terminal].skip.is_some()
            && !matches!(
                grammar.pattern_of(terminal).kind,
                PatternKind::Range(..) | PatternKind::Byte(_)
            )
        {
            patterns.insert(grammar[terminal].pattern.index());
        }
    }
    patterns.iter().map(PatternId::new).collect()
}
