//! `layout`, worked out as terminals are read, since a repair changes which line ends count.

use crate::input::{Level, indentation_at};
use crate::support::Map;
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::{Layout, LayoutToken, Matching};

/// What an inserted `INDENT` adds to a level.
const INDENT: usize = 4;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Lines {
    /// The brackets that are open.
    pub depth: u32,
    /// The innermost open level, as a place in [`Levels::open`].
    pub open: u32,
    /// Before the first terminal of a line, that line's level.
    pub starts: Option<(u32, u32)>,
}

/// What must be read before the first terminal of a line.
pub(super) enum Pending {
    Nothing,
    Token(LayoutToken),
    /// The level is none that could be.
    Fault,
}

pub(super) struct Levels<'a> {
    pub layout: &'a Layout,
    /// Each level with the place of the one around it.
    open: Vec<((u32, u32), u32)>,
    places: Map<((u32, u32), u32), u32>,
}

#[inline]
fn narrow(level: Level) -> (u32, u32) {
    (level.0 as u32, level.1 as u32)
}

impl<'a> Levels<'a> {
    #[inline]
    pub fn new(layout: &'a Layout) -> Self {
        Self { layout, open: vec![((0, 0), 0)], places: Map::default() }
    }

    #[inline]
    pub fn innermost(&self, lines: Lines) -> (u32, u32) {
        self.open[lines.open as usize].0
    }

    #[inline]
    pub fn pending(&self, lines: Lines) -> Pending {
        let (Some(level), top) = (lines.starts, self.innermost(lines)) else {
            return Pending::Nothing;
        };
        let mut outer = core::iter::successors(Some(lines.open), |&at| {
            (at > 0).then(|| self.open[at as usize].1)
        });
        match () {
            () if level == top => Pending::Nothing,
            () if level.0 > top.0 && level.1 > top.1 => Pending::Token(LayoutToken::Indent),
            () if outer.any(|at| self.open[at as usize].0 == level) => {
                Pending::Token(LayoutToken::Dedent)
            }
            () => Pending::Fault,
        }
    }

    /// After an `INDENT` to the line's own level, or after a `DEDENT`.
    #[inline]
    pub fn moved(&mut self, lines: Lines, token: LayoutToken) -> Lines {
        let key = (lines.starts.unwrap_or_default(), lines.open);
        let open = match token {
            LayoutToken::Indent => *self.places.entry(key).or_insert_with(|| {
                self.open.push(key);
                self.open.len() as u32 - 1
            }),
            _ => self.open[lines.open as usize].1,
        };
        Lines { open, ..lines }
    }

    /// After a terminal of `layout` that the text lacks, which sets the line's level.
    #[inline]
    pub fn inserted(&mut self, lines: Lines, token: LayoutToken) -> Option<Lines> {
        let (top, step) = (self.innermost(lines), INDENT as u32);
        let lines = match (token, lines.starts) {
            (LayoutToken::Newline, None) if lines.depth == 0 => lines,
            (LayoutToken::Indent, Some(level)) if level.0 > top.0 && level.1 > top.1 => {
                self.moved(lines, token)
            }
            (LayoutToken::Indent, Some(_)) => {
                self.moved(Lines { starts: Some((top.0 + step, top.1 + step)), ..lines }, token)
            }
            (LayoutToken::Dedent, Some(_)) if lines.open > 0 => self.moved(lines, token),
            _ => return None,
        };
        Some(Lines { starts: Some(self.innermost(lines)), ..lines })
    }

    /// The position after skipped text, and within brackets after line ends.
    #[inline]
    pub fn skip(&self, matching: &mut Matching, lines: Lines, from: usize) -> usize {
        let mut at = matching.skip(self.layout.gap, from);
        while lines.depth > 0 && matching.haystack.bytes.get(at) == Some(&b'\n') {
            at = matching.skip(self.layout.gap, indentation_at(matching.haystack.bytes, at + 1).1);
        }
        at
    }

    /// The first terminal on a line from `start` on, or else the end, with that line's level.
    #[inline]
    pub fn next_line(&self, matching: &mut Matching, mut start: usize) -> (usize, (u32, u32)) {
        loop {
            let (level, indented) = indentation_at(matching.haystack.bytes, start);
            let at = matching.skip(self.layout.gap, indented);
            if matching.haystack.bytes.get(at) != Some(&b'\n') {
                return (at, narrow(level));
            }
            start = at + 1;
        }
    }
}
