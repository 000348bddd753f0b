//! A text with a position of its own for each `NEWLINE`, `INDENT` and `DEDENT`.
//!
//! Engines need every terminal to advance, and these cover no text. So they read a copy in which
//! every line end is a LF, and in which a byte for each of these terminals stands before the first
//! terminal of a line.

use crate::support::bytes;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{LayoutToken, TerminalId};

/// A byte that no terminal matches.
pub(super) const BARRIER: u8 = 0xfc;

/// How many positions make a block.
const BLOCK: usize = 16;

/// The low bits of a token are its terminal, and the others its length.
pub(super) const TERMINAL_BITS: u32 = 12;

/// A run of markers.
pub(super) struct Markers {
    /// Its positions.
    pub positions: Range<u32>,
    /// In the text with LFs: the place of its first marker, and that of all the others.
    pub first: u32,
    pub rest: u32,
}

#[derive(Default)]
pub(crate) struct Marked {
    pub(super) bytes: Vec<u8>,
    /// The same with a LF for each marker, for the user's functions.
    pub(super) text: String,
    pub(super) markers: Vec<Markers>,
    /// For each block of positions, how many runs of markers start before it.
    pub(super) blocks: Vec<u32>,
    /// For each position at which just one terminal matches, [`token`](Self::token) of that; else 0.
    pub(super) tokens: Vec<u32>,
    /// In the text with LFs, the line ends that were a CRLF.
    pub(super) crlfs: Vec<u32>,
    /// The position of a line whose indentation is wrong, and why.
    pub fault: Option<(u32, &'static str)>,
}

impl Marked {
    pub fn bytes(&self) -> usize {
        2 * self.bytes.len()
            + bytes(&self.markers)
            + bytes(&self.crlfs)
            + bytes(&self.blocks)
            + bytes(&self.tokens)
    }

    /// What messages call the marker at a position, if there is one.
    pub fn name_at(&self, position: u32) -> Option<&'static str> {
        let names = [
            (LayoutToken::Newline.marker(), "NEWLINE"),
            (LayoutToken::Indent.marker(), "INDENT"),
            (LayoutToken::Dedent.marker(), "DEDENT"),
            (BARRIER, if self.fault.is_some() { "wrong indentation" } else { "end of input" }),
        ];
        names.iter().find(|name| name.0 == self.bytes[position as usize]).map(|name| name.1)
    }

    /// A terminal and the length of its match in one number, if they fit.
    pub(super) fn token(terminal: TerminalId, length: usize) -> u32 {
        let fits = terminal.0 < 1 << TERMINAL_BITS && length < 1 << (32 - TERMINAL_BITS);
        if fits { (length as u32) << TERMINAL_BITS | terminal.0 } else { 0 }
    }

    /// It must come after the last marker, and before any offset is asked for.
    pub(super) fn finish(&mut self) {
        let mut before = 0;
        for block in 0..=self.bytes.len() / BLOCK {
            while self
                .markers
                .get(before)
                .is_some_and(|run| (run.positions.start as usize) < block * BLOCK)
            {
                before += 1;
            }
            self.blocks.push(before as u32);
        }
    }

    /// The caller's offset for a position.
    #[inline]
    pub fn offset(&self, position: u32) -> usize {
        let mut before = self.blocks[position as usize / BLOCK] as usize;
        while self.markers.get(before).is_some_and(|run| run.positions.start <= position) {
            before += 1;
        }
        let at = match self.markers[..before].last() {
            None => position,
            Some(run) if position == run.positions.start => run.first,
            Some(run) => run.rest + position.saturating_sub(run.positions.end),
        };
        at as usize + self.crlfs.partition_point(|&line_end| line_end < at)
    }

    /// The caller's span for two positions.
    #[inline]
    pub fn span(&self, start: u32, end: u32) -> Range<usize> {
        let start = self.offset(start);
        start..self.offset(end).max(start)
    }
}
