//! Gives patterns their automata and first bytes.

use super::composite;
use super::determinise::determinise;
use super::regex::{first_bytes, nfa, regex_source, word_characters};
use super::table::{exact, one_byte};
use rustc_hash::FxHashMap;
use spinney_compiled::{
    ByteSet, CompiledGrammar, DEAD, Dfa, Look, Matcher, NfaState, PatternId, PatternKind, RuleId,
    RuleKind, Symbol,
};
use std::sync::Arc;

/// The automata that were built so far.
#[derive(Default)]
pub(crate) struct Scanners {
    /// Patterns that differ only in what they heed share one automaton.
    by_source: FxHashMap<String, (Matcher, ByteSet)>,
    is_finished: Vec<bool>,
}

impl Scanners {
    /// Finishes the pattern, and those that it is made of. A token's rules must be regular.
    pub fn finish(&mut self, grammar: &mut CompiledGrammar, id: PatternId) {
        self.is_finished.resize(grammar.patterns.len(), false);
        let was_copied_in = !matches!(grammar[id].matcher, Matcher::None);
        if std::mem::replace(&mut self.is_finished[id.index()], true) || was_copied_in {
            return;
        }
        for other in grammar[id].except.clone() {
            self.finish(grammar, other);
        }
        let (matcher, first_bytes) = match grammar[id].kind.clone() {
            _ if !grammar.input.is_scanned() => return,
            PatternKind::Element(_) | PatternKind::Byte(_) | PatternKind::Layout(_) => return,
            PatternKind::Literal(text) | PatternKind::Nested(text, _) => {
                (Matcher::None, ByteSet::matching(&|byte| text.first() == Some(&byte)))
            }
            PatternKind::Range(low, high) if high.is_ascii() => {
                table(one_byte(ByteSet::matching(&|byte| (low..=high).contains(&byte.into()))))
            }
            PatternKind::Gap(parts, _) => {
                let mut first_bytes = ByteSet::default();
                for &part in &parts {
                    self.finish(grammar, part);
                    first_bytes = first_bytes.or(grammar[part].first_bytes);
                }
                let blanks = blank_bytes(grammar, &parts);
                grammar.patterns[id.index()].kind = PatternKind::Gap(parts, blanks);
                (Matcher::None, first_bytes)
            }
            PatternKind::Token(rule) => {
                let first_bytes = self.finish_parts(grammar, Symbol::Rule(rule)).0;
                composite::longest(grammar, rule).map_or((Matcher::None, first_bytes), table)
            }
            kind => self.regex(grammar, regex_source(&kind).unwrap_or_default()),
        };
        let pattern = &mut grammar.patterns[id.index()];
        (pattern.matcher, pattern.first_bytes) = (matcher, first_bytes);
    }

    fn regex(&mut self, grammar: &mut CompiledGrammar, source: String) -> (Matcher, ByteSet) {
        let known = self.by_source.entry(source).or_insert_with_key(|source| {
            let Some(nfa) = nfa(source, grammar.input) else {
                return (Matcher::None, ByteSet::default());
            };
            if nfa
                .states
                .iter()
                .any(|state| matches!(state, NfaState::Look(Look::Word(true, _), _)))
            {
                grammar.word_characters = word_characters();
            }
            let first_bytes = first_bytes(&nfa);
            let dfa = determinise(&nfa).map(|dfa| Matcher::Dfa(Arc::new(dfa)));
            (dfa.unwrap_or_else(|| Matcher::Nfa(Arc::new(nfa))), first_bytes)
        });
        known.clone()
    }

    /// Finishes the patterns of a regular item. Gives its first bytes, and whether it can be empty.
    fn finish_parts(&mut self, grammar: &mut CompiledGrammar, item: Symbol) -> (ByteSet, bool) {
        let rule: RuleId = match item {
            Symbol::Rule(rule) => rule,
            Symbol::Terminal(terminal) => {
                self.finish(grammar, grammar[terminal].pattern);
                return (grammar.pattern_of(terminal).first_bytes, false);
            }
        };
        if let Some(tested) = grammar.tested_by(rule) {
            self.finish_parts(grammar, tested);
        }
        let (mut first_bytes, mut is_nullable) = (ByteSet::default(), false);
        for id in grammar.productions_of(rule) {
            let mut is_open = true;
            for symbol in grammar[id].symbols.clone() {
                let (bytes, passes) = if symbol == item && grammar[rule].kind == RuleKind::List {
                    (first_bytes, is_nullable)
                } else {
                    self.finish_parts(grammar, symbol)
                };
                first_bytes = if is_open { first_bytes.or(bytes) } else { first_bytes };
                is_open &= passes;
            }
            is_nullable |= is_open;
        }
        (first_bytes, is_nullable)
    }
}

fn table(dfa: Dfa) -> (Matcher, ByteSet) {
    let first_bytes = ByteSet::matching(&|byte| dfa.next(dfa.start, byte) != DEAD);
    (Matcher::Dfa(Arc::new(dfa)), first_bytes)
}

/// The bytes of a gap that can be passed one by one, because each is the whole of one of its
/// `parts`' matches or starts a run of such, as with `\s+`.
fn blank_bytes(grammar: &CompiledGrammar, parts: &[PatternId]) -> ByteSet {
    let has_one_part = |byte: u8| {
        parts.iter().filter(|&&part| grammar[part].first_bytes.contains(byte)).count() == 1
    };
    let mut blanks = ByteSet::default();
    for dfa in parts.iter().filter_map(|&part| exact(&grammar[part])) {
        blanks = blanks.or(ByteSet::matching(&|byte| {
            let after = dfa.next(dfa.start, byte);
            let restarts = |b| {
                dfa.next(after, b) == DEAD
                    || dfa.next(after, b) == dfa.next(dfa.start, b) && has_one_part(b)
            };
            byte.is_ascii() && dfa.accepts(after) && has_one_part(byte) && (0..=255).all(restarts)
        }));
    }
    blanks
}
