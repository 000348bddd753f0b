//! A table of numbers in two dimensions, filled as it is used.

use crate::support::{Map, bytes};
use alloc::vec;
use alloc::vec::Vec;

/// A grid with more cells than this keeps them in a hash map.
const MAX_DENSE_CELLS: usize = 6 << 20;

/// A cell that was never set is 0.
pub(super) struct Grid {
    width: usize,
    dense: Vec<u32>,
    sparse: Map<u64, u32>,
}

impl Grid {
    /// A size of 0 stands for one that is not known.
    pub fn new(height: usize, width: usize) -> Self {
        let cells = height.checked_mul(width).filter(|&cells| cells <= MAX_DENSE_CELLS);
        Self { width, dense: vec![0; cells.unwrap_or(0)], sparse: Map::default() }
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.dense) + 24 * self.sparse.len()
    }

    #[inline(always)]
    pub fn get(&self, row: u32, column: u32) -> u32 {
        match self.dense.get(row as usize * self.width + column as usize) {
            Some(&cell) => cell,
            None => self.get_sparse(row, column),
        }
    }

    #[inline(never)]
    fn get_sparse(&self, row: u32, column: u32) -> u32 {
        self.sparse.get(&key(row, column)).copied().unwrap_or(0)
    }

    /// Gives `cell` back.
    pub fn set(&mut self, row: u32, column: u32, cell: u32) -> u32 {
        match self.dense.get_mut(row as usize * self.width + column as usize) {
            Some(place) => *place = cell,
            None => drop(self.sparse.insert(key(row, column), cell)),
        }
        cell
    }
}

fn key(row: u32, column: u32) -> u64 {
    u64::from(row) << 32 | u64::from(column)
}
