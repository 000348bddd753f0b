//! A memo of what an LR parser does between two actions that count.
//!
//! Most reductions of a programming language are in chains of unit rules. Given the state below, the
//! symbol on top and the key, the goto, that whole chain and the next action are one look-up.

use crate::support::{Map, bytes};
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::{ReductId, StateId, TerminalId};

const FIRST_SLOTS: usize = 1 << 6;

/// With so many slots it forgets, and does not grow.
const MAX_SLOTS: usize = 1 << 20;

/// A slot holds a place, and in its low bits the number of a leap.
const LEAP_BITS: u32 = 20;

/// What a state does under a key.
#[derive(Clone, Copy)]
pub(crate) enum Cell {
    /// Reduce so many symbols without looking further. The reduct neither accepts, nor has a guard
    /// or a condition, nor may loop.
    Reduce(ReductId, u32),
    /// Read the byte, token, word or element of the key, which is all of this terminal.
    Shift(TerminalId, StateId),
    /// From one place to another in the table's moves, which are sorted by terminal.
    Moves(u32, u32),
}

/// Which sure reductions the chain of a leap takes.
#[derive(Clone, Copy)]
pub(crate) enum Taking<'a> {
    /// Those of one symbol.
    Units,
    /// All that leave the stack as high as it was, such as `a ::= b c*` with no `c`. The reducts that
    /// are marked with a 1, which are none or always the same, are taken but not listed.
    Level(&'a [u8]),
}

/// A reduction in a chain, and the state in which it is taken.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Unit {
    pub reduct: ReductId,
    pub state: StateId,
    /// If not, it covers the symbol on top.
    pub is_empty: bool,
}

/// Reductions that follow each other.
#[derive(Clone, Copy, Default)]
pub(crate) struct Chain {
    start: u32,
    pub len: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Leap {
    pub chain: Chain,
    /// The state on top after the chain, and what it does.
    pub state: StateId,
    pub cell: Cell,
}

/// Leaps by their *place*, which is a number above 0. Many places share a leap, and small slots keep
/// a language's table in the processor's cache.
pub(super) struct Leaps {
    /// Open addressing, at most a quarter full.
    slots: Vec<u64>,
    filled: usize,
    leaps: Vec<Leap>,
    units: Vec<Unit>,
    /// Each leap's number, by its state and cell, and its units.
    numbers: Map<Vec<u32>, u32>,
}

impl Leaps {
    pub fn new() -> Self {
        Self {
            slots: vec![0; FIRST_SLOTS],
            filled: 0,
            leaps: Vec::new(),
            units: Vec::new(),
            numbers: Map::default(),
        }
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.slots) + 4 * bytes(&self.leaps) + 2 * bytes(&self.units)
    }

    #[inline(always)]
    pub fn units(&self, Chain { start, len }: Chain) -> &[Unit] {
        &self.units[start as usize..][..len as usize]
    }

    #[inline(always)]
    pub fn get(&self, place: u64) -> Option<&Leap> {
        let slot = self.slots[self.slot(place).ok()?];
        Some(&self.leaps[slot as usize % (1 << LEAP_BITS)])
    }

    /// The slot of `place`, or else the one that it would get.
    #[inline(always)]
    fn slot(&self, place: u64) -> Result<usize, usize> {
        let mut slot =
            (place.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - MAX_SLOTS.ilog2())) as usize;
        loop {
            slot &= self.slots.len() - 1;
            match self.slots[slot] >> LEAP_BITS {
                own if own == place => return Ok(slot),
                0 => return Err(slot),
                _ => slot += 1,
            }
        }
    }

    /// The leap by `units` to `state`. It lasts as long as the table, even if its place is forgotten.
    pub fn add(&mut self, place: u64, units: &[Unit], (state, cell): (StateId, Cell)) -> Leap {
        let mut key = match cell {
            Cell::Reduce(reduct, _) => vec![state, 0, reduct],
            Cell::Shift(_, target) => vec![state, 1, target],
            Cell::Moves(first, last) => vec![state, 2 + last - first, first],
        };
        units.iter().for_each(|unit| key.extend([unit.reduct, unit.state, unit.is_empty.into()]));
        let number = *self.numbers.entry(key).or_insert_with(|| {
            let chain = Chain { start: self.units.len() as u32, len: units.len() as u32 };
            self.units.extend(units);
            self.leaps.push(Leap { chain, state, cell });
            self.leaps.len() as u32 - 1
        });
        if place >> (64 - LEAP_BITS) == 0 && number >> LEAP_BITS == 0 {
            self.insert(place << LEAP_BITS | u64::from(number));
        }
        self.leaps[number as usize]
    }

    fn insert(&mut self, value: u64) {
        if 4 * self.filled >= self.slots.len() {
            let count = self.slots.len();
            let old = core::mem::replace(&mut self.slots, vec![0; MAX_SLOTS.min(2 * count)]);
            self.filled = 0;
            for value in old.into_iter().filter(|&value| value != 0 && count < MAX_SLOTS) {
                self.insert(value);
            }
        }
        let (Ok(slot) | Err(slot)) = self.slot(value >> LEAP_BITS);
        (self.slots[slot], self.filled) = (value, self.filled + 1);
    }
}
