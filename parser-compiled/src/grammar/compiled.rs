//! The grammar as a whole.

use super::analysis::Analysis;
use super::ids::{FunctionId, GuardId, PatternId, ProductionId, RuleId, Symbol, TerminalId};
use super::pattern::{Pattern, Terminal};
use super::rule::{Condition, Guard, Production, Rule, RuleKind};
use crate::bits::Bits;
use alloc::collections::BinaryHeap;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::fmt;
use core::ops::Index;

/// A context-free grammar with finished scanners: all that an engine knows.
#[derive(Clone, Debug, Default)]
pub struct CompiledGrammar {
    /// What it reads.
    pub input: InputKind,
    /// The nonterminals.
    pub rules: Vec<Rule>,
    /// The productions, those of one rule together and in order.
    pub productions: Vec<Production>,
    /// The terminals.
    pub terminals: Vec<Terminal>,
    /// The terminals' patterns, those of `skip`, and those that others heed.
    pub patterns: Vec<Pattern>,
    /// The guards.
    pub guards: Vec<Guard>,
    /// Where parsing may start: the public rules first, in the source's order.
    pub entries: Vec<Entry>,
    /// `layout`
    pub layout: Option<Layout>,
    /// The characters of `\w`, if a regex asks for a Unicode word boundary.
    pub word_characters: Vec<(char, char)>,
    /// Facts about the rules.
    pub analysis: Analysis,
    /// The user's functions. They are not encoded: generated code puts them in.
    pub functions: Vec<Function>,
}

/// What a grammar reads, and so what a position counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum InputKind {
    /// Text, by bytes. A position always lies after skipped text.
    #[default]
    Text,
    /// The same for bytes that need not be text.
    Bytes,
    /// Text, by words separated by white space.
    Words,
    /// A slice, by elements.
    Elements,
}

impl InputKind {
    /// Whether terminals are found by their patterns' automata.
    #[inline]
    pub fn is_scanned(self) -> bool {
        matches!(self, Self::Text | Self::Bytes)
    }

    /// Whether the caller passes a `str`.
    pub fn is_text(self) -> bool {
        matches!(self, Self::Text | Self::Words)
    }
}

/// A place where parsing may start.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The rule's name in the source.
    pub name: String,
    /// The nonterminal that must cover the input.
    pub rule: RuleId,
    /// What is skipped first.
    pub skip: Option<PatternId>,
}

/// How indentation is read.
#[derive(Clone, Debug)]
pub struct Layout {
    /// The gap after which line ends count.
    pub gap: PatternId,
    /// The gap that terminals skip in a marked input, where it takes line ends too.
    pub between: PatternId,
    /// For each terminal: 1 if it opens brackets within which they do not, -1 if it closes them.
    pub brackets: Vec<i8>,
    /// What lines are made of, if some `#[no_skip]` rules are looked for as wholes: a terminal for
    /// each of those, and the terminals outside them. Otherwise it is empty.
    pub words: Vec<TerminalId>,
}

/// Code of the user's that takes part in recognition.
#[derive(Clone)]
pub enum Function {
    /// The grammar was read without its code, or the code needs the elements themselves.
    Absent,
    /// `then` in a grammar of text.
    ThenText(fn(&str, &str) -> Option<usize>),
    /// `then` in a grammar of bytes.
    ThenBytes(fn(&[u8], &[u8]) -> Option<usize>),
    /// `#[when]` in a grammar of text.
    WhenText(Arc<dyn Fn(&str) -> bool + Send + Sync>),
    /// `#[when]`, or a Rust pattern, in a grammar of bytes.
    WhenBytes(fn(&[u8]) -> bool),
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Function")
    }
}

macro_rules! indexed {
    ($($id:ident => $field:ident: $item:ty;)*) => {$(
        impl Index<$id> for CompiledGrammar {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$field[id.index()]
            }
        }
    )*};
}

indexed! {
    RuleId => rules: Rule;
    ProductionId => productions: Production;
    TerminalId => terminals: Terminal;
    PatternId => patterns: Pattern;
    GuardId => guards: Guard;
    FunctionId => functions: Function;
}

impl CompiledGrammar {
    /// The ids of all rules.
    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId::new)
    }

    /// The ids of all terminals.
    pub fn terminal_ids(&self) -> impl Iterator<Item = TerminalId> + use<> {
        (0..self.terminals.len()).map(TerminalId::new)
    }

    /// The ids of all patterns.
    pub fn pattern_ids(&self) -> impl Iterator<Item = PatternId> + use<> {
        (0..self.patterns.len()).map(PatternId::new)
    }

    /// The ids of a rule's productions, in order.
    pub fn productions_of(&self, rule: RuleId) -> impl Iterator<Item = ProductionId> + use<> {
        self[rule].productions.clone().map(ProductionId)
    }

    /// Those of them that derive something.
    pub fn usable_productions(&self, rule: RuleId) -> impl Iterator<Item = ProductionId> {
        self.productions_of(rule).filter(|id| self.analysis.usable.contains(id.index()))
    }

    /// The id that stands for the end of the input in lookahead sets. It names no [`Terminal`].
    #[inline]
    pub fn end_of_input(&self) -> TerminalId {
        TerminalId::new(self.terminals.len())
    }

    /// What a terminal matches.
    #[inline]
    pub fn pattern_of(&self, terminal: TerminalId) -> &Pattern {
        &self[self[terminal].pattern]
    }

    /// The guard that must pass where `rule` is derived.
    #[inline]
    pub fn guard_of(&self, rule: RuleId) -> Option<&Guard> {
        let RuleKind::Guard(guard) = self[rule].kind else { return None };
        Some(&self[guard])
    }

    /// The regular item that the guard or the exception of `rule` looks for.
    pub fn tested_by(&self, rule: RuleId) -> Option<Symbol> {
        match self[rule].condition {
            Some(Condition::Except(other)) => Some(other),
            _ => self.guard_of(rule).map(|guard| guard.item),
        }
    }

    /// Whether more than its productions decides if `rule` matches.
    #[inline]
    pub fn is_conditional(&self, rule: RuleId) -> bool {
        self[rule].condition.is_some() || self.guard_of(rule).is_some()
    }

    /// Whether the source's rule of this name has precedence levels.
    pub fn has_precedence(&self, name: &str) -> bool {
        self.rules.iter().any(|rule| rule.kind == RuleKind::Operators && rule.name == name)
    }

    /// A symbol as the grammar spells it.
    pub fn name_of(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Terminal(terminal) if terminal == self.end_of_input() => "end of input",
            Symbol::Terminal(terminal) => &self.pattern_of(terminal).name,
            Symbol::Rule(rule) => &self[rule].name,
        }
    }

    /// For each byte, the terminals that may begin with it.
    pub fn terminals_by_first_byte(&self) -> Vec<Vec<TerminalId>> {
        let mut terminals = vec![Vec::new(); 256];
        for terminal in self.terminal_ids() {
            for byte in self.pattern_of(terminal).first_bytes.to_vec() {
                terminals[usize::from(byte)].push(terminal);
            }
        }
        terminals
    }

    /// The rules that `roots` reach through usable productions, themselves included.
    pub fn reachable(&self, roots: &[RuleId]) -> Bits {
        let (mut seen, mut pending) = (Bits::new(self.rules.len()), roots.to_vec());
        while let Some(rule) = pending.pop() {
            if seen.insert(rule.index()) {
                for id in self.usable_productions(rule) {
                    pending.extend(self[id].symbols.iter().filter_map(|symbol| symbol.rule()));
                }
            }
        }
        seen
    }

    /// [`Layout::words`], if there are any. A token then says nothing of what an engine can read.
    pub fn words_of_lines(&self) -> Option<&[TerminalId]> {
        self.layout.as_ref().map(|layout| &layout.words[..]).filter(|words| !words.is_empty())
    }

    /// For each productive rule, the fewest terminals that it derives and the production that
    /// starts such a derivation (Knuth's generalisation of Dijkstra's algorithm).
    pub fn shortest_productions(&self) -> Vec<Option<(u64, ProductionId)>> {
        let mut users = vec![Vec::new(); self.rules.len()];
        let mut progress = vec![(0, 0u64); self.productions.len()];
        let mut ready = BinaryHeap::new();
        for id in self.analysis.usable.iter() {
            for symbol in &self.productions[id].symbols {
                match symbol {
                    Symbol::Terminal(_) => progress[id].1 += 1,
                    Symbol::Rule(rule) => {
                        users[rule.index()].push(id);
                        progress[id].0 += 1;
                    }
                }
            }
            if progress[id].0 == 0 {
                ready.push(Reverse((progress[id].1, id)));
            }
        }
        let mut shortest = vec![None; self.rules.len()];
        while let Some(Reverse((length, id))) = ready.pop() {
            let rule = self.productions[id].rule.index();
            shortest[rule].get_or_insert((length, ProductionId::new(id)));
            for user in core::mem::take(&mut users[rule]) {
                let (missing, total) = &mut progress[user];
                (*missing, *total) = (*missing - 1, total.saturating_add(length));
                if *missing == 0 {
                    ready.push(Reverse((*total, user)));
                }
            }
        }
        shortest
    }
}
