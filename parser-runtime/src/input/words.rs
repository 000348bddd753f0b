//! Splits a text into words.

use core::ops::Range;

/// The words of `text`, as `str::split_whitespace` finds them.
#[inline]
pub(crate) fn word_spans(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut at = 0;
    core::iter::from_fn(move || {
        let start = pass(text, at, true);
        at = pass(text, start, false);
        (start < at).then_some(start..at)
    })
}

/// The end of the run of characters from `at` that are all white space, or else all not.
#[inline(always)]
fn pass(text: &str, mut at: usize, space: bool) -> usize {
    loop {
        match text.as_bytes().get(at) {
            Some(b'!'..=0x7f) if space => return at,
            Some(b' ') if !space => return at,
            Some(b' '..=0x7f) => at += 1,
            _ => match text[at..].chars().next() {
                Some(other) if other.is_whitespace() == space => at += other.len_utf8(),
                _ => return at,
            },
        }
    }
}
