//! A text with a position of its own for each `NEWLINE`, `INDENT` and `DEDENT`.
//!
//! Engines need every terminal to advance, and these cover no text. So they read a copy in which
//! every line end is a LF, and in which a byte for each of these terminals stands before the first
//! terminal of a line.

use crate::support::bytes;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::LayoutToken;

/// A byte that no terminal matches.
pub(super) const BARRIER: u8 = 0xfc;

const BLOCK: u32 = u32::BITS;

#[derive(Clone, Copy)]
pub(super) struct Marker {
    pub position: u32,
    /// Its place in the text with LFs.
    pub place: u32,
    pub byte: u8,
}

/// A place at which a terminal or a marker starts. Only skipped text lies between two of them.
#[derive(Clone, Copy)]
pub(super) struct Lexeme {
    pub at: u32,
    pub end: u32,
    /// The key of the only terminal there; else that of its first byte, and `end` lies after that.
    pub key: u32,
}

#[derive(Default)]
pub(crate) struct Marked {
    pub(super) bytes: Vec<u8>,
    /// The same with a LF for each marker, for the user's functions.
    pub(super) text: String,
    pub(super) markers: Vec<Marker>,
    /// For each block of positions: how many markers lie before it, and a bit for each in it.
    pub(super) blocks: Vec<(u32, u32)>,
    /// In order, with a last one for the end.
    pub(super) lexemes: Vec<Lexeme>,
    /// In the text with LFs, the line ends that were a CRLF.
    pub(super) crlfs: Vec<u32>,
    /// The position of a line whose indentation is wrong, and why.
    pub fault: Option<(u32, &'static str)>,
}

impl Marked {
    pub fn bytes(&self) -> usize {
        2 * self.text.len()
            + bytes(&self.markers)
            + bytes(&self.crlfs)
            + bytes(&self.blocks)
            + bytes(&self.lexemes)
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

    /// Makes the rest from `text` and `markers`.
    pub(super) fn finish(&mut self) {
        let len = self.text.len() as u32;
        self.lexemes.push(Lexeme { at: len, end: len, key: 256 });
        self.bytes = self.text.as_bytes().to_vec();
        self.blocks = vec![(0, 0); (len / BLOCK) as usize + 1];
        for &Marker { position, byte, .. } in &self.markers {
            self.bytes[position as usize] = byte;
            self.blocks[(position / BLOCK) as usize].1 |= 1 << (position % BLOCK);
        }
        let mut before = 0;
        for block in &mut self.blocks {
            (block.0, before) = (before, before + block.1.count_ones());
        }
    }

    /// The caller's offset for a position.
    #[inline(always)]
    pub fn offset(&self, position: u32) -> usize {
        let ((before, bits), bit) =
            (self.blocks[(position / BLOCK) as usize], 1 << (position % BLOCK));
        let before = before + (bits & (bit - 1)).count_ones();
        let at =
            if bits & bit == 0 { position - before } else { self.markers[before as usize].place };
        if self.has_crlfs() { self.with_crlfs(at) } else { at as usize }
    }

    #[inline(always)]
    pub fn has_crlfs(&self) -> bool {
        !self.crlfs.is_empty()
    }

    /// The caller's offset for a place in the text with LFs.
    pub fn with_crlfs(&self, at: u32) -> usize {
        at as usize + self.crlfs.partition_point(|&line_end| line_end < at)
    }

    /// The caller's span for two positions.
    pub fn span(&self, start: u32, end: u32) -> Range<usize> {
        let start = self.offset(start);
        start..self.offset(end).max(start)
    }
}
