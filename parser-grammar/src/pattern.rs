//! What terminals match: the one definition that engines run and that generated scanners follow.

use crate::bits::Bits;
use crate::cfg::{Cfg, PatternId};
use crate::dfa::{DEAD, Dfa};
use crate::regex::Regex;
use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

/// What a terminal matches.
#[derive(Clone, Debug)]
pub struct Pattern {
    /// As the grammar spells it.
    pub name: String,
    /// Its form.
    pub kind: PatternKind,
    /// For a keyword: the `#[word]` tokens that must not run on past it, each with a spelling of
    /// the keyword that it matches whole.
    pub words: Vec<(PatternId, String)>,
    /// For a `#[word]` token: its keywords. It does not match where one of them does.
    pub keywords: Vec<PatternId>,
    pub(crate) regex: Arc<OnceLock<Option<Regex>>>,
    /// For each first byte, places in `keywords`.
    pub(crate) keywords_by_byte: OnceLock<Vec<Vec<usize>>>,
}

/// The forms of a [`Pattern`].
#[derive(Clone, Debug, PartialEq)]
pub enum PatternKind {
    /// This text.
    Literal(String),
    /// This text in any letter case.
    Caseless(String),
    /// One character in this inclusive range.
    Range(char, char),
    /// This regex's match.
    Regex(String),
    /// One element that generated code accepts.
    Element(Shape),
    /// Skipped text: the longest match of these patterns, again and again, at least once.
    /// It never shows in trees, spans or messages.
    Gap(Vec<PatternId>),
}

/// What can be told from a Rust pattern's text about the elements that it matches.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// Nothing is known.
    Any,
    /// A literal, by a text that equal values share.
    Literal(String),
    /// A variant, by the last segment of its path, with the fields known from the left.
    /// A tuple has the empty name.
    Variant(String, Vec<Shape>),
    /// `a | b`
    Or(Vec<Shape>),
}

impl Shape {
    /// Whether one element might match both.
    pub fn overlaps(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Or(options), shape) | (shape, Self::Or(options)) => {
                options.iter().any(|option| option.overlaps(shape))
            }
            (Self::Literal(a), Self::Literal(b)) => a == b,
            (Self::Variant(a, these), Self::Variant(b, those)) => {
                a == b && these.iter().zip(those).all(|(a, b)| a.overlaps(b))
            }
            _ => true,
        }
    }
}

impl Pattern {
    /// A pattern that is no keyword and has none.
    pub fn new(name: String, kind: PatternKind) -> Self {
        Self {
            name,
            kind,
            words: Vec::new(),
            keywords: Vec::new(),
            regex: Arc::default(),
            keywords_by_byte: OnceLock::new(),
        }
    }

    /// Whether this is skipped text.
    #[inline]
    pub fn is_gap(&self) -> bool {
        matches!(self.kind, PatternKind::Gap(_))
    }

    /// Whether it matches wherever one of its first bytes stands, and just that byte.
    pub fn is_one_byte(&self) -> bool {
        match &self.kind {
            PatternKind::Literal(text) => text.len() == 1 && self.words.is_empty(),
            PatternKind::Range(_, high) => high.is_ascii(),
            _ => false,
        }
    }

    /// The pattern as a regex, leaving keywords aside. Gaps and elements have none.
    pub fn regex_source(&self) -> Option<String> {
        Some(match &self.kind {
            PatternKind::Literal(text) => regex_syntax::escape(text),
            PatternKind::Caseless(text) => format!("(?i){}", regex_syntax::escape(text)),
            PatternKind::Range(low, high) => {
                format!(r"[\x{{{:x}}}-\x{{{:x}}}]", u32::from(*low), u32::from(*high))
            }
            PatternKind::Regex(source) => source.clone(),
            PatternKind::Element(_) | PatternKind::Gap(_) => return None,
        })
    }

    /// The compiled [`regex_source`](Self::regex_source), unless that is faulty.
    #[inline]
    pub fn regex(&self) -> Option<&Regex> {
        self.regex.get_or_init(|| Regex::new(&self.regex_source()?).ok()).as_ref()
    }

    /// The pattern as a table, leaving keywords aside, if it can be one.
    pub fn dfa(&self) -> Option<Cow<'_, Dfa>> {
        match &self.kind {
            PatternKind::Literal(text) => Dfa::literal(text).map(Cow::Owned),
            _ => self.regex()?.dfa().map(Cow::Borrowed),
        }
    }
}

impl Cfg {
    /// The bytes with which a match of `pattern` may begin.
    pub fn first_bytes(&self, pattern: PatternId) -> Bits {
        let lead = |c: char| usize::from(c.encode_utf8(&mut [0; 4]).as_bytes()[0]);
        match &self[pattern].kind {
            PatternKind::Literal(text) => Bits::of(256, text.chars().next().map(lead)),
            PatternKind::Range(low, high) => Bits::of(256, lead(*low)..=lead(*high)),
            PatternKind::Gap(parts) => parts.iter().fold(Bits::new(256), |mut bytes, &part| {
                bytes.union(&self.first_bytes(part));
                bytes
            }),
            _ => (self[pattern].regex()).map_or(Bits::new(256), |r| r.first_bytes().clone()),
        }
    }

    /// The bytes of a gap that can be passed one by one, because each is the whole of one of its
    /// `parts`' matches or starts a run of such, as with `\s+`.
    pub fn blank_bytes(&self, parts: &[PatternId]) -> Bits {
        let firsts: Vec<Bits> = parts.iter().map(|&part| self.first_bytes(part)).collect();
        let has_one_part =
            |byte: u8| firsts.iter().filter(|first| first.contains(byte.into())).count() == 1;
        let mut blanks = Bits::new(256);
        for dfa in parts.iter().filter_map(|&part| self[part].dfa()) {
            for byte in (0..128)
                .filter(|&byte| dfa.accepts(dfa.next(dfa.start(), byte)) && has_one_part(byte))
            {
                let after = dfa.next(dfa.start(), byte);
                let restarts = |b| {
                    dfa.next(after, b) == DEAD
                        || dfa.next(after, b) == dfa.next(dfa.start(), b) && has_one_part(b)
                };
                if (0..=255).all(restarts) {
                    blanks.insert(byte.into());
                }
            }
        }
        blanks
    }

    /// The end of the match of `pattern` that starts at `at`. Adds the bytes read to `work`.
    #[inline]
    pub fn find(
        &self,
        pattern: PatternId,
        text: &str,
        at: usize,
        work: &mut usize,
    ) -> Option<usize> {
        let pattern = &self[pattern];
        let end = match &pattern.kind {
            PatternKind::Literal(literal) => {
                let (rest, literal) = (text.as_bytes().get(at..)?, literal.as_bytes());
                // Most literals are a byte or two, for which a call to compare memory is slow.
                let same =
                    rest.len() >= literal.len() && literal.iter().zip(rest).all(|(a, b)| a == b);
                same.then_some(at + literal.len())?
            }
            PatternKind::Range(low, high) => {
                let found = text.get(at..)?.chars().next()?;
                (*low..=*high).contains(&found).then_some(at + found.len_utf8())?
            }
            PatternKind::Gap(parts) => self.find_gap(parts, text, at, work)?,
            _ => pattern.regex()?.find(text, at, work)?,
        };
        let plain = pattern.words.is_empty() && pattern.keywords.is_empty();
        (plain || self.respects_words(pattern, text, at, end, work)).then_some(end)
    }

    fn find_gap(
        &self,
        parts: &[PatternId],
        text: &str,
        at: usize,
        work: &mut usize,
    ) -> Option<usize> {
        let mut end = at;
        while let Some(next) =
            parts.iter().filter_map(|&part| self[part].regex()?.find(text, end, work)).max()
        {
            end = next;
        }
        (end > at).then_some(end)
    }

    fn respects_words(
        &self,
        pattern: &Pattern,
        text: &str,
        at: usize,
        end: usize,
        work: &mut usize,
    ) -> bool {
        let ends_here = pattern.words.iter().all(|(word, spelling)| {
            let Some(regex) = self[*word].regex() else { return true };
            let Some(dfa) = regex.dfa() else {
                return regex.find(text, at, work).is_none_or(|word_end| word_end <= end);
            };
            // By the spelling, not the input: the word may not know this letter case.
            let state = dfa.after(dfa.start(), spelling.as_bytes());
            let (longer, stop) = dfa.run(state, text.as_bytes(), end);
            *work += stop - end;
            longer.is_none()
        });
        ends_here && !self.has_keyword_at(pattern, text, at, work)
    }

    #[inline]
    fn has_keyword_at(&self, word: &Pattern, text: &str, at: usize, work: &mut usize) -> bool {
        if word.keywords.is_empty() {
            return false;
        }
        let by_byte = word.keywords_by_byte.get_or_init(|| {
            let mut by_byte = vec![Vec::new(); 256];
            for (place, &keyword) in word.keywords.iter().enumerate() {
                self.first_bytes(keyword).iter().for_each(|byte| by_byte[byte].push(place));
            }
            by_byte
        });
        let mut places = by_byte[usize::from(text.as_bytes()[at])].iter();
        places.any(|&place| self.find(word.keywords[place], text, at, work).is_some())
    }
}
