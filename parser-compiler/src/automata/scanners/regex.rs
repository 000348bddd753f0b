//! Regular expressions, read by the `regex` crate's own parser and compiler.

use regex_automata::nfa::thompson::{self, State, WhichCaptures};
use regex_automata::util::look;
use regex_automata::util::primitives::StateID;
use regex_syntax::hir::{Class, HirKind};
use spinney_compiled::{ByteSet, InputKind, Look, Nfa, NfaState, PatternKind};

/// A regex whose NFA needs more bytes than this is refused.
const MAX_NFA_BYTES: usize = 4 << 20;

/// Why a regex cannot be a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum RegexError {
    /// It is malformed; the text says how.
    Syntax(String),
    MatchesEmpty,
    TooBig,
}

/// The regex that matches as a pattern of this kind does, if there is one.
pub(crate) fn regex_source(kind: &PatternKind) -> Option<String> {
    Some(match kind {
        PatternKind::Literal(bytes) => regex_syntax::escape(str::from_utf8(bytes).ok()?),
        PatternKind::Caseless(text) => format!("(?i){}", regex_syntax::escape(text)),
        PatternKind::Range(low, high) => {
            format!(r"[\x{{{:x}}}-\x{{{:x}}}]", u32::from(*low), u32::from(*high))
        }
        PatternKind::Regex(source) => source.clone(),
        _ => return None,
    })
}

pub(crate) fn check_regex(source: &str, input: InputKind) -> Result<(), RegexError> {
    compile(source, input).map(drop)
}

fn compile(source: &str, input: InputKind) -> Result<thompson::NFA, RegexError> {
    let is_text = input != InputKind::Bytes;
    let mut parser = regex_syntax::ParserBuilder::new().nest_limit(32).utf8(is_text).build();
    let hir = parser.parse(source).map_err(|error| {
        RegexError::Syntax(match &error {
            regex_syntax::Error::Parse(error) => error.kind().to_string(),
            regex_syntax::Error::Translate(error) => error.kind().to_string(),
            other => other.to_string(),
        })
    })?;
    let config = thompson::Config::new()
        .utf8(is_text)
        .nfa_size_limit(Some(MAX_NFA_BYTES))
        .which_captures(WhichCaptures::None);
    let nfa = thompson::Compiler::new().configure(config).build_from_hir(&hir);
    let nfa = nfa.map_err(|_| RegexError::TooBig)?;
    if nfa.has_empty() { Err(RegexError::MatchesEmpty) } else { Ok(nfa) }
}

/// The automaton of a regex, anchored at its start.
pub(super) fn nfa(source: &str, input: InputKind) -> Option<Nfa> {
    let compiled = compile(source, input).ok()?;
    let range = |step: &thompson::Transition| (step.start, step.end, step.next.as_u32());
    let either =
        |options: &[StateID]| NfaState::Either(options.iter().map(StateID::as_u32).collect());
    let mut states = Vec::new();
    for state in compiled.states() {
        states.push(match state {
            State::ByteRange { trans } => NfaState::Bytes(vec![range(trans)]),
            State::Sparse(steps) => NfaState::Bytes(steps.transitions.iter().map(range).collect()),
            State::Dense(table) => {
                let step = |byte| Some((byte, byte, table.matches_byte(byte)?.as_u32()));
                NfaState::Bytes((0..=255).filter_map(step).collect())
            }
            State::Look { look, next } => NfaState::Look(plain_look(*look), next.as_u32()),
            State::Union { alternates } => either(alternates),
            State::BinaryUnion { alt1, alt2 } => either(&[*alt1, *alt2]),
            State::Capture { next, .. } => either(&[*next]),
            State::Fail => either(&[]),
            State::Match { .. } => NfaState::Match,
        });
    }
    Some(Nfa { states, start: compiled.start_anchored().as_u32() })
}

fn plain_look(look: look::Look) -> Look {
    use look::Look::*;
    let outcomes = match look {
        Start => return Look::Start,
        End => return Look::End,
        StartLF | StartCRLF => return Look::LineStart(look == StartCRLF),
        EndLF | EndCRLF => return Look::LineEnd(look == EndCRLF),
        WordAscii | WordUnicode => 0b0110,
        WordAsciiNegate | WordUnicodeNegate => 0b1001,
        WordStartAscii | WordStartUnicode => 0b0010,
        WordEndAscii | WordEndUnicode => 0b0100,
        WordStartHalfAscii | WordStartHalfUnicode => 0b0011,
        WordEndHalfAscii | WordEndHalfUnicode => 0b0101,
    };
    Look::Word(look::LookSet::singleton(look).contains_word_unicode(), outcomes)
}

/// The characters of `\w`.
pub(super) fn word_characters() -> Vec<(char, char)> {
    match regex_syntax::parse(r"\w").as_ref().map(|hir| hir.kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => {
            class.iter().map(|range| (range.start(), range.end())).collect()
        }
        _ => Vec::new(),
    }
}

/// Takes every look-around to succeed, so the set may be too large.
pub(super) fn first_bytes(nfa: &Nfa) -> ByteSet {
    let (mut threads, mut seen) = (vec![nfa.start], vec![false; nfa.states.len()]);
    let _ = nfa.close(&mut threads, &mut seen, &|_| Some(true));
    ByteSet::matching(&|byte| !nfa.step(&threads, byte).is_empty())
}
