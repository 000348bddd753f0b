//! The patterns of terminals, tokens and `skip`s, and which literals are keywords.

use super::lowered::FunctionRole;
use super::state::{Context, Heeds, Lowering, Place};
use super::terms::{Scope, Term, TermId};
use crate::automata::scanners::regex_source;
use crate::surface::{Expr, ExprKind, Span, TerminalExpr, TokenDef};
use spinney_compiled::{
    ByteSet, InputKind, Matching, Pattern, PatternId, PatternKind, RuleId, RuleKind,
};

impl Lowering<'_> {
    /// Whether `#[no_skip]` changes anything in this grammar.
    pub(super) fn skipping_matters(&self) -> bool {
        self.lexicon.gap.is_some()
            || !self.lexicon.words.is_empty()
            || self.settings().longest_match
    }

    /// Lowers what tokens and `skip`s are made of.
    pub(super) fn lower_tokens(&mut self) {
        let all = self.surface.tokens_and_skips();
        for TokenDef { name, body, .. } in &all {
            let rule = only_terminal(body)
                .is_none()
                .then(|| self.declare_valueless(name.text.clone(), RuleKind::Covered, body.span));
            self.token_bodies.push(rule);
        }
        for (token, body) in all.iter().zip(self.token_bodies.clone()) {
            let Some(rule) = body else { continue };
            let term = self.terms.resolve(&token.body, Scope::default());
            let symbol = self
                .symbol(term, Context { muted: true, place: Place::Token, ..Context::default() });
            self.define_valueless(rule, vec![vec![symbol]]);
        }
        self.define_pending();
        self.require_regular_tokens();
    }

    /// Makes the patterns of the lexicon's `skip`s and `#[word]` tokens.
    pub(super) fn open_lexicon(&mut self) {
        let (surface, number, mut parts) = (self.surface, self.lexicon.number, Vec::new());
        let all = surface.tokens_and_skips().into_iter().enumerate();
        for (place, skip) in
            all.skip(surface.tokens.len()).filter(|(_, skip)| skip.lexicon == number)
        {
            let pattern = self.token_pattern(skip, self.token_bodies[place]);
            parts.push(self.add_pattern(pattern, skip.body.span));
        }
        let span = self.settings().skips.first().map(|skip| skip.body.span);
        let span =
            span.or(surface.layout.as_ref().filter(|_| number == 0).map(|layout| layout.span));
        self.lexicon.gap = span.map(|span| self.add_gap(parts, span));

        for (place, token) in surface
            .tokens
            .iter()
            .enumerate()
            .filter(|(_, token)| token.word && token.lexicon == number)
        {
            let term = self.terms.intern(Term::Token(place), token.body.span);
            let pattern =
                self.variant_of(term, if self.all_heed() { Heeds::All } else { Heeds::Keywords });
            self.scanners.finish(&mut self.out.grammar, pattern);
            self.lexicon.words.push((term, pattern));
        }
    }

    /// From here on, no terminal becomes a keyword or a contender. Tokens that nothing uses contend.
    pub(super) fn close_lexicon(&mut self) {
        for (place, token) in self.surface.tokens.iter().enumerate() {
            let term = self.terms.intern(Term::Token(place), token.body.span);
            if token.lexicon == self.lexicon.number
                && self.settings().longest_match
                && !self.lexicon.used.contains(&term)
            {
                self.pattern(term, Context { skipping: true, ..Context::default() });
            }
        }
        self.lexicon.is_closed = true;
    }

    /// Whether terminals that are no keywords may have to heed others.
    fn all_heed(&self) -> bool {
        let nests =
            |skip: &TokenDef| matches!(only_terminal(&skip.body), Some(TerminalExpr::Nested(..)));
        self.settings().longest_match || self.settings().skips.iter().any(nests)
    }

    pub(super) fn pattern(&mut self, term: TermId, context: Context) -> PatternId {
        self.lexicon.used.insert(term);
        let heeds = self.heeds(term, context);
        let id = self.variant_of(term, heeds);
        if heeds == Heeds::All && !self.lexicon.is_closed {
            self.lexicon.contenders.push(id);
        }
        id
    }

    pub(super) fn pattern_with_exceptions(
        &mut self,
        (term, base): (TermId, TermId),
        others: &[TermId],
        context: Context,
    ) -> PatternId {
        let (plain, heeds) = (self.pattern(base, context), self.heeds(base, context));
        if let Some(&known) = self.lexicon.patterns.get(&(term, heeds)) {
            return known;
        }
        let context = Context { place: Place::Exception, ..context };
        let except = others.iter().map(|&other| self.pattern(other, context)).collect();
        let pattern = Pattern { except, ..self.out.grammar[plain].clone() };
        let id = self.add_pattern(pattern, self.terms.facts[term].span);
        self.lexicon.patterns.insert((term, heeds), id);
        self.lexicon.variants.push((base, heeds, id));
        id
    }

    fn heeds(&mut self, term: TermId, context: Context) -> Heeds {
        let is_lexical = context.place == Place::Rule && context.skipping;
        let is_word = self.lexicon.words.iter().any(|word| word.0 == term);
        let is_layout =
            matches!(self.terms.facts[term].term, Term::Terminal(TerminalExpr::Layout(_)));
        match () {
            () if is_layout => Heeds::Nothing,
            () if is_lexical && (self.is_keyword(term) || self.all_heed()) => Heeds::All,
            () if is_word && context.place != Place::Token => Heeds::Keywords,
            () => Heeds::Nothing,
        }
    }

    fn is_keyword(&mut self, term: TermId) -> bool {
        if let Some(words) = self.lexicon.keywords.get(&term) {
            return !words.is_empty();
        } else if self.lexicon.is_closed || self.lexicon.words.iter().all(|word| word.0 == term) {
            return false;
        }
        let spellings = match self.new_pattern(term) {
            Pattern { then: Some(_), .. } => Vec::new(),
            Pattern { kind: PatternKind::Literal(text), .. } => vec![text],
            Pattern { kind: PatternKind::Caseless(text), .. } => {
                [text.clone(), text.to_lowercase(), text.to_uppercase()]
                    .map(String::into_bytes)
                    .into()
            }
            _ => Vec::new(),
        };
        let mut words = Vec::new();
        for (place, &(_, word)) in self.lexicon.words.iter().enumerate() {
            let is_whole = |text: &&Vec<u8>| {
                Matching::new(&self.out.grammar, &text[..]).opening(word, 0) == Some(text.len())
            };
            words.extend(spellings.iter().find(is_whole).map(|spelling| (place, spelling.clone())));
        }
        !self.lexicon.keywords.entry(term).or_insert(words).is_empty()
    }

    fn variant_of(&mut self, term: TermId, heeds: Heeds) -> PatternId {
        if let Some(&known) = self.lexicon.patterns.get(&(term, heeds)) {
            return known;
        }
        let span = match self.terms.facts[term].term {
            Term::Token(token) => self.surface.tokens[token].body.span,
            _ => self.terms.facts[term].span,
        };
        let pattern = self.new_pattern(term);
        let id = self.add_pattern(pattern, span);
        self.lexicon.patterns.insert((term, heeds), id);
        self.lexicon.variants.push((term, heeds, id));
        id
    }

    fn new_pattern(&mut self, term: TermId) -> Pattern {
        let facts = &self.terms.facts[term];
        match facts.term.clone() {
            Term::Token(token) => {
                self.token_pattern(&self.surface.tokens[token], self.token_bodies[token])
            }
            Term::Terminal(terminal) => self.written_pattern(&terminal, facts.span),
            _ => unreachable!("only terminals have patterns"),
        }
    }

    fn token_pattern(&mut self, token: &TokenDef, body: Option<RuleId>) -> Pattern {
        let mut pattern = match (only_terminal(&token.body), body) {
            (Some(terminal), _) => self.written_pattern(terminal, token.body.span),
            (_, rule) => Pattern::new(String::new(), PatternKind::Token(rule.unwrap_or(RuleId(0)))),
        };
        // A token is no character: its value is text, and it takes part in `longest_match`.
        if let PatternKind::Range(..) = pattern.kind {
            pattern.kind = PatternKind::Regex(regex_source(&pattern.kind).unwrap_or_default());
        }
        let then = token.then.map(|code| self.function(FunctionRole::Then, code));
        Pattern { name: token.name.text.clone(), label: token.label.clone(), then, ..pattern }
    }

    fn written_pattern(&mut self, terminal: &TerminalExpr, span: Span) -> Pattern {
        let mut first_bytes = ByteSet::default();
        let kind = match terminal.clone() {
            TerminalExpr::Literal(text) => PatternKind::Literal(text.into_bytes()),
            TerminalExpr::Bytes(bytes) => PatternKind::Literal(bytes),
            TerminalExpr::Caseless(text) => PatternKind::Caseless(text),
            TerminalExpr::Range(low, high) => PatternKind::Range(low, high),
            TerminalExpr::Regex { source, .. } => PatternKind::Regex(source),
            TerminalExpr::ByteRegex { source, .. } => PatternKind::Regex(format!("(?-u){source}")),
            TerminalExpr::Nested(open, close) => PatternKind::Nested(open, close),
            TerminalExpr::Layout(token) => PatternKind::Layout(token),
            TerminalExpr::Element { shape, .. } if self.surface.input == InputKind::Bytes => {
                first_bytes = ByteSet::matching(&|byte| shape.may_match(byte.into()));
                PatternKind::Byte(self.function(FunctionRole::Byte, span))
            }
            TerminalExpr::Element { .. } => PatternKind::Element(Vec::new()),
        };
        Pattern { first_bytes, ..Pattern::new(terminal.spelling(), kind) }
    }
}

fn only_terminal(body: &Expr) -> Option<&TerminalExpr> {
    match &body.unwrapped().kind {
        ExprKind::Terminal(TerminalExpr::Layout(_)) => None,
        ExprKind::Terminal(terminal) => Some(terminal),
        _ => None,
    }
}
