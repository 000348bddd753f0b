//! Copies in a grammar that is already lowered, so that parsers compose across grammars.

use super::{Context, Draft, Embedding, Lowering, Meaning, Origin, Type};
use crate::cfg::{PatternId, Production, RuleId, RuleKind, Symbol, Terminal, TerminalId};
use crate::pattern::PatternKind;
use crate::surface::Span;
use std::sync::Arc;

impl Lowering<'_> {
    /// The foreign entry, after its own leading skip and before the caller's trailing one.
    pub(super) fn foreign(&mut self, grammar: usize, entry: usize, context: Context) -> Draft {
        let cfg = Arc::clone(&self.terms.foreign[grammar]);
        let known = self.out.foreign.iter().find(|known| Arc::ptr_eq(&known.cfg, &cfg)).cloned();
        let at = known.unwrap_or_else(|| self.embed(grammar));
        let entry = &cfg.entries[entry];
        let before = entry.skip.map(|gap| self.skipper(PatternId(gap.0 + at.patterns)));
        let after = self.terminals.gap.filter(|_| context.skipping).map(|gap| self.skipper(gap));
        let start = Symbol::Rule(RuleId(entry.rule.0 + at.rules));
        let symbols: Vec<_> = before.into_iter().chain([start]).chain(after).collect();
        Draft::new(symbols, Meaning::Pick(vec![usize::from(before.is_some())]))
    }

    fn embed(&mut self, grammar: usize) -> Embedding {
        let out = &mut self.out;
        let at = Embedding {
            cfg: Arc::clone(&self.terms.foreign[grammar]),
            rules: out.cfg.rules.len() as u32,
            productions: out.cfg.productions.len() as u32,
            terminals: out.cfg.terminals.len() as u32,
            patterns: out.cfg.patterns.len() as u32,
        };
        let moved = |pattern: PatternId| PatternId(pattern.0 + at.patterns);
        for mut pattern in at.cfg.patterns.iter().cloned() {
            let words = pattern.words.iter_mut().map(|(word, _)| word);
            let parts = match &mut pattern.kind {
                PatternKind::Gap(parts) => parts.as_mut_slice(),
                _ => &mut [],
            };
            words.chain(&mut pattern.keywords).chain(parts).for_each(|id| *id = moved(*id));
            out.cfg.patterns.push(pattern);
            out.pattern_spans.push(Span::default());
        }
        for terminal in &at.cfg.terminals {
            out.cfg.terminals.push(Terminal {
                pattern: moved(terminal.pattern),
                skip: terminal.skip.map(moved),
            });
        }
        for mut rule in at.cfg.rules.iter().cloned() {
            rule.productions =
                rule.productions.start + at.productions..rule.productions.end + at.productions;
            if let RuleKind::Guard(pattern) = &mut rule.kind {
                *pattern = moved(*pattern);
            }
            out.cfg.rules.push(rule);
            out.origins.push(Origin { span: Span::default(), definition: None, ty: Type::Unknown });
        }
        for production in &at.cfg.productions {
            let symbols = production.symbols.iter().map(|&symbol| match symbol {
                Symbol::Terminal(terminal) => {
                    Symbol::Terminal(TerminalId(terminal.0 + at.terminals))
                }
                Symbol::Rule(rule) => Symbol::Rule(RuleId(rule.0 + at.rules)),
            });
            let rule = RuleId(production.rule.0 + at.rules);
            out.cfg.productions.push(Production {
                rule,
                symbols: symbols.collect(),
                weight: production.weight,
            });
            out.meanings.push(Meaning::UNIT);
        }
        out.foreign.push(at.clone());
        at
    }
}
