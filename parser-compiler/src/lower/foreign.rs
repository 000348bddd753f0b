//! Copies in a grammar that is already lowered, so that parsers compose across grammars.

use super::lowered::{Embedding, FunctionRole, FunctionSource, Meaning, Origin, Type};
use super::state::{Context, Draft, Lowering};
use crate::surface::Span;
use spinney_compiled::{
    Condition, FunctionId, Guard, GuardId, PatternId, PatternKind, Production, RuleId, RuleKind,
    Symbol, Terminal, TerminalId,
};
use std::sync::Arc;

impl Lowering<'_> {
    /// The foreign entry, after its own leading skip and before the caller's trailing one.
    pub(super) fn foreign(&mut self, grammar: usize, entry: usize, context: Context) -> Draft {
        let (place, grammar) = (grammar, Arc::clone(&self.terms.foreign[grammar]));
        let known =
            self.out.foreign.iter().find(|known| Arc::ptr_eq(&known.grammar, &grammar)).cloned();
        let at = known.unwrap_or_else(|| self.embed(place));
        let entry = &grammar.entries[entry];
        let before = entry.skip.map(|gap| self.skipper(PatternId(gap.0 + at.patterns)));
        let after = self.lexicon.gap.filter(|_| context.skipping).map(|gap| self.skipper(gap));
        let start = Symbol::Rule(RuleId(entry.rule.0 + at.rules));
        let symbols: Vec<_> = before.into_iter().chain([start]).chain(after).collect();
        Draft::new(symbols, Meaning::Pick(vec![usize::from(before.is_some())]))
    }

    fn embed(&mut self, grammar: usize) -> Embedding {
        let out = &mut self.out;
        let at = Embedding {
            grammar: Arc::clone(&self.terms.foreign[grammar]),
            rules: out.grammar.rules.len() as u32,
            productions: out.grammar.productions.len() as u32,
            terminals: out.grammar.terminals.len() as u32,
            patterns: out.grammar.patterns.len() as u32,
        };
        let (guards, functions) = (out.grammar.guards.len() as u32, out.functions.len() as u32);
        let moved = |pattern: PatternId| PatternId(pattern.0 + at.patterns);
        let moved_symbol = |symbol: Symbol| match symbol {
            Symbol::Terminal(terminal) => Symbol::Terminal(TerminalId(terminal.0 + at.terminals)),
            Symbol::Rule(rule) => Symbol::Rule(RuleId(rule.0 + at.rules)),
        };
        for function in &at.grammar.functions {
            out.grammar.functions.push(function.clone());
            out.functions
                .push(FunctionSource { role: FunctionRole::Foreign, code: Span::default() });
        }
        if !at.grammar.word_characters.is_empty() {
            out.grammar.word_characters.clone_from(&at.grammar.word_characters);
        }
        for mut pattern in at.grammar.patterns.iter().cloned() {
            let mut named = vec![&mut pattern.rivals, &mut pattern.except, &mut pattern.keywords];
            match &mut pattern.kind {
                PatternKind::Gap(parts, _) | PatternKind::Element(parts) => named.push(parts),
                PatternKind::Token(rule) => rule.0 += at.rules,
                PatternKind::Byte(function) => function.0 += functions,
                _ => {}
            }
            named.into_iter().flatten().for_each(|id| *id = moved(*id));
            pattern.then = pattern.then.map(|function| FunctionId(function.0 + functions));
            out.grammar.patterns.push(pattern);
            out.pattern_spans.push(Span::default());
        }
        for guard in &at.grammar.guards {
            out.grammar.guards.push(Guard { item: moved_symbol(guard.item), ..guard.clone() });
        }
        for terminal in &at.grammar.terminals {
            out.grammar.terminals.push(Terminal {
                pattern: moved(terminal.pattern),
                skip: terminal.skip.map(moved),
            });
        }
        for mut rule in at.grammar.rules.iter().cloned() {
            rule.productions =
                rule.productions.start + at.productions..rule.productions.end + at.productions;
            if let RuleKind::Guard(guard) = rule.kind {
                rule.kind = RuleKind::Guard(GuardId(guard.0 + guards));
            }
            rule.condition = rule.condition.map(|condition| match condition {
                Condition::When(function) => Condition::When(FunctionId(function.0 + functions)),
                Condition::Except(other) => Condition::Except(moved_symbol(other)),
            });
            out.grammar.rules.push(rule);
            out.origins.push(Origin { span: Span::default(), definition: None, ty: Type::Unknown });
        }
        for production in &at.grammar.productions {
            let symbols = production.symbols.iter().copied().map(moved_symbol).collect();
            let rule = RuleId(production.rule.0 + at.rules);
            out.grammar.productions.push(Production { rule, symbols, ..*production });
            out.production_spans.push(Span::default());
            out.meanings.push(Meaning::UNIT);
        }
        out.foreign.push(at.clone());
        at
    }
}
