//! What lowering keeps while it works, and how it adds rules.

use super::levels::{Bounds, Operators, RunKey};
use super::lowered::{FunctionRole, FunctionSource, Lowered, Meaning, Origin, Type};
use super::terms::{Term, TermId, Terms};
use crate::automata::scanners::Scanners;
use crate::surface::{Span, Surface};
use rustc_hash::{FxHashMap, FxHashSet};
use spinney_compiled::{
    Bits, Condition, Function, FunctionId, Pattern, PatternId, PatternKind, Production, Rule,
    RuleId, RuleKind, Symbol, Terminal, TerminalId,
};
use std::collections::VecDeque;
use std::rc::Rc;

/// The most instances of rules with parameters.
pub(super) const MAX_INSTANCES: usize = 10_000;

/// The most symbols and productions, counted together, in a lowered grammar.
pub(super) const MAX_SIZE: usize = 4_000_000;

/// What a term's surroundings make of it. One term gives one nonterminal for each context.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Context {
    pub skipping: bool,
    /// Under `$`, where no action runs.
    pub muted: bool,
    /// Within a `#[first]` rule.
    pub first: bool,
    /// Leaves out the alternatives that are just a terminal of this set of [`Lowering::bans`].
    pub without: Option<usize>,
    pub place: Place,
    /// Whose `skip`, keywords and longest match hold: a place in [`Surface::lexicons`].
    pub lexicon: usize,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) enum Place {
    #[default]
    Rule,
    /// After the `-` of `x - y`, where a literal is no keyword and gives way to nothing.
    Exception,
    /// Within a token, where that holds too, and nothing is ever skipped.
    Token,
}

/// Which other patterns a terminal's pattern heeds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Heeds {
    Nothing,
    /// A `#[word]` token its keywords.
    Keywords,
    /// Those, a keyword its words, and any terminal what `longest_match` and `nested` ask.
    All,
}

/// A production before it has its place.
pub(super) struct Draft {
    pub symbols: Vec<Symbol>,
    pub meaning: Meaning,
    pub weight: f64,
    /// The alternative of the source, if it is one.
    pub span: Option<Span>,
}

impl Draft {
    pub fn new(symbols: impl Into<Vec<Symbol>>, meaning: Meaning) -> Self {
        Self { symbols: symbols.into(), meaning, weight: 1.0, span: None }
    }
}

/// A rule of the source that has a nonterminal but no productions yet.
pub(super) enum Pending {
    Plain(TermId, Context),
    /// With its place in [`Lowering::operators`].
    Variant(usize, Bounds),
}

/// The patterns so far, and who must heed whom.
#[derive(Default)]
pub(super) struct Lexicon {
    /// Its place in [`Surface::lexicons`].
    pub number: usize,
    /// Its `skip`.
    pub gap: Option<PatternId>,
    /// Set once the rules in real use are lowered: a rule lowered only to be a possible start
    /// must take nothing from the others.
    pub is_closed: bool,
    pub patterns: FxHashMap<(TermId, Heeds), PatternId>,
    /// The same in order, with those that have exceptions.
    pub variants: Vec<(TermId, Heeds, PatternId)>,

    /// The `#[word]` tokens.
    pub words: Vec<(TermId, PatternId)>,
    /// For each literal that was tried, the places in `words` of those that match it whole, each
    /// with the spelling that it matches.
    pub keywords: FxHashMap<TermId, Vec<(usize, Vec<u8>)>>,
    /// The terminals that take part in `longest_match`.
    pub contenders: Vec<PatternId>,
    pub used: FxHashSet<TermId>,
}

pub(super) struct Lowering<'a> {
    pub surface: &'a Surface,
    pub terms: Terms<'a>,
    /// The lexicon in use, and the places where all wait while they are not.
    pub lexicon: Lexicon,
    pub parked: Vec<Lexicon>,
    pub terminal_ids: FxHashMap<Terminal, TerminalId>,
    /// For each token and then each `skip`, its rule if it is made of several items.
    pub token_bodies: Vec<Option<RuleId>>,
    pub scanners: Scanners,
    pub out: Lowered,
    pub symbols: FxHashMap<(TermId, Context), Symbol>,
    pub pending: VecDeque<(RuleId, Pending)>,
    pub reached: Bits,
    /// The rules from which an action can be reached; only they differ under `$`.
    pub active: Bits,
    /// For each gap pattern, the rule that passes over it if it is there.
    pub skippers: FxHashMap<PatternId, Symbol>,
    /// The `#[no_skip]` rules that are called from where text is skipped.
    pub unskipped: Vec<RuleId>,
    /// By the pattern or else the rule that is looked for, and by whether it is wanted.
    pub guards: FxHashMap<(Result<PatternId, RuleId>, bool), Symbol>,
    /// The rules with precedence, each in one context, and their nonterminals.
    pub operators: Vec<(Rc<Operators>, Context)>,
    pub operator_ids: FxHashMap<(TermId, Context), usize>,
    pub variants: FxHashMap<(usize, Bounds), RuleId>,
    pub runs: FxHashMap<(usize, RunKey), Symbol>,
    pub bans: Vec<FxHashSet<TermId>>,
    pub size: usize,
    /// The first rule that did not fit within the limits.
    pub overflow: Option<Span>,
}

impl Lowering<'_> {
    pub fn declare(&mut self, term: TermId, kind: RuleKind, context: Context) -> RuleId {
        let facts = &self.terms.facts[term];
        let definition = match facts.term {
            Term::Rule(definition, _) if !matches!(kind, RuleKind::Helper | RuleKind::Covered) => {
                Some(definition)
            }
            _ => None,
        };
        let source = definition.map(|rule| &self.surface.rules[rule]);
        let origin = Origin {
            span: source.map_or(facts.span, |source| source.name.span),
            definition,
            ty: if context.muted { Type::UNIT } else { facts.ty.clone() },
        };
        let mut rule = Rule::new(facts.name.clone(), kind);
        rule.first_only = context.first;
        rule.has_action = source.is_some_and(|source| source.has_action());
        if let Some(source) = source.filter(|_| kind != RuleKind::Operators) {
            rule.label.clone_from(&source.label);
            rule.recovers = source.recover.is_some() && !context.muted;
            rule.condition =
                source.when.map(|code| Condition::When(self.function(FunctionRole::When, code)));
        }
        self.add_rule(rule, origin)
    }

    pub fn add_rule(&mut self, rule: Rule, origin: Origin) -> RuleId {
        self.out.grammar.rules.push(rule);
        self.out.origins.push(origin);
        RuleId::new(self.out.origins.len() - 1)
    }

    pub fn define(&mut self, rule: RuleId, context: Context, drafts: Vec<Draft>) {
        let out = &mut self.out;
        let start = out.meanings.len() as u32;
        for Draft { symbols, meaning, weight, span } in drafts {
            self.size += 1 + symbols.len();
            out.grammar.productions.push(Production {
                rule,
                symbols,
                weight,
                log_weight: weight.ln(),
            });
            out.meanings.push(if context.muted { Meaning::UNIT } else { meaning });
            out.production_spans.push(span.unwrap_or(out.origins[rule.index()].span));
        }
        out.grammar.rules[rule.index()].productions = start..out.meanings.len() as u32;
    }

    pub fn helper(
        &mut self,
        term: TermId,
        kind: RuleKind,
        context: Context,
        drafts: Vec<Draft>,
    ) -> Symbol {
        let rule = self.declare(term, kind, context);
        self.define(rule, context, drafts);
        Symbol::Rule(rule)
    }

    /// A rule that stands for no term and has no value.
    pub fn declare_valueless(&mut self, name: String, kind: RuleKind, span: Span) -> RuleId {
        self.add_rule(Rule::new(name, kind), Origin { span, definition: None, ty: Type::UNIT })
    }

    pub fn define_valueless(&mut self, rule: RuleId, alternatives: Vec<Vec<Symbol>>) -> Symbol {
        let drafts = alternatives.into_iter().map(|symbols| Draft::new(symbols, Meaning::UNIT));
        self.define(rule, Context::default(), drafts.collect());
        Symbol::Rule(rule)
    }

    pub fn add_pattern(&mut self, pattern: Pattern, span: Span) -> PatternId {
        self.out.grammar.patterns.push(pattern);
        self.out.pattern_spans.push(span);
        PatternId::new(self.out.pattern_spans.len() - 1)
    }

    pub fn add_gap(&mut self, parts: Vec<PatternId>, span: Span) -> PatternId {
        self.add_pattern(
            Pattern::new("skip".to_owned(), PatternKind::Gap(parts, Default::default())),
            span,
        )
    }

    pub fn terminal(&mut self, pattern: PatternId, skip: Option<PatternId>) -> Symbol {
        let (terminal, terminals) = (Terminal { pattern, skip }, &mut self.out.grammar.terminals);
        Symbol::Terminal(*self.terminal_ids.entry(terminal).or_insert_with(|| {
            terminals.push(terminal);
            TerminalId::new(terminals.len() - 1)
        }))
    }

    pub fn function(&mut self, role: FunctionRole, code: Span) -> FunctionId {
        let (source, functions) = (FunctionSource { role, code }, &mut self.out.functions);
        FunctionId::new(functions.iter().position(|known| *known == source).unwrap_or_else(|| {
            functions.push(source);
            self.out.grammar.functions.push(Function::Absent);
            functions.len() - 1
        }))
    }
}
