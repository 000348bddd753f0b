//! Writes the repaired input, and a mistake for each repair.

use super::candidate::Candidate;
use super::edits::Edits;
use super::lines::Pending;
use super::messages::{insertions, message};
use super::open_rules::expected;
use super::plain::Plain;
use super::spelling::spelled;
use super::walker::{Head, Walker};
use crate::error::{Mistake, Repair, quoted_span};
use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use spinney_compiled::{InputKind, LayoutToken, PatternKind, Symbol, TerminalId};

#[derive(Default)]
pub(crate) struct Repaired {
    pub mistakes: Vec<Mistake>,
    pub edits: Edits,
    /// The repaired text or bytes.
    pub bytes: Vec<u8>,
}

pub(super) struct Writer<'a> {
    plain: &'a Plain<'a>,
    /// How much of the original is in the repaired text.
    copied: usize,
    /// The position at which the last edit ends.
    earliest: u32,
    out: Repaired,
}

impl<'a> Writer<'a> {
    #[inline]
    pub fn new(plain: &'a Plain<'a>) -> Self {
        Self { plain, copied: 0, earliest: 0, out: Repaired::default() }
    }

    #[inline]
    pub fn mistakes(&self) -> usize {
        self.out.mistakes.len()
    }

    #[inline]
    pub fn finish(mut self) -> Repaired {
        self.out
            .bytes
            .extend(self.plain.original.given.bytes.get(self.copied..).unwrap_or_default());
        self.out
    }

    #[inline]
    fn shown(&self, walker: &mut Walker, head: &Head, end: u32) -> String {
        match walker.pending(head) {
            Pending::Token(_) | Pending::Fault if end == head.at => "indentation".to_owned(),
            _ if head.at == walker.source.len => "end of input".to_owned(),
            _ if walker.is_at_line_end(head) => "line end".to_owned(),
            _ if walker.grammar.input == InputKind::Elements && end == head.at + 1 => {
                let terminal = walker.next_word(head.at).0;
                terminal
                    .map_or("an element that no pattern matches", |it| {
                        walker.grammar.name_of(Symbol::Terminal(it))
                    })
                    .to_owned()
            }
            _ => quoted_span(
                walker.grammar.input,
                self.plain.original,
                self.plain.span(head.at..end),
            ),
        }
    }

    /// If a comment that nests has opened by `error` and never closes, closes it at the end of the input.
    #[inline]
    pub fn close_comment(&mut self, walker: &Walker, error: u32) -> bool {
        let since_edit = self.earliest as usize..=error as usize;
        let Some((at, id)) =
            walker.source.matching.unclosed.filter(|it| since_edit.contains(&it.0))
        else {
            return false;
        };
        let PatternKind::Nested(open, close) = &walker.grammar[id].kind else { return false };
        let (mut rest, mut depth) = (&walker.source.bytes()[at + open.len()..], 1usize);
        while let [_, tail @ ..] = rest {
            (rest, depth) = match (rest.strip_prefix(&close[..]), rest.strip_prefix(&open[..])) {
                (Some(rest), _) => (rest, depth.saturating_sub(1)),
                (_, Some(rest)) => (rest, depth + 1),
                _ => (tail, depth),
            };
        }
        let (given, span) =
            (self.plain.original.given.bytes, self.plain.span(at as u32..(at + open.len()) as u32));
        let (end, bytes) = (given.len()..given.len(), [b" ", &close[..]].concat().repeat(depth));
        self.out.edits.push_text(end.clone(), bytes.len());
        self.out.bytes.extend([&given[self.copied..], &bytes].concat());
        self.copied = given.len();
        let (found, closer) = (
            quoted_span(walker.grammar.input, self.plain.original, span.clone()),
            format!("\"{}\"", close.escape_ascii()),
        );
        self.out.mistakes.push(Mistake {
            span,
            message: format!("unclosed {found}: no {closer} balances it"),
            found,
            terminals: Vec::new(),
            labelled: Vec::new(),
            opener: None,
            repair: Repair { deleted: end, inserted: vec![closer; depth], bytes },
        });
        true
    }

    #[inline]
    pub fn add(&mut self, walker: &mut Walker, candidate: &Candidate, at_error: &[Head]) {
        let (grammar, origin, error) =
            (walker.grammar, &candidate.origin, &at_error[at_error.len() - 1]);
        let (positions, mut text) = spelled(walker, candidate, self.earliest);
        let deleted = self.plain.span(positions.clone());
        self.earliest = positions.end;
        if grammar.input == InputKind::Words {
            let words =
                candidate.inserted.iter().map(|&word| &grammar.pattern_of(word).example[..]);
            text = Vec::from_iter(words).join(&b' ');
            let before = self.plain.original.given.bytes[..deleted.start]
                .last()
                .filter(|byte| !byte.is_ascii_whitespace());
            let is_before_word = deleted.is_empty() && positions.start < walker.source.len;
            text = [
                &b" "[..usize::from(before.is_some())],
                &text,
                &b" "[..usize::from(is_before_word)],
            ]
            .concat();
        }
        if grammar.input.is_scanned() {
            self.out.edits.push_text(deleted.clone(), text.len());
        } else {
            self.out.edits.push(
                positions.clone(),
                candidate.inserted.len(),
                candidate.inserted.clone(),
            );
        }
        self.out.bytes.extend(
            self.plain.original.given.bytes.get(self.copied..deleted.start).unwrap_or_default(),
        );
        self.out.bytes.extend(&text);
        self.copied = deleted.end;

        let (inserted, opener) = insertions(walker, candidate);
        let removed =
            (candidate.deletions > 0).then(|| self.shown(walker, origin, candidate.deleted_to));
        let end =
            if error.at < walker.source.len { walker.next_word(error.at).1 } else { error.at };
        let (terminals, labelled) = expected(
            walker,
            if origin.at == error.at { at_error } else { core::slice::from_ref(origin) },
        );
        let name = |&terminal: &TerminalId| {
            let pattern = grammar.pattern_of(terminal);
            pattern.label.as_ref().unwrap_or(&pattern.name).clone()
        };
        let is_reindented = origin.lines.starts.is_some();
        let place = if removed.is_some() || is_reindented {
            origin.at..candidate.deleted_to
        } else {
            positions
        };
        self.out.mistakes.push(Mistake {
            span: self.plain.span(place),
            message: match walker.pending(origin) {
                Pending::Fault if inserted.is_none() => {
                    "this line's indentation matches no level that is open".to_owned()
                }
                Pending::Token(LayoutToken::Dedent) if inserted.is_none() => {
                    "this line must be indented as the one before it".to_owned()
                }
                _ => message(inserted.as_deref(), removed.as_deref()),
            },
            found: removed.unwrap_or_else(|| self.shown(walker, error, end)),
            terminals,
            labelled,
            opener: opener
                .map(|(at, bracket)| (self.plain.span(at..walker.next_word(at).1), name(&bracket))),
            repair: Repair {
                deleted,
                inserted: candidate.inserted.iter().map(name).collect(),
                bytes: text,
            },
        });
    }
}
