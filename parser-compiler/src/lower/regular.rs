//! Makes sure that tokens, guards and exceptions are made of regular items. One that is not is
//! reported and then matches nothing, so that the later stages may recurse on them all.

use super::state::Lowering;
use crate::surface::Diagnostic;
use rustc_hash::FxHashMap;
use spinney_compiled::{CompiledGrammar, Condition, PatternKind, RuleId, RuleKind, Symbol};

/// How deep the rules of a regular item may nest.
const MAX_REGULAR_DEPTH: usize = 100;

/// The most symbols in a regular item, with its rules written out.
const MAX_REGULAR_SIZE: usize = 100_000;

#[derive(Clone, Copy)]
struct Extent {
    depth: usize,
    size: usize,
    is_nullable: bool,
}

#[derive(Clone, Copy)]
enum Fault {
    Recursive(RuleId),
    When(RuleId),
    Layout,
    TooBig,
}

struct Survey<'a> {
    grammar: &'a CompiledGrammar,
    within_token: bool,
    /// A rule that is under way counts as recursive.
    known: FxHashMap<RuleId, Result<Extent, Fault>>,
}

impl Survey<'_> {
    fn symbol(&mut self, symbol: Symbol, depth: usize) -> Result<Extent, Fault> {
        match symbol {
            Symbol::Rule(rule) => self.rule(rule, depth),
            Symbol::Terminal(terminal) => {
                let pattern = self.grammar.pattern_of(terminal);
                let mut extent = Extent { depth: 0, size: 1, is_nullable: false };
                for part in
                    pattern.except.iter().map(|&other| &self.grammar[other]).chain([pattern])
                {
                    match part.kind {
                        PatternKind::Layout(_) if self.within_token => return Err(Fault::Layout),
                        PatternKind::Token(rule) if self.within_token => {
                            let inner = self.rule(rule, depth)?;
                            (extent.depth, extent.size) =
                                (extent.depth.max(inner.depth), extent.size + inner.size);
                        }
                        _ => {}
                    }
                }
                Ok(extent)
            }
        }
    }

    fn rule(&mut self, rule: RuleId, depth: usize) -> Result<Extent, Fault> {
        if let Some(&known) = self.known.get(&rule) {
            return known;
        } else if depth > MAX_REGULAR_DEPTH {
            return Err(Fault::TooBig);
        }
        self.known.insert(rule, Err(Fault::Recursive(rule)));
        let extent = self.measure(rule, depth + 1);
        self.known.insert(rule, extent);
        extent
    }

    fn measure(&mut self, rule: RuleId, depth: usize) -> Result<Extent, Fault> {
        let grammar = self.grammar;
        if let Some(Condition::When(_)) = grammar[rule].condition {
            return Err(Fault::When(rule));
        }
        let mut whole = Extent { depth: 1, size: 1, is_nullable: false };
        let mut add = |part: Extent| {
            (whole.depth, whole.size) = (whole.depth.max(1 + part.depth), whole.size + part.size)
        };
        if let Some(tested) = grammar.tested_by(rule) {
            add(self.symbol(tested, depth)?);
        }
        let mut is_nullable = false;
        for id in grammar.productions_of(rule) {
            let mut passes = true;
            for &symbol in &grammar[id].symbols {
                if grammar[rule].kind == RuleKind::List && symbol == Symbol::Rule(rule) {
                    passes = false;
                    continue;
                }
                let part = self.symbol(symbol, depth)?;
                passes &= part.is_nullable;
                add(part);
            }
            is_nullable |= passes;
        }
        // `x - ""` is how a token leaves out the empty string.
        if let Some(Condition::Except(Symbol::Rule(other))) = grammar[rule].condition {
            is_nullable &= grammar.is_conditional(other)
                || grammar.productions_of(other).all(|id| !grammar[id].symbols.is_empty());
        }
        let fits = whole.depth <= MAX_REGULAR_DEPTH && whole.size <= MAX_REGULAR_SIZE;
        if fits { Ok(Extent { is_nullable, ..whole }) } else { Err(Fault::TooBig) }
    }
}

/// Whether `rule` could be a token's.
pub(super) fn is_regular(grammar: &CompiledGrammar, rule: RuleId) -> bool {
    Survey { grammar, within_token: true, known: FxHashMap::default() }.rule(rule, 0).is_ok()
}

fn message(grammar: &CompiledGrammar, subject: &str, fault: Fault) -> String {
    let cause = match fault {
        Fault::Recursive(rule) => format!(
            "`{}` is recursive; write it with `*` or `+`, or name only the terminals that tell it apart",
            grammar[rule].name
        ),
        Fault::When(rule) => {
            format!("`{}` has `#[when]`; use a rule without it", grammar[rule].name)
        }
        Fault::Layout => {
            "`NEWLINE`, `INDENT` and `DEDENT` stand between terminals; use them in a rule"
                .to_owned()
        }
        Fault::TooBig => format!(
            "this one nests more than {MAX_REGULAR_DEPTH} deep, or has more than {MAX_REGULAR_SIZE} \
             symbols when it is written out; make it smaller"
        ),
    };
    format!("{subject} a regular item, but {cause}")
}

impl Lowering<'_> {
    pub(super) fn require_regular_tokens(&mut self) {
        let grammar = &self.out.grammar;
        let mut survey = Survey { grammar, within_token: true, known: FxHashMap::default() };
        let mut faults = Vec::new();
        for &rule in self.token_bodies.iter().flatten() {
            match survey.rule(rule, 0) {
                Ok(Extent { is_nullable: false, .. }) => {}
                Ok(_) => faults.push((
                    rule,
                    format!(
                        "`{}` can match the empty string; make it take at least one character",
                        grammar[rule].name
                    ),
                )),
                Err(fault) => faults.push((rule, message(grammar, "a token is", fault))),
            }
        }
        for (rule, message) in faults {
            self.out.grammar.rules[rule.index()].productions = 0..0;
            self.out.errors.push(Diagnostic::error(self.out.origins[rule.index()].span, message));
        }
    }

    pub(super) fn require_regular_conditions(&mut self) {
        let grammar = &self.out.grammar;
        let mut survey = Survey { grammar, within_token: false, known: FxHashMap::default() };
        let mut faults = Vec::new();
        for rule in grammar.rule_ids() {
            if let Some(Err(fault)) = grammar.tested_by(rule).map(|item| survey.symbol(item, 0)) {
                let sign = grammar
                    .guard_of(rule)
                    .map_or('-', |guard| if guard.wanted { '&' } else { '!' });
                faults.push((
                    rule,
                    message(grammar, &format!("what follows `{sign}` must be"), fault),
                ));
            }
        }
        for (rule, message) in faults {
            let span = self.out.origins[rule.index()].span;
            let nothing =
                Symbol::Rule(self.declare_valueless(String::new(), RuleKind::Helper, span));
            match self.out.grammar[rule].kind {
                RuleKind::Guard(guard) => self.out.grammar.guards[guard.index()].item = nothing,
                _ => self.out.grammar.rules[rule.index()].condition = None,
            }
            self.out.errors.push(Diagnostic::error(span, message));
        }
    }
}
