//! Sets of small numbers.

use alloc::vec;
use alloc::vec::Vec;

/// A set of the numbers below a fixed bound. Sets that meet in one operation share the bound.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bits {
    words: Vec<u64>,
}

impl Bits {
    /// The empty set.
    pub fn new(bound: usize) -> Self {
        Self { words: vec![0; bound.div_ceil(64)] }
    }

    /// The set of `members`.
    pub fn of(bound: usize, members: impl IntoIterator<Item = usize>) -> Self {
        let mut bits = Self::new(bound);
        for member in members {
            bits.insert(member);
        }
        bits
    }

    /// The inverse of [`words`](Self::words).
    pub(crate) fn from_words(words: Vec<u64>) -> Self {
        Self { words }
    }

    /// Whether `n` is a member.
    #[inline]
    pub fn contains(&self, n: usize) -> bool {
        self.words[n / 64] >> (n % 64) & 1 != 0
    }

    /// Adds `n`, and says whether it is new.
    #[inline]
    pub fn insert(&mut self, n: usize) -> bool {
        let new = !self.contains(n);
        self.words[n / 64] |= 1 << (n % 64);
        new
    }

    /// Takes `n` out.
    #[inline]
    pub fn remove(&mut self, n: usize) {
        self.words[n / 64] &= !(1 << (n % 64));
    }

    /// Whether there is no member.
    pub fn is_empty(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    /// Adds the members of `other`, and says whether any is new.
    pub fn union(&mut self, other: &Self) -> bool {
        self.union_within(other, other)
    }

    /// Adds the members of `other` that are in `mask`, and says whether any is new.
    pub fn union_within(&mut self, other: &Self, mask: &Self) -> bool {
        // A plain loop over slices: the macro runs this unoptimised, where iterators are slow.
        let (own, other, mask) = (&mut *self.words, &*other.words, &*mask.words);
        let (mut i, mut new) = (0, 0);
        while i < own.len() {
            let added = other[i] & mask[i];
            new |= added & !own[i];
            own[i] |= added;
            i += 1;
        }
        new != 0
    }

    /// The members that are also in `other`.
    pub fn intersection(&self, other: &Self) -> Self {
        Self { words: self.words.iter().zip(&other.words).map(|(a, b)| a & b).collect() }
    }

    /// The members, ascending.
    pub fn iter(&self) -> Members<'_> {
        Members::of(&self.words)
    }

    /// The members as bits, the lowest first.
    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.words
    }
}

/// A set of bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ByteSet(pub [u64; 4]);

impl ByteSet {
    /// Every byte.
    pub const ALL: Self = Self([u64::MAX; 4]);

    /// How many of its members are ASCII.
    pub fn ascii_count(&self) -> u32 {
        self.0[0].count_ones() + self.0[1].count_ones()
    }

    /// The bytes that pass `test`.
    pub fn matching(test: &dyn Fn(u8) -> bool) -> Self {
        let mut set = Self::default();
        for byte in 0..256 {
            set.0[byte / 64] |= u64::from(test(byte as u8)) << (byte % 64);
        }
        set
    }

    /// Adds `byte`.
    #[inline]
    pub fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte / 64)] |= 1 << (byte % 64);
    }

    /// Whether `byte` is a member.
    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 != 0
    }

    /// Whether there is no member.
    pub fn is_empty(self) -> bool {
        self.0[0] | self.0[1] | self.0[2] | self.0[3] == 0
    }

    /// The members of either.
    #[must_use]
    pub fn or(self, Self(b): Self) -> Self {
        Self([self.0[0] | b[0], self.0[1] | b[1], self.0[2] | b[2], self.0[3] | b[3]])
    }

    /// The members of both.
    #[must_use]
    pub fn and(self, Self(b): Self) -> Self {
        Self([self.0[0] & b[0], self.0[1] & b[1], self.0[2] & b[2], self.0[3] & b[3]])
    }

    /// The members, ascending.
    pub fn to_vec(self) -> Vec<u8> {
        Members::of(&self.0).map(|byte| byte as u8).collect()
    }
}

/// The members of a set, ascending.
#[derive(Clone)]
pub struct Members<'a> {
    words: &'a [u64],
    /// The words that were begun, and what is left of the last.
    begun: usize,
    rest: Ones,
}

impl<'a> Members<'a> {
    fn of(words: &'a [u64]) -> Self {
        Self { words, begun: 0, rest: Ones(0) }
    }
}

impl Iterator for Members<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        loop {
            if let Some(bit) = self.rest.next() {
                return Some((self.begun - 1) * 64 + bit as usize);
            }
            self.rest = Ones(*self.words.get(self.begun)?);
            self.begun += 1;
        }
    }
}

/// The places of a word's set bits, ascending.
#[derive(Clone, Copy, Debug)]
pub struct Ones(pub u64);

impl Iterator for Ones {
    type Item = u32;

    #[inline]
    fn next(&mut self) -> Option<u32> {
        if self.0 == 0 {
            return None;
        }
        let bit = self.0.trailing_zeros();
        self.0 &= self.0 - 1;
        Some(bit)
    }
}
