//! A candidate as a change of the text, with what it takes to keep terminals apart.

use super::candidate::Candidate;
use super::lines::{Lines, Pending};
use super::walker::Walker;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{Haystack, LayoutToken, Matching, PatternId, PatternKind};

/// The positions that `candidate` replaces, and its text. They start at `earliest` or later.
#[inline]
pub(super) fn spelled(
    walker: &mut Walker,
    candidate: &Candidate,
    earliest: u32,
) -> (Range<u32>, Vec<u8>) {
    let (grammar, bytes, origin) = (walker.grammar, walker.source.bytes(), &candidate.origin);
    let mut span = origin.at.max(earliest)..candidate.deleted_to.max(earliest);
    if !grammar.input.is_scanned() {
        return (span, Vec::new());
    }
    let has_layout = walker.levels.is_some();
    let first_skips =
        candidate.inserted.first().is_some_and(|&first| grammar[first].skip.is_some());
    let goes_left = candidate.goes_left || has_layout || origin.at == walker.source.len;
    if candidate.deletions == 0
        && origin.lines.starts.is_none()
        && goes_left
        && first_skips
        && origin.last.0 < origin.last.1
    {
        span = origin.last.1.max(earliest)..origin.last.1.max(earliest);
    }
    let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t' | b'\x0c');
    let (mut text, mut lines) = (Vec::new(), origin.lines);
    let mut starts_line = lines.starts.is_some();
    if starts_line {
        // The line gets the indentation that the edit has left it.
        span.start -=
            bytes[earliest as usize..span.start as usize].iter().rev().take_while(is_blank).count()
                as u32;
        text.extend(
            bytes[..span.start as usize].last().filter(|&&byte| byte != b'\n').map(|_| b'\n'),
        );
    } else if walker.is_at_line_end(origin) && candidate.deletions > 0 {
        span.start = origin.last.1.max(earliest);
    }
    let touches = span.start == origin.last.1 && span.start > earliest;
    let mut left = (
        &bytes[if touches { origin.last.0 } else { span.start.saturating_sub(1) } as usize
            ..span.start as usize],
        origin.gap,
    );
    for &terminal in &candidate.inserted {
        let pattern = grammar.pattern_of(terminal);
        if let (&PatternKind::Layout(token), Some(levels)) = (&pattern.kind, &mut walker.levels) {
            if !matches!(levels.pending(lines), Pending::Nothing) && candidate.deletions > 0 {
                lines.starts = Some(levels.innermost(lines));
            }
            let at_depth = if token == LayoutToken::Newline {
                Lines { depth: 0, starts: None, ..lines }
            } else {
                lines
            };
            lines = levels.inserted(at_depth, token).unwrap_or(lines);
            text.extend((token == LayoutToken::Newline).then_some(b'\n'));
            starts_line = true;
            continue;
        }
        if core::mem::take(&mut starts_line) {
            indent(walker, lines, &mut text);
        } else {
            text.extend(separator(walker, left, &pattern.example));
        }
        text.extend(&pattern.example);
        left = (&pattern.example, grammar[terminal].skip);
    }
    if starts_line {
        span.end += bytes[span.end as usize..].iter().take_while(is_blank).count() as u32;
        if span.end < walker.source.len {
            indent(walker, lines, &mut text);
        }
    } else if span.end < walker.source.len {
        let next = walker.next_word(span.end).1;
        text.extend(separator(walker, left, &bytes[span.end as usize..next as usize]));
    }
    // What is written anew as it was is no change.
    let same = text
        .iter()
        .zip(&bytes[span.start as usize..span.end as usize])
        .take_while(|(a, b)| a == b && is_blank(a))
        .count();
    (span.start + same as u32..span.end, text.split_off(same))
}

#[inline]
fn indent(walker: &Walker, lines: Lines, text: &mut Vec<u8>) {
    let (wide, narrow) = walker.levels.as_ref().map_or((0, 0), |levels| levels.innermost(lines));
    let (mut gained, end) = ((wide - narrow) as usize, text.len() + narrow as usize);
    // A tab gains seven columns over a space, less the spaces since the last tab stop.
    while gained > 0 {
        text.extend(&b"      \t"[gained.min(7) - 1..]);
        gained = gained.saturating_sub(7);
    }
    text.resize(end, b' ');
}

/// A byte that is skipped after `left`, if `right` would else run into it.
#[inline]
fn separator(walker: &Walker, (left, gap): (&[u8], Option<PatternId>), right: &[u8]) -> Option<u8> {
    let (grammar, gap, last, first) = (walker.grammar, gap?, left.last()?, right.first()?);
    let both = [left, right].concat();
    let mut matching = Matching::new(
        grammar,
        Haystack { bytes: &both, text: str::from_utf8(&both).unwrap_or_default() },
    );
    if matching.skip(gap, left.len()) > left.len() && matching.skip(gap, 0) == 0
        || last.is_ascii_whitespace()
    {
        return None;
    }
    let runs_on = |id: PatternId| {
        matching.reach = 0;
        matching.own_match(id, 0);
        matching.reach > left.len()
    };
    let are_words = [last, first].iter().all(|byte| byte.is_ascii_alphanumeric());
    let skips = |&blank: &u8| Matching::new(grammar, &[blank][..]).skip(gap, 0) == 1;
    (are_words || grammar.pattern_ids().any(runs_on))
        .then(|| b" \t\n".iter().copied().find(skips))?
}
