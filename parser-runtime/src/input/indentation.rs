//! Finds the logical lines of a text and their levels, by the rules of section 2.1 of Python's
//! reference. It takes the longest terminal at each place, to tell the brackets and line ends that
//! count from those in strings and comments.

use super::marked::{BARRIER, Lexeme, Marked, Marker};
use super::text::MAX_INPUT;
use crate::plan::{BYTE_KEYS, LentTokenizer, Plan, Tokenizer};
use crate::support::{Exceeded, Meter, Metered};
use alloc::borrow::Cow;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use spinney_compiled::{CompiledGrammar, Layout, LayoutToken, Matching};

const NO_LEVEL: &str = "this line is dedented to no level of indentation that is open";
const MIXED: &str =
    "this line's indentation mixes tabs and spaces so that its level depends on the width of a tab";

const LINE_ENDS: &str = "\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n";

/// A line's indentation if tabs stop at every eighth column, and if a tab is one column.
pub(crate) type Level = (usize, usize);

struct Lines<'a> {
    grammar: &'a CompiledGrammar,
    layout: &'a Layout,
    tokenizer: &'a mut Tokenizer,
    matching: Matching<'a>,
    /// The open levels above the outermost.
    levels: Vec<Level>,
    /// The end of a logical line whose `NEWLINE` is yet to be written.
    line_end: Option<usize>,
    /// How much of the text is in `marked`.
    copied: usize,
    marked: Marked,
}

/// The marked copy of `text`, if the grammar has `layout`.
#[inline]
pub(crate) fn mark(plan: &Plan, text: &str, meter: &mut Meter) -> Metered<Option<Arc<Marked>>> {
    plan.grammar.layout.as_ref().map(|layout| mark_lines(plan, layout, text, meter)).transpose()
}

fn mark_lines(plan: &Plan, layout: &Layout, text: &str, meter: &mut Meter) -> Metered<Arc<Marked>> {
    meter.check(text.len().saturating_mul(3))?;
    let (grammar, mut marked) = (&*plan.grammar, Marked::default());
    let text = with_line_feeds(text, &mut marked.crlfs);
    marked.text.reserve(text.len() + text.len() / 8);
    marked.lexemes.reserve(text.len() / 5);
    let mut tokenizer = LentTokenizer::none(plan);
    let mut lines = Lines {
        grammar,
        layout,
        tokenizer: tokenizer.get(),
        matching: Matching::new(grammar, &*text),
        levels: Vec::new(),
        line_end: None,
        copied: 0,
        marked,
    };
    lines.all_lines(meter)?;
    lines.copy_to(text.len());
    if lines.marked.text.len() > MAX_INPUT {
        return Err(Exceeded::Size);
    }
    lines.marked.finish();
    meter.hold(lines.marked.bytes())?;
    Ok(Arc::new(lines.marked))
}

/// The text with a LF for every line end. `crlfs` gets the places of those that were longer.
pub(crate) fn with_line_feeds<'t>(text: &'t str, crlfs: &mut Vec<u32>) -> Cow<'t, str> {
    if !text.contains('\r') {
        return text.into();
    }
    let mut pieces = text.split('\r');
    let mut plain = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        if piece.starts_with('\n') {
            crlfs.push(plain.len() as u32);
        } else {
            plain.push('\n');
        }
        plain.push_str(piece);
    }
    plain.into()
}

/// The level of the line at `start`, and the end of its indentation.
#[inline]
pub(crate) fn indentation_at(bytes: &[u8], mut at: usize) -> (Level, usize) {
    let mut level = (0, 0);
    loop {
        level = match bytes.get(at) {
            Some(b' ') => (level.0 + 1, level.1 + 1),
            Some(b'\t') => (level.0 / 8 * 8 + 8, level.1 + 1),
            Some(b'\x0c') => (0, 0),
            _ => return (level, at),
        };
        at += 1;
    }
}

impl Lines<'_> {
    fn all_lines(&mut self, meter: &mut Meter) -> Metered {
        let (bytes, mut at) = (self.matching.haystack.bytes, 0);
        while at < bytes.len() {
            let (level, indented) = self.indentation(at);
            at = self.matching.skip(self.layout.gap, indented);
            if bytes.get(at).is_some_and(|&byte| byte != b'\n') {
                if !self.enter(level, at) {
                    return Ok(());
                }
                let Some(end) = self.logical_line(at, meter)? else { return Ok(()) };
                (at, self.line_end) = (end, Some(end));
            }
            at += 1;
            meter.charge(20 + core::mem::take(&mut self.matching.work), || self.marked.bytes())?;
        }
        self.enter((0, 0), bytes.len());
        Ok(())
    }

    /// The level of the line at `start`, and the end of its indentation. That is copied as line
    /// ends, so that it is skipped whatever the grammar skips.
    fn indentation(&mut self, start: usize) -> (Level, usize) {
        self.copy_to(start);
        let (level, end) = indentation_at(self.matching.haystack.bytes, start);
        for piece in (start..end).step_by(LINE_ENDS.len()) {
            self.marked.text.push_str(&LINE_ENDS[..LINE_ENDS.len().min(end - piece)]);
        }
        self.copied = end;
        (level, end)
    }

    /// Writes the markers before the terminal at `at`, and says whether its level is sound.
    fn enter(&mut self, level: Level, at: usize) -> bool {
        self.copy_to(at);
        if let Some(line_end) = self.line_end.take() {
            self.push(LayoutToken::Newline.marker(), line_end);
        }
        let kept = self.levels.partition_point(|open| open.0 <= level.0);
        let outer = self.levels[..kept].last().copied().unwrap_or_default();
        let fault = match (level.0 > outer.0, kept < self.levels.len()) {
            (true, true) => Some(NO_LEVEL),
            (true, false) => (level.1 <= outer.1).then_some(MIXED),
            (false, _) => (level.1 != outer.1).then_some(MIXED),
        };
        if let Some(fault) = fault {
            self.marked.fault = Some((self.marked.text.len() as u32, fault));
            self.push(BARRIER, at);
        } else if level.0 > outer.0 {
            self.levels.push(level);
            self.push(LayoutToken::Indent.marker(), at);
        } else {
            (kept..self.levels.len()).for_each(|_| self.push(LayoutToken::Dedent.marker(), at));
            self.levels.truncate(kept);
        }
        fault.is_none()
    }

    /// The end of the logical line whose first terminal is at `at`, unless it has none.
    fn logical_line(&mut self, mut at: usize, meter: &mut Meter) -> Metered<Option<usize>> {
        let (bytes, mut depth) = (self.matching.haystack.bytes, 0usize);
        let between = Some(self.layout.between);
        let names_tokens = self.grammar.words_of_lines().is_none();
        loop {
            match bytes.get(at) {
                None | Some(b'\n') if depth == 0 => return Ok(Some(at)),
                None => return Ok(None),
                Some(b'\n') => at += 1,
                Some(&byte) => {
                    let position = (at + self.marked.markers.len()) as u32;
                    let mut lexeme =
                        Lexeme { at: position, end: position.wrapping_add(1), key: byte.into() };
                    let Some(token) = self.tokenizer.longest(self.grammar, &mut self.matching, at)
                    else {
                        // The lines after this place are unknown, so no parse may succeed.
                        self.marked.lexemes.push(lexeme);
                        self.copy_to(bytes.len());
                        self.push(BARRIER, bytes.len());
                        return Ok(None);
                    };
                    if let Some(only) =
                        token.only.filter(|&it| names_tokens && self.grammar[it].skip == between)
                    {
                        lexeme.end = position.wrapping_add((token.end - at) as u32);
                        lexeme.key = BYTE_KEYS as u32 + only.0;
                    }
                    self.marked.lexemes.push(lexeme);
                    (at, depth) = (token.end, depth.saturating_add_signed(token.bracket.into()));
                }
            }
            at = self.matching.skip(self.layout.gap, at);
            meter.charge(5 + core::mem::take(&mut self.matching.work), || self.marked.bytes())?;
        }
    }

    fn copy_to(&mut self, end: usize) {
        self.marked.text.push_str(&self.matching.haystack.text[self.copied..end]);
        self.copied = end;
    }

    /// Writes a marker that stands for `place`.
    fn push(&mut self, byte: u8, place: usize) {
        let position = self.marked.text.len() as u32;
        self.marked.markers.push(Marker { position, place: place as u32, byte });
        self.marked.lexemes.push(Lexeme {
            at: position,
            end: position.wrapping_add(1),
            key: byte.into(),
        });
        self.marked.text.push('\n');
    }
}
