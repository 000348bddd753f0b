//! Terminals, their patterns, and which literals are keywords.

use super::Lowered;
use super::terms::{Term, TermId, Terms};
use crate::cfg::{PatternId, Symbol, Terminal, TerminalId};
use crate::pattern::{Pattern, PatternKind};
use crate::surface::{Span, Surface, TerminalExpr};
use rustc_hash::FxHashMap;

pub(super) struct Terminals {
    /// The grammar's `skip`.
    pub gap: Option<PatternId>,
    /// Set once the rules in real use are lowered: a rule lowered only to be a possible start
    /// must not reserve words.
    pub keywords_closed: bool,
    pub guards: FxHashMap<PatternId, Symbol>,
    tokens: Vec<PatternId>,
    words: Vec<PatternId>,
    /// By term, and by whether it is a keyword.
    patterns: FxHashMap<(TermId, bool), PatternId>,
    ids: FxHashMap<Terminal, TerminalId>,
}

impl Terminals {
    pub fn new(surface: &Surface, out: &mut Lowered) -> Self {
        let mut regex = |name: &str, source: &crate::surface::Text| {
            add_pattern(out, name, PatternKind::Regex(source.text.clone()), source.span)
        };
        let tokens: Vec<_> = surface.tokens.iter().map(|t| regex(&t.name.text, &t.regex)).collect();
        let skips = surface.skips.iter().map(|skip| regex("skip", skip)).collect();
        let words = tokens.iter().zip(&surface.tokens).filter(|(_, token)| token.word);
        Self {
            gap: (surface.skips.first())
                .map(|skip| add_pattern(out, "skip", PatternKind::Gap(skips), skip.span)),
            keywords_closed: false,
            guards: FxHashMap::default(),
            words: words.map(|(&pattern, _)| pattern).collect(),
            tokens,
            patterns: FxHashMap::default(),
            ids: FxHashMap::default(),
        }
    }

    /// Whether `#[no_skip]` changes anything in this grammar.
    pub fn skipping_matters(&self) -> bool {
        self.gap.is_some() || !self.words.is_empty()
    }

    pub fn symbol(
        &mut self,
        term: TermId,
        terms: &Terms,
        skipping: bool,
        out: &mut Lowered,
    ) -> Symbol {
        let pattern = self.pattern(term, terms, skipping, out);
        self.terminal(pattern, self.gap.filter(|_| skipping), out)
    }

    pub fn terminal(
        &mut self,
        pattern: PatternId,
        skip: Option<PatternId>,
        out: &mut Lowered,
    ) -> Symbol {
        let terminal = Terminal { pattern, skip };
        Symbol::Terminal(*self.ids.entry(terminal).or_insert_with(|| {
            out.cfg.terminals.push(terminal);
            TerminalId::new(out.cfg.terminals.len() - 1)
        }))
    }

    fn pattern(
        &mut self,
        term: TermId,
        terms: &Terms,
        skipping: bool,
        out: &mut Lowered,
    ) -> PatternId {
        let facts = &terms.facts[term];
        let kind = match &facts.term {
            Term::Token(token) => return self.tokens[*token],
            Term::Terminal(TerminalExpr::Literal(text)) => PatternKind::Literal(text.clone()),
            Term::Terminal(TerminalExpr::Caseless(text)) => PatternKind::Caseless(text.clone()),
            Term::Terminal(TerminalExpr::Range(low, high)) => PatternKind::Range(*low, *high),
            Term::Terminal(TerminalExpr::Regex { source, .. }) => {
                PatternKind::Regex(source.clone())
            }
            Term::Terminal(TerminalExpr::Element { shape, .. }) => {
                PatternKind::Element(shape.clone())
            }
            _ => unreachable!("only terminals have patterns"),
        };
        if let Some(&keyword) = self.patterns.get(&(term, true)).filter(|_| skipping) {
            return keyword;
        }
        let words = if skipping && !self.keywords_closed {
            self.words_matching(&kind, out)
        } else {
            Vec::new()
        };
        *self.patterns.entry((term, !words.is_empty())).or_insert_with(|| {
            let id = add_pattern(out, &facts.name, kind, facts.span);
            for (word, _) in &words {
                out.cfg.patterns[word.index()].keywords.push(id);
            }
            out.cfg.patterns[id.index()].words = words;
            id
        })
    }

    fn words_matching(&self, kind: &PatternKind, out: &Lowered) -> Vec<(PatternId, String)> {
        let spellings = match kind {
            _ if self.words.is_empty() => return Vec::new(),
            PatternKind::Literal(text) => vec![text.clone()],
            PatternKind::Caseless(text) => {
                vec![text.clone(), text.to_lowercase(), text.to_uppercase()]
            }
            _ => return Vec::new(),
        };
        let whole = |&word: &PatternId| {
            let regex = out.cfg[word].regex()?;
            let spelling =
                spellings.iter().find(|text| regex.find(text, 0, &mut 0) == Some(text.len()))?;
            Some((word, spelling.clone()))
        };
        self.words.iter().filter_map(whole).collect()
    }
}

fn add_pattern(out: &mut Lowered, name: &str, kind: PatternKind, span: Span) -> PatternId {
    out.cfg.patterns.push(Pattern::new(name.to_owned(), kind));
    out.pattern_spans.push(span);
    PatternId::new(out.pattern_spans.len() - 1)
}
