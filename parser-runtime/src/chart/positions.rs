//! Sets of positions: one word in place while they are close together, else a sorted list of
//! words. Dense sets are compared 64 positions at a time, and sparse ones stay small.

use alloc::vec::Vec;
use spinney_compiled::Ones;

/// The members from `64 * word` to `64 * word + 63`.
#[derive(Clone, Copy, Default)]
struct Block {
    bits: u64,
    word: u32,
    /// Only in a [`PositionSet`]: one more than the place of its list, or 0 if it has none.
    list: u32,
}

/// A set whose overflow lives in a [`PositionSets`].
#[derive(Clone, Copy, Default)]
pub(crate) struct PositionSet(Block);

impl PositionSet {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.bits == 0
    }
}

#[derive(Default)]
pub(crate) struct PositionSets {
    lists: Vec<Vec<Block>>,
    free: Vec<u32>,
    blocks: usize,
}

impl PositionSets {
    pub fn bytes(&self) -> usize {
        // Lists grow by doubling, and unlike one large table they touch the memory that they waste.
        self.blocks * size_of::<Block>() * 3 / 2 + self.lists.len() * 64
    }

    #[inline]
    fn blocks<'a>(&'a self, set: &'a PositionSet) -> &'a [Block] {
        match set.0.list {
            0 => core::slice::from_ref(&set.0),
            list => &self.lists[list as usize - 1],
        }
    }

    pub fn len(&self, set: &PositionSet) -> usize {
        self.blocks(set).iter().map(|block| block.bits.count_ones() as usize).sum()
    }

    /// An upper bound on [`len`](Self::len), in constant time.
    #[inline]
    pub fn max_len(&self, set: &PositionSet) -> usize {
        if set.is_empty() { 0 } else { 64 * self.blocks(set).len() }
    }

    /// Visits the members, ascending.
    #[inline]
    pub fn for_each(&self, set: &PositionSet, mut visit: impl FnMut(u32)) {
        for block in self.blocks(set) {
            Ones(block.bits).for_each(|bit| visit(block.word * 64 + bit));
        }
    }

    /// Adds `position`, and says whether it is new. Adds the cost of moving words to `steps`.
    #[inline]
    pub fn insert(&mut self, set: &mut PositionSet, position: u32, steps: &mut usize) -> bool {
        let (word, bit) = (position / 64, 1 << (position % 64));
        let own = &mut set.0;
        if own.list == 0 && (own.word == word || own.bits == 0) {
            let new = own.bits & bit == 0;
            (own.word, own.bits) = (word, own.bits | bit);
            return new;
        }
        self.insert_listed(own, word, bit, steps)
    }

    fn insert_listed(&mut self, own: &mut Block, word: u32, bit: u64, steps: &mut usize) -> bool {
        if own.list == 0 {
            let list = self.free.pop().unwrap_or_else(|| {
                self.lists.push(Vec::new());
                self.lists.len() as u32
            });
            self.lists[list as usize - 1].push(*own);
            self.blocks += 1;
            own.list = list;
        }
        let list = &mut self.lists[own.list as usize - 1];
        let place = seek(list, word);
        match list.get_mut(place) {
            Some(block) if block.word == word => {
                let new = block.bits & bit == 0;
                block.bits |= bit;
                new
            }
            _ => {
                *steps += list.len() - place;
                list.insert(place, Block { bits: bit, word, list: 0 });
                self.blocks += 1;
                true
            }
        }
    }

    /// Pushes the members of `set` that `known` lacks onto `fresh`, and gives the steps spent.
    #[inline]
    pub fn difference(
        &self,
        set: &PositionSet,
        known: &PositionSet,
        fresh: &mut Vec<u32>,
    ) -> usize {
        let (blocks, known) = (self.blocks(set), self.blocks(known));
        let mut place = 0;
        for block in blocks {
            if known.get(place).is_some_and(|known| known.word < block.word) {
                place = seek(known, block.word);
            }
            let mut bits = block.bits;
            if let Some(known) = known.get(place).filter(|known| known.word == block.word) {
                bits &= !known.bits;
                place += 1;
            }
            for bit in Ones(bits) {
                fresh.push(block.word * 64 + bit);
            }
        }
        3 * blocks.len()
    }

    /// Makes a set's list available to others.
    #[inline]
    pub fn recycle(&mut self, set: PositionSet) {
        if let Some(list) = set.0.list.checked_sub(1) {
            self.blocks -= self.lists[list as usize].len();
            self.lists[list as usize].clear();
            self.free.push(set.0.list);
        }
    }
}

/// The place of the first block at or after `word`. Dense sets and growth at the end need no search.
#[inline]
fn seek(blocks: &[Block], word: u32) -> usize {
    let (Some(first), Some(last)) = (blocks.first(), blocks.last()) else { return 0 };
    if word >= last.word {
        return blocks.len() - usize::from(word == last.word);
    }
    let guess = word.saturating_sub(first.word) as usize;
    match blocks.get(guess) {
        Some(block) if block.word == word => guess,
        _ => blocks.partition_point(|block| block.word < word),
    }
}
