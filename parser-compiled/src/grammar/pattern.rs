//! Terminals, and the patterns that say what they match.

use super::ids::{FunctionId, PatternId, RuleId};
use crate::bits::ByteSet;
use crate::scan::dfa::Dfa;
use crate::scan::nfa::Nfa;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;

/// A pattern and what is skipped after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Terminal {
    /// What it matches. No pattern matches the empty string.
    pub pattern: PatternId,
    /// A [`Gap`](PatternKind::Gap) pattern.
    pub skip: Option<PatternId>,
}

/// What a terminal matches. Its *own* match is that of its kind and its `then`; the other
/// patterns that it names can only take that match away.
#[derive(Clone, Debug)]
pub struct Pattern {
    /// As the grammar spells it.
    pub name: String,
    /// What errors list instead of the name.
    pub label: Option<String>,
    /// Its form.
    pub kind: PatternKind,
    /// The automaton for that form.
    pub matcher: Matcher,
    /// The bytes with which a match may begin.
    pub first_bytes: ByteSet,
    /// The function that says how much more it takes.
    pub then: Option<FunctionId>,
    /// It does not match where the own match of one of these is longer.
    pub rivals: Vec<PatternId>,
    /// It does not match where the own match of one of these is just as long.
    pub except: Vec<PatternId>,
    /// If those are many: one table for the longest of their matches, to rule them all out at once.
    pub any_except: Option<Arc<Dfa>>,
    /// It does not match where one of these does, with only that one's rivals heeded.
    pub keywords: Vec<PatternId>,
    /// A short text that it matches, if one is known.
    pub example: Vec<u8>,
}

/// The forms of a [`Pattern`].
#[derive(Clone, Debug, PartialEq)]
pub enum PatternKind {
    /// These bytes, or this word.
    Literal(Vec<u8>),
    /// This text in any letter case.
    Caseless(String),
    /// One character in this inclusive range.
    Range(char, char),
    /// This regex's match.
    Regex(String),
    /// The longest text that this regular rule derives, as one leaf.
    Token(RuleId),
    /// A caseless keyword and what its word would read after it. It is only ever a rival.
    Continuation,
    /// From the first text to the second that balances it.
    Nested(Vec<u8>, Vec<u8>),
    /// One element that generated code accepts. These other patterns might accept it too.
    Element(Vec<PatternId>),
    /// One byte that this function accepts.
    Byte(FunctionId),
    /// What `layout` makes of line ends and indentation.
    Layout(LayoutToken),
    /// Skipped text: the longest match of these patterns, again and again, at least once. Each
    /// byte of the set can be passed by itself. It never shows in trees, spans or messages.
    Gap(Vec<PatternId>, ByteSet),
}

/// The terminals of `layout`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LayoutToken {
    /// `NEWLINE`
    Newline,
    /// `INDENT`
    Indent,
    /// `DEDENT`
    Dedent,
}

impl LayoutToken {
    /// The byte that stands for it in a marked input. No text holds one.
    pub fn marker(self) -> u8 {
        0xfd + self as u8
    }
}

/// The automaton of a [`Pattern`].
#[derive(Clone, Debug)]
pub enum Matcher {
    /// The kind says all. A regex without an automaton matches nothing.
    None,
    /// A table.
    Dfa(Arc<Dfa>),
    /// A regex whose table would be too big.
    Nfa(Arc<Nfa>),
}

impl Pattern {
    /// A pattern that has no automaton yet and heeds no other.
    pub fn new(name: String, kind: PatternKind) -> Self {
        Self {
            name,
            label: None,
            kind,
            matcher: Matcher::None,
            first_bytes: ByteSet::default(),
            then: None,
            rivals: Vec::new(),
            except: Vec::new(),
            any_except: None,
            keywords: Vec::new(),
            example: Vec::new(),
        }
    }

    /// Whether this is skipped text.
    #[inline]
    pub fn is_gap(&self) -> bool {
        matches!(self.kind, PatternKind::Gap(..))
    }

    /// Whether it is in no span's edge.
    #[inline]
    pub fn is_blank(&self) -> bool {
        matches!(self.kind, PatternKind::Gap(..) | PatternKind::Layout(_))
    }

    /// Whether the grammar spells out all of its text.
    pub fn is_literal(&self) -> bool {
        match self.kind {
            PatternKind::Literal(_) | PatternKind::Caseless(_) | PatternKind::Layout(_) => true,
            PatternKind::Range(low, high) => low == high,
            _ => false,
        }
    }

    /// Whether no other pattern can take its match away.
    #[inline]
    pub fn stands_alone(&self) -> bool {
        self.rivals.is_empty() && self.except.is_empty() && self.keywords.is_empty()
    }

    /// Whether its own match is always that of `other`.
    pub fn matches_as(&self, other: &Self) -> bool {
        self.kind == other.kind && self.then == other.then && self.kind != PatternKind::Continuation
    }

    /// The patterns that can take its match away.
    pub fn heeded(&self) -> Vec<PatternId> {
        [&self.rivals[..], &self.except, &self.keywords].concat()
    }

    /// For a literal, its bytes.
    #[inline]
    pub fn literal(&self) -> Option<&[u8]> {
        let PatternKind::Literal(bytes) = &self.kind else { return None };
        Some(bytes)
    }

    /// Its table, if it has one that asks nothing about the surroundings.
    #[inline]
    pub fn dfa(&self) -> Option<&Dfa> {
        match &self.matcher {
            Matcher::Dfa(dfa) if dfa.questions.is_empty() => Some(dfa),
            _ => None,
        }
    }
}
