//! The patterns that can start with each byte, and which terminal is left where several match.

use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::{Bits, CompiledGrammar, Matcher, Matching, PatternId, RuleId, TerminalId};

/// The longest terminal at a place.
#[derive(Clone, Copy, Default)]
pub(crate) struct Token {
    pub end: usize,
    /// Under `layout`: 1 if it opens brackets, and -1 if it closes them.
    pub bracket: i8,
    /// The terminal, if no other matches there.
    pub only: Option<TerminalId>,
}

/// A pattern, and the end of its own match.
pub(super) type Match = (PatternId, usize);

/// The patterns that are a terminal's, or that can take a terminal's match away.
pub(super) struct Candidates {
    pub by_first_byte: Vec<Vec<PatternId>>,
    /// For each pattern, its terminals.
    terminals: Vec<Vec<TerminalId>>,
}

impl Candidates {
    pub fn new(grammar: &CompiledGrammar) -> Self {
        let (mut terminals, mut counts) =
            (vec![Vec::new(); grammar.patterns.len()], vec![false; grammar.patterns.len()]);
        let entries = Vec::from_iter(grammar.entries.iter().map(|entry| entry.rule));
        let read = Vec::from_iter(terminals_below(grammar, &entries).iter().map(TerminalId::new));
        for &terminal in grammar.words_of_lines().unwrap_or(&read) {
            let id = grammar[terminal].pattern;
            terminals[id.index()].extend((!grammar[id].is_blank()).then_some(terminal));
            let keywords_rivals =
                grammar[id].keywords.iter().flat_map(|&keyword| &grammar[keyword].rivals);
            for other in grammar[id].heeded().iter().chain(keywords_rivals).chain([&id]) {
                counts[other.index()] = true;
            }
        }
        let mut by_first_byte = vec![Vec::new(); 256];
        for id in grammar.pattern_ids().filter(|id| counts[id.index()]) {
            for byte in grammar[id].first_bytes.to_vec() {
                by_first_byte[usize::from(byte)].push(id);
            }
        }
        Self { by_first_byte, terminals }
    }

    /// The token at `at`, by running each pattern in turn. Skipped text is none.
    pub fn token_at(
        &self,
        grammar: &CompiledGrammar,
        matching: &mut Matching,
        at: usize,
    ) -> Option<Token> {
        let (mut matches, mut is_sure) = (Vec::new(), true);
        let candidates = &self.by_first_byte[usize::from(matching.haystack.bytes[at])];
        for &id in candidates.iter().filter(|&&id| !grammar[id].is_blank()) {
            // The markers of `layout` change what a pattern sees around it.
            is_sure &= grammar[id].dfa().is_some() || matches!(grammar[id].matcher, Matcher::None);
            matches.extend(matching.own_match(id, at).map(|end| (id, end)));
        }
        let token = self.judge(grammar, &matches);
        (token.end > at).then_some(Token { only: token.only.filter(|_| is_sure), ..token })
    }

    /// The token among all the `matches` at one place. Only the order of their ends matters.
    pub fn judge(&self, grammar: &CompiledGrammar, matches: &[Match]) -> Token {
        let any = |ids: &[PatternId], test: &dyn Fn(PatternId, usize) -> bool| {
            matches.iter().any(|&(id, end)| test(id, end) && ids.contains(&id))
        };
        let is_outrun = |id: PatternId, own| any(&grammar[id].rivals, &|_, end| end > own);
        let (mut token, mut prevailing, mut last) = (Token::default(), 0, None);
        for &(id, end) in matches {
            let terminals = &self.terminals[id.index()];
            let Some(&first) = terminals.first() else { continue };
            if end > token.end || (end, 0) == (token.end, token.bracket) {
                let bracket = grammar.layout.as_ref().map_or(0, |it| it.brackets[first.index()]);
                (token.end, token.bracket) = (end, bracket);
            }
            if !is_outrun(id, end)
                && !any(&grammar[id].except, &|_, other| other == end)
                && !any(&grammar[id].keywords, &|keyword, end| !is_outrun(keyword, end))
            {
                (prevailing, last) = (prevailing + terminals.len(), Some((first, end)));
            }
        }
        let only = last.filter(|&(_, end)| prevailing == 1 && end == token.end);
        Token { only: only.map(|only| only.0), ..token }
    }
}

/// The terminals that engines read below `roots`: not those within tokens, guards and exceptions.
pub(super) fn terminals_below(grammar: &CompiledGrammar, roots: &[RuleId]) -> Bits {
    let mut terminals = Bits::new(grammar.terminals.len());
    for rule in grammar.reachable(roots).iter() {
        for id in grammar.usable_productions(RuleId::new(rule)) {
            for terminal in grammar[id].symbols.iter().filter_map(|symbol| symbol.terminal()) {
                terminals.insert(terminal.index());
            }
        }
    }
    terminals
}
