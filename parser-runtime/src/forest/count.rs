//! The exact number of trees.

use super::graph::Graph;
use super::reader::Vertex;
use crate::support::{BigUint, Exceeded, Meter, Metered, bytes, has_overflowed};
use alloc::borrow::Cow;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

/// The number of trees in a [`Forest`](crate::Forest). It prints as a decimal number or `infinite`.
///
/// [`Forest`](crate::Forest) has an example.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Count {
    /// This many.
    Finite(BigUint),
    /// Finitely many, but too many for 128 bits. With the feature `big-counts` it never occurs.
    #[cfg_attr(feature = "big-counts", doc(hidden))]
    Overflow,
    /// Some node derives itself.
    Infinite,
}

impl Count {
    pub(super) fn of(count: BigUint) -> Self {
        if has_overflowed(&count) { Self::Overflow } else { Self::Finite(count) }
    }

    pub(super) fn exact(self) -> Metered<Self> {
        if self == Self::Overflow { Err(Exceeded::Count) } else { Ok(self) }
    }

    /// The number, if it is finite and fits.
    ///
    /// [`Forest`](crate::Forest) has an example.
    pub fn to_u64(&self) -> Option<u64> {
        match self {
            Self::Finite(count) if count.bits() <= 64 => {
                Some(count.iter_u64_digits().next().unwrap_or(0))
            }
            _ => None,
        }
    }
}

impl PartialEq<u64> for Count {
    fn eq(&self, other: &u64) -> bool {
        self.to_u64() == Some(*other)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Finite(count) => count.fmt(f),
            Self::Overflow => f.pad("too many to count without the feature `big-counts`"),
            Self::Infinite => f.pad("infinite"),
        }
    }
}

/// Marks a count that is a place in [`Counts::big`].
const BIG: u64 = 1 << 63;

/// The count of a vertex that reaches a cycle.
const INFINITE: u64 = u64::MAX;

/// The number of trees of each vertex. Most are small, and cost no allocation.
pub(crate) struct Counts {
    small: Vec<u64>,
    big: Vec<BigUint>,
    big_bytes: usize,
}

impl Counts {
    pub fn new(graph: &Graph, meter: &mut Meter) -> Metered<Self> {
        // A child that is not yet counted when its parent is closes a cycle.
        let small = vec![INFINITE; graph.reader.len()];
        let mut counts = Self { small, big: Vec::new(), big_bytes: 0 };
        for &vertex in &graph.order {
            if graph.reader.is_terminal(vertex) || graph.reader.is_given(vertex) {
                counts.small[vertex as usize] = 1;
                continue;
            }
            let (mut small, mut big, mut edges, mut work) = (0u128, BigUint::ZERO, 0, 0);
            let (mut sole_big, mut is_infinite) = (None, false);
            let steps = graph.reader.for_each_edge(vertex, |_, children| {
                edges += 1;
                let factors = children.iter().map(|&child| counts.small[child as usize]);
                let product = factors
                    .clone()
                    .try_fold(1u64, |product, n| product.checked_mul(n).filter(|&p| p < BIG));
                match product {
                    Some(product) => small += u128::from(product),
                    None if factors.clone().any(|factor| factor == INFINITE) => is_infinite = true,
                    None => {
                        let mut others = factors.filter(|&factor| factor != 1);
                        sole_big = others.next().filter(|_| others.next().is_none());
                        big += &*counts.product(children, &mut work);
                    }
                }
            });
            counts.small[vertex as usize] = match sole_big {
                _ if is_infinite => INFINITE,
                // Along a long list most counts repeat the one before, and then they share it.
                Some(shared) if edges == 1 => shared,
                _ if big == BigUint::ZERO && small < u128::from(BIG) => small as u64,
                _ => {
                    counts.big_bytes += 40 + big.bits() as usize / 8;
                    counts.big.push(big + BigUint::from(small));
                    BIG | (counts.big.len() as u64 - 1)
                }
            };
            meter.charge(steps + work, || counts.bytes())?;
        }
        Ok(counts)
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.small) + self.big_bytes
    }

    pub fn count(&self, vertex: Vertex) -> Count {
        match self.small[vertex as usize] {
            INFINITE => Count::Infinite,
            _ => Count::of(self.of(vertex).into_owned()),
        }
    }

    /// The count of a vertex that reaches no cycle.
    pub fn of(&self, vertex: Vertex) -> Cow<'_, BigUint> {
        match self.small[vertex as usize] {
            small @ ..BIG => Cow::Owned(small.into()),
            place => Cow::Borrowed(&self.big[(place ^ BIG) as usize]),
        }
    }

    fn product(&self, vertices: &[Vertex], work: &mut usize) -> Cow<'_, BigUint> {
        let factors = vertices
            .iter()
            .filter(|&&vertex| self.small[vertex as usize] != 1)
            .map(|&vertex| self.of(vertex));
        let product = factors.reduce(|a, b| {
            *work += 30 + limbs(&a) * limbs(&b);
            Cow::Owned(&*a * &*b)
        });
        product
            .inspect(|product| *work += 10 + limbs(product))
            .unwrap_or_else(|| Cow::Owned(1u8.into()))
    }
}

/// The machine words of a number, by which its arithmetic is charged.
pub(crate) fn limbs(number: &BigUint) -> usize {
    1 + number.bits() as usize / 64
}
