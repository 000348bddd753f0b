//! The exact number of trees.

use super::graph::Graph;
use super::reader::Vertex;
use crate::limits::{Meter, Metered, bytes};
use num_bigint::BigUint;
use std::borrow::Cow;
use std::fmt;

/// The number of trees in a [`Forest`](crate::Forest). It prints as a decimal number or `infinite`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Count {
    /// This many.
    Finite(BigUint),
    /// Some node derives itself.
    Infinite,
}

impl Count {
    /// The number, if it is finite and fits.
    pub fn to_u64(&self) -> Option<u64> {
        match self {
            Self::Finite(count) => count.try_into().ok(),
            Self::Infinite => None,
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
            Self::Infinite => f.pad("infinite"),
        }
    }
}

/// Marks a count that is a place in [`Counts::big`].
const BIG: u64 = 1 << 63;

/// The number of trees of each vertex of a graph without cycles. Most are small, and cost no
/// allocation.
pub(crate) struct Counts {
    small: Vec<u64>,
    big: Vec<BigUint>,
}

impl Counts {
    pub fn new(graph: &Graph, meter: &mut Meter) -> Metered<Self> {
        let mut counts = Self { small: vec![1; graph.reader.len()], big: Vec::new() };
        let mut big_bytes = 0;
        for &vertex in graph.order.iter().filter(|&&vertex| !graph.reader.is_terminal(vertex)) {
            let (mut small, mut big, mut edges, mut work) = (0u128, BigUint::ZERO, 0, 0);
            let mut sole_big = None;
            let steps = graph.reader.for_each_edge(vertex, |_, children| {
                edges += 1;
                let factors = children.iter().map(|&child| counts.small[child as usize]);
                let product = factors
                    .clone()
                    .try_fold(1u64, |product, n| product.checked_mul(n).filter(|&p| p < BIG));
                match product {
                    Some(product) => small += u128::from(product),
                    None => {
                        let mut others = factors.filter(|&factor| factor != 1);
                        sole_big = others.next().filter(|_| others.next().is_none());
                        big += &*counts.product(children, &mut work);
                    }
                }
            });
            counts.small[vertex as usize] = match sole_big {
                // Along a long list most counts repeat the one before, and then they share it.
                Some(shared) if edges == 1 => shared,
                _ if big == BigUint::ZERO && small < u128::from(BIG) => small as u64,
                _ => {
                    big_bytes += 40 + big.bits() as usize / 8;
                    counts.big.push(big + small);
                    BIG | (counts.big.len() as u64 - 1)
                }
            };
            meter.charge(steps + work, || bytes(&counts.small) + big_bytes)?;
        }
        Ok(counts)
    }

    pub fn of(&self, vertex: Vertex) -> Cow<'_, BigUint> {
        match self.small[vertex as usize] {
            small @ ..BIG => Cow::Owned(small.into()),
            place => Cow::Borrowed(&self.big[(place ^ BIG) as usize]),
        }
    }

    fn product(&self, vertices: &[Vertex], work: &mut usize) -> Cow<'_, BigUint> {
        let limbs = |n: &BigUint| 1 + n.bits() as usize / 64;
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
