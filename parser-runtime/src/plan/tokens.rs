//! Names the one terminal at a place by running each pattern once. A grammar with `layout` is read
//! a terminal at a time before it is parsed, and this saves the LR engines from matching again.

use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::{CompiledGrammar, Matcher, Matching, PatternId, TerminalId};

/// The longest terminal at a place.
#[derive(Clone, Copy)]
pub(crate) struct Token {
    pub end: usize,
    /// 1 if it opens brackets, and -1 if it closes them.
    pub bracket: i8,
    /// The terminal, if no other matches there.
    pub only: Option<TerminalId>,
}

/// A pattern that is a terminal's, or that can take a terminal's match away.
#[derive(Clone)]
struct Candidate {
    id: PatternId,
    /// For a literal, its second byte, which rules most keywords out at once.
    second: Option<u8>,
    terminals: Vec<TerminalId>,
    bracket: i8,
    /// Whether it tests its surroundings, which markers change.
    looks_around: bool,
}

/// For each first byte, the candidates.
#[derive(Default)]
pub(crate) struct Tokens(Vec<Vec<Candidate>>);

impl Tokens {
    pub fn new(grammar: &CompiledGrammar) -> Self {
        let Some(layout) = &grammar.layout else { return Self::default() };
        let (mut terminals, mut counts) =
            (vec![Vec::new(); grammar.patterns.len()], vec![false; grammar.patterns.len()]);
        for terminal in
            grammar.terminal_ids().filter(|&terminal| !grammar.pattern_of(terminal).is_blank())
        {
            let id = grammar[terminal].pattern;
            terminals[id.index()].push(terminal);
            let keywords_rivals =
                grammar[id].keywords.iter().flat_map(|&keyword| &grammar[keyword].rivals);
            for other in grammar[id].heeded().iter().chain(keywords_rivals).chain([&id]) {
                counts[other.index()] = true;
            }
        }
        let mut by_first_byte = vec![Vec::new(); 256];
        for (id, terminals) in
            grammar.pattern_ids().zip(terminals).filter(|(id, _)| counts[id.index()])
        {
            let pattern = &grammar[id];
            let candidate = Candidate {
                id,
                second: pattern.literal().and_then(|literal| literal.get(1).copied()),
                bracket: terminals.first().map_or(0, |terminal| layout.brackets[terminal.index()]),
                terminals,
                looks_around: pattern.dfa().is_none() && !matches!(pattern.matcher, Matcher::None),
            };
            for byte in pattern.first_bytes.to_vec() {
                by_first_byte[usize::from(byte)].push(candidate.clone());
            }
        }
        Self(by_first_byte)
    }

    /// The token at `at`, if a terminal starts there. `matches` is room to work in.
    #[inline]
    pub fn at(
        &self,
        grammar: &CompiledGrammar,
        matching: &mut Matching,
        at: usize,
        matches: &mut Vec<(usize, usize)>,
    ) -> Option<Token> {
        let bytes = matching.haystack.bytes;
        let (candidates, second) = (&self.0[usize::from(bytes[at])], bytes.get(at + 1).copied());
        let (mut token, mut is_sure) = (Token { end: at, bracket: 0, only: None }, true);
        matches.clear();
        for (place, candidate) in candidates.iter().enumerate() {
            is_sure &= !candidate.looks_around;
            if (candidate.second.is_none() || candidate.second == second)
                && let Some(end) = matching.own_match(candidate.id, at)
            {
                matches.push((place, end));
                if !candidate.terminals.is_empty()
                    && (end > token.end || (end, 0) == (token.end, token.bracket))
                {
                    (token.end, token.bracket) = (end, candidate.bracket);
                }
            }
        }
        let any = |ids: &[PatternId], test: &dyn Fn(PatternId, usize) -> bool| {
            matches.iter().any(|&(place, end)| {
                test(candidates[place].id, end) && ids.contains(&candidates[place].id)
            })
        };
        let is_outrun = |id: PatternId, own| any(&grammar[id].rivals, &|_, end| end > own);
        let prevails = |id: PatternId, own| {
            let pattern = &grammar[id];
            !is_outrun(id, own)
                && !any(&pattern.except, &|_, end| end == own)
                && !any(&pattern.keywords, &|keyword, end| !is_outrun(keyword, end))
        };
        let mut found = 0;
        for &(place, end) in matches.iter() {
            let Candidate { id, terminals, .. } = &candidates[place];
            if matches.len() == 1 && grammar[*id].except.is_empty()
                || !terminals.is_empty() && prevails(*id, end)
            {
                found += terminals.len();
                token.only = terminals.first().copied().filter(|_| end == token.end);
            }
        }
        token.only.take_if(|_| found != 1 || !is_sure);
        (token.end > at).then_some(token)
    }
}
