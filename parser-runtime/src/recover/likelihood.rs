//! How likely an edit is to give what the author meant, judged by which terminals follow which in
//! the input around it. A line end counts as a word, by how the indentation changes there.

use super::walker::Walker;
use crate::input::indentation_at;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::TerminalId;

/// How much of the input on either side of an error is looked at, in positions.
const SURROUNDINGS: u32 = 8000;

/// How many times a shorter context counts as having been seen.
const SMOOTHING: f64 = 3.0;

/// A terminal's pattern, or one of these.
pub(super) type Word = u32;
const UNKNOWN: Word = 0xf_fff0;
const SAME_LEVEL: Word = UNKNOWN + 1;
const INDENTED: Word = UNKNOWN + 2;
const DEDENTED: Word = UNKNOWN + 3;
const EDGE: Word = UNKNOWN + 4;

#[derive(Default)]
pub(super) struct Likelihood {
    /// The words that were seen. A line end has the position of the terminal after it.
    words: Vec<(u32, Word)>,
    /// How often each run of up to three words was seen, by its hash. A clash only blurs a guess.
    counts: Vec<u16>,
    skimmed: u32,
    level: usize,
}

const SLOT_BITS: u32 = 15;

#[inline]
fn slot(words: &[Word]) -> usize {
    let mix = |hash: u64, &word| {
        (hash.rotate_left(26) ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    (words.iter().fold(1, mix) >> (64 - SLOT_BITS)) as usize
}

#[inline]
pub(super) fn word_of(walker: &Walker, terminal: TerminalId) -> Word {
    walker.grammar[terminal].pattern.0.min(UNKNOWN)
}

impl Likelihood {
    /// Counts the words from somewhere before `error` to somewhere after it.
    #[inline]
    pub fn skim(&mut self, walker: &mut Walker, error: u32) {
        let (bytes, len) = (walker.source.bytes(), walker.source.len);
        let gap = walker.first.gap.filter(|_| walker.grammar.input.is_scanned());
        let mut at = self.skimmed;
        self.counts.resize(1 << SLOT_BITS, 0);

        if at + SURROUNDINGS < error {
            let from = (error - SURROUNDINGS) as usize;
            let line = bytes
                .get(from..error as usize)
                .and_then(|rest| rest.iter().position(|&byte| byte == b'\n'));
            at = line.filter(|_| gap.is_some()).map_or(error, |line| (from + line) as u32);
        }
        while at < len.min(error.saturating_add(SURROUNDINGS)) {
            let start = gap.map_or(at, |gap| walker.source.matching.skip(gap, at as usize) as u32);
            let skipped = bytes.get(at as usize..start as usize).unwrap_or_default();
            if let Some(line_end) = skipped.iter().rposition(|&byte| byte == b'\n') {
                let level = indentation_at(bytes, at as usize + line_end + 1).0.0;
                let before = core::mem::replace(&mut self.level, level);
                self.add(
                    start,
                    [DEDENTED, SAME_LEVEL, INDENTED][(level.cmp(&before) as i8 + 1) as usize],
                );
            }
            at = start;
            if at < len {
                let (terminal, end) = walker.next_word(at);
                self.add(at, terminal.map_or(UNKNOWN, |terminal| word_of(walker, terminal)));
                at = end;
            }
        }
        self.skimmed = at;
    }

    /// Whether the input is too short to say much.
    #[inline]
    pub fn knows_little(&self) -> bool {
        self.words.len() < 100
    }

    #[inline]
    fn add(&mut self, at: u32, word: Word) {
        self.words.push((at, word));
        let run = [3, 2, 1].map(|back| self.word(self.words.len().wrapping_sub(back)));
        for first in 0..3 {
            let count = &mut self.counts[slot(&run[first..])];
            *count = count.saturating_add(1);
        }
    }

    #[inline]
    fn word(&self, place: usize) -> Word {
        self.words.get(place).map_or(EDGE, |word| word.1)
    }

    /// The chance of the last of `words` after the others. What `is_there` does not vouch for itself.
    #[inline]
    fn chance<const N: usize>(&self, words: &[Word; N], is_there: bool) -> f64 {
        let count =
            |words: &[Word]| f64::from(self.counts[slot(words)].saturating_sub(is_there.into()));
        let last = N - 1;
        let mut chance = (count(&words[last..]) + 1.0) / (self.words.len() as f64 + 40.0);
        for first in (0..last).rev() {
            chance = (count(&words[first..]) + SMOOTHING * chance)
                / (count(&words[first..last]) + SMOOTHING);
        }
        chance
    }

    /// The chance of `middle` and the two words after it, in the place of `start..end`.
    #[inline]
    fn chance_within(
        &self,
        (start, end): (usize, usize),
        middle: &[&[Word]],
        is_there: bool,
    ) -> f64 {
        let mut run = [EDGE, self.word(start.wrapping_sub(2)), self.word(start.wrapping_sub(1))];
        let words =
            middle.iter().copied().flatten().copied().chain([self.word(end), self.word(end + 1)]);
        let chance = |word| {
            run = [run[1], run[2], word];
            self.chance(&run, is_there)
        };
        words.map(chance).product()
    }

    /// The places of the words from the position `at` up to `end`, and whether a line end is first.
    #[inline]
    fn places(&self, at: u32, end: u32) -> (usize, usize, bool) {
        let start = self.words.partition_point(|word| word.0 < at);
        let follows_line = (SAME_LEVEL..EDGE).contains(&self.word(start));
        let end =
            self.words.partition_point(|word| word.0 < end).max(start + usize::from(follows_line));
        (start, end, follows_line)
    }

    /// Whether the terminal at `at` starts a line that is indented no more than the one before.
    #[inline]
    pub fn starts_own_line(&self, at: u32) -> bool {
        matches!(self.word(self.places(at, at).0), SAME_LEVEL | DEDENTED)
    }

    /// The `count` positions in `range` where what stands is least likely, the oddest first.
    #[inline]
    pub fn oddest(&self, range: Range<u32>, count: usize) -> Vec<u32> {
        let (mut oddest, mut chance) = (Vec::<(f64, u32)>::new(), 1.0);
        let (start, end, _) = self.places(range.start, range.end);
        for (place, &(at, word)) in (start..end).zip(&self.words[start..end]) {
            chance *= self.chance(&[2, 1, 0].map(|back| self.word(place.wrapping_sub(back))), true);
            if !(SAME_LEVEL..EDGE).contains(&word) {
                if oddest.len() < count || chance < oddest[count - 1].0 {
                    oddest.insert(oddest.partition_point(|other| other.0 <= chance), (chance, at));
                    oddest.truncate(count);
                }
                chance = 1.0;
            }
        }
        oddest.into_iter().map(|(_, at)| at).collect()
    }

    /// How many times as likely the input is with `inserted` for what lies from `at` to `end`; and
    /// for an insertion at a line end, whether it goes before that.
    #[inline]
    pub fn odds(&self, (at, end): (u32, u32), inserted: &[Word]) -> (f64, bool) {
        let (start, stop, follows_line) = self.places(at, end);
        let old = Vec::from_iter((start..stop).map(|place| self.word(place)));
        let (line, deleted) = old.split_at(usize::from(follows_line));
        // What was typed by mistake is most likely a common word.
        let typed: f64 = deleted.iter().map(|&word| self.chance(&[word], false)).product();
        let before = self.chance_within((start, stop), &[&old], true);
        let odds =
            |middle: &[&[Word]]| typed * self.chance_within((start, stop), middle, false) / before;
        let after_line = odds(&[line, inserted]);
        if line.is_empty() || !deleted.is_empty() {
            return (after_line, true);
        }
        // It may also have had a line of its own, as a closing word has.
        let before_line = odds(&[inserted, line]).max(
            odds(&[&[DEDENTED], inserted, &[SAME_LEVEL]]) * f64::from(u8::from(line == [DEDENTED])),
        );
        let own_line =
            odds(&[&[DEDENTED], inserted, line]) * f64::from(u8::from(line == [DEDENTED]));
        (after_line.max(before_line).max(own_line), 4.0 * before_line.max(own_line) >= after_line)
    }
}
