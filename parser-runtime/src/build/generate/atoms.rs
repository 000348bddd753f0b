//! A grammar rewritten over *atoms*, each of length one: words, tokens or characters.
//!
//! Each terminal becomes a rule with its samples as alternatives. Equal texts are one atom, so
//! sentences that differ as atoms nearly always differ as text.

use super::samples::Sampler;
use super::spelling::Piece;
use crate::plan::Plan;
use crate::support::Map;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::{CompiledGrammar, InputKind, PatternId, RuleId, Symbol, TerminalId};

/// A place in [`Atoms::slots`].
pub(super) type Dot = u32;

/// What stands after a dot.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    Atom(u32),
    Call(u32),
    /// The end of a production of this rule.
    End(u32),
}

#[derive(Default)]
pub(super) struct Atoms {
    /// The productions that the start rule reaches, one after another.
    pub slots: Vec<Slot>,
    /// For each rule, the first dots of its productions. The terminals' rules follow the grammar's.
    pub productions: Vec<Vec<Dot>>,
    pub pieces: Vec<Piece>,
    /// The rules that stand for skipped text. They are empty, and spelling fills them.
    pub gaps: Map<u32, PatternId>,
    ids: Map<(String, Option<PatternId>), u32>,
}

impl Atoms {
    pub fn new(plan: &Plan, start: RuleId) -> Self {
        let grammar = &*plan.grammar;
        let productions = vec![Vec::new(); grammar.rules.len() + grammar.terminals.len()];
        let (mut atoms, mut terminals) = (Self { productions, ..Self::default() }, Vec::new());
        for rule in grammar.reachable(&[start]).iter().map(RuleId::new) {
            for production in grammar.usable_productions(rule) {
                let calls = grammar[production].symbols.iter().map(|&symbol| match symbol {
                    Symbol::Rule(rule) => Slot::Call(rule.0),
                    Symbol::Terminal(terminal) => {
                        terminals.push(terminal);
                        Slot::Call(rule_of(grammar, terminal))
                    }
                });
                atoms.add_production(rule.0, calls);
            }
        }
        terminals.sort_unstable();
        terminals.dedup();
        terminals.into_iter().for_each(|terminal| atoms.add_terminal(grammar, terminal));
        atoms
    }

    fn add_production(&mut self, rule: u32, slots: impl IntoIterator<Item = Slot>) {
        self.productions[rule as usize].push(self.slots.len() as Dot);
        self.slots.extend(slots.into_iter().chain([Slot::End(rule)]));
    }

    fn add_terminal(&mut self, grammar: &CompiledGrammar, terminal: TerminalId) {
        let (rule, pattern, gap) =
            (rule_of(grammar, terminal), grammar[terminal].pattern, grammar[terminal].skip);
        if grammar[pattern].is_gap() {
            self.gaps.insert(rule, pattern);
            return self.add_production(rule, []);
        }
        let samples = Sampler::new(grammar, pattern).samples(grammar);
        for text in &samples {
            let pieces: Vec<Piece> = if grammar.input == InputKind::Words || gap.is_some() {
                // Empty atoms make up the length of a sample that is longer than the shortest.
                let padding = text.chars().count() - samples[0].chars().count();
                let token = Piece { text: text.clone(), token: Some(pattern), gap };
                [token].into_iter().chain(vec![Piece::default(); padding]).collect()
            } else {
                text.chars().map(|c| Piece { text: c.into(), ..Piece::default() }).collect()
            };
            let slots: Vec<Slot> = pieces.into_iter().map(|piece| self.atom(piece)).collect();
            self.add_production(rule, slots);
        }
    }

    fn atom(&mut self, piece: Piece) -> Slot {
        Slot::Atom(*self.ids.entry((piece.text.clone(), piece.gap)).or_insert_with(|| {
            self.pieces.push(piece);
            self.pieces.len() as u32 - 1
        }))
    }
}

fn rule_of(grammar: &CompiledGrammar, terminal: TerminalId) -> u32 {
    grammar.rules.len() as u32 + terminal.0
}
