//! The numbers in which trees are counted.

#[cfg(feature = "big-counts")]
pub use num_bigint::BigUint;
#[cfg(not(feature = "big-counts"))]
pub use saturating::BigUint;

/// Whether `number` only stands for one that is too big to hold.
pub(crate) fn has_overflowed(number: &BigUint) -> bool {
    cfg!(not(feature = "big-counts")) && *number == BigUint::from(u128::MAX)
}

/// It has a part of the interface of `num_bigint`'s type, so that the feature breaks no program.
#[cfg(not(feature = "big-counts"))]
mod saturating {
    use core::fmt;
    use core::ops::{Add, AddAssign, DivAssign, Mul, MulAssign, Rem, SubAssign};

    /// A number of trees. Without the feature `big-counts` it has 128 bits, and saturates.
    #[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct BigUint(u128);

    impl BigUint {
        /// Zero.
        pub const ZERO: Self = Self(0);

        /// The number with these digits in base 2³², the lowest first.
        pub fn from_slice(digits: &[u32]) -> Self {
            let shifted = |high: u128, &digit| high.saturating_mul(1 << 32) | u128::from(digit);
            Self(digits.iter().rfold(0, shifted))
        }

        /// The digits in base 2⁶⁴, the lowest first. Zero has none.
        pub fn iter_u64_digits(&self) -> impl Iterator<Item = u64> {
            let digits = [self.0 as u64, (self.0 >> 64) as u64];
            digits.into_iter().take(self.bits().div_ceil(64) as usize)
        }

        /// The fewest bits that hold the number.
        pub fn bits(&self) -> u64 {
            (u128::BITS - self.0.leading_zeros()).into()
        }
    }

    macro_rules! conversions {
        ($($ty:ty)*) => {$(
            impl From<$ty> for BigUint {
                fn from(number: $ty) -> Self {
                    Self(number as u128)
                }
            }
        )*};
    }

    conversions!(u8 u16 u32 u64 u128 usize);

    macro_rules! operators {
        ($($trait:ident $method:ident for $left:ty: $right:ty, $operation:ident;)*) => {$(
            impl $trait<$right> for $left {
                type Output = BigUint;

                fn $method(self, other: $right) -> BigUint {
                    BigUint(self.0.$operation(other.0))
                }
            }
        )*};
    }

    operators! {
        Add add for BigUint: BigUint, saturating_add;
        Mul mul for BigUint: &BigUint, saturating_mul;
        Mul mul for &BigUint: &BigUint, saturating_mul;
        Rem rem for &BigUint: &BigUint, wrapping_rem;
    }

    macro_rules! assignments {
        ($($trait:ident $method:ident: $right:ty, $operation:ident;)*) => {$(
            impl $trait<$right> for BigUint {
                fn $method(&mut self, other: $right) {
                    self.0 = self.0.$operation(other.0);
                }
            }
        )*};
    }

    assignments! {
        AddAssign add_assign: BigUint, saturating_add;
        AddAssign add_assign: &BigUint, saturating_add;
        SubAssign sub_assign: BigUint, saturating_sub;
        MulAssign mul_assign: &BigUint, saturating_mul;
        DivAssign div_assign: &BigUint, saturating_div;
    }

    impl fmt::Display for BigUint {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            self.0.fmt(f)
        }
    }

    impl fmt::Debug for BigUint {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            fmt::Display::fmt(self, f)
        }
    }
}
