//! A set of small numbers.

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
    pub fn from_words(words: Vec<u64>) -> Self {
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
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        (self.words.iter().enumerate())
            .flat_map(|(i, &word)| Ones(word).map(move |bit| i * 64 + bit as usize))
    }

    /// The members as bits, the lowest first.
    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.words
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
