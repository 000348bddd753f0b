//! Copies of a fold's values, by their ends.
//!
//! The splits of a prefix pair a row of left parts with a column of right parts. Values lie by rows,
//! so in a dense forest finding each right part would cost far more than the arithmetic.

use super::reader::{Reader, Vertex};
use crate::support::Map;
use alloc::vec::Vec;

/// A column is worth having for so many splits, if it has at most so many cells for each.
const MANY_SPLITS: usize = 16;
const MAX_SPARSENESS: usize = 8;

pub(super) enum Cell<T> {
    Unknown,
    /// The symbol has no such span.
    Absent,
    Value(T),
}

/// For a symbol and an end, the cells by the length of the span.
pub(super) struct Columns<T> {
    all: Map<(u32, u32), Vec<Cell<T>>>,
    pub bytes: usize,
}

impl<T> Columns<T> {
    pub fn new() -> Self {
        Self { all: Map::default(), bytes: 0 }
    }

    /// The column of the right parts of `prefix`, if it has many splits.
    #[inline]
    pub fn of(&mut self, reader: &Reader, prefix: Vertex) -> Option<&mut [Cell<T>]> {
        let lefts = reader.lefts(prefix);
        let length = (reader.end(prefix) - reader.end(lefts.start)) as usize + 1;
        if lefts.len() < MANY_SPLITS || length > MAX_SPARSENESS * lefts.len() {
            return None;
        }
        let column = self.all.entry((reader.last_symbol(prefix), reader.end(prefix))).or_default();
        if column.len() < length {
            self.bytes += (length - column.len()) * size_of::<Cell<T>>();
            column.resize_with(length, || Cell::Unknown);
        }
        Some(column)
    }
}
