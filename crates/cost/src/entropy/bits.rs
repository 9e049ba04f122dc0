use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul};

use super::curve;

/// A size in bits, in fixed point: a whole number of 2⁻²⁴ths of a bit, below 2⁴⁰ bits.
///
/// Sums and products saturate at [`Bits::MAX`].
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bits(u64);

impl Bits {
    /// How many binary digits follow the point.
    pub const FRACTION: u32 = 24;
    /// No bits.
    pub const ZERO: Self = Self(0);
    /// The largest size, which stands for any that is too large to hold.
    pub const MAX: Self = Self(u64::MAX);

    /// A whole number of bits.
    #[inline]
    pub const fn whole(bits: u64) -> Self {
        Self(bits.saturating_mul(1 << Self::FRACTION))
    }

    /// log₂ `value`, or zero for 0.
    pub fn log2(value: u64) -> Self {
        Self(curve::round(curve::log2(value.max(1)).into()))
    }

    /// The size nearest to `bits`. What is negative or not a number becomes zero.
    pub fn from_f64(bits: f64) -> Self {
        Self((bits * Self::whole(1).0 as f64).round() as u64)
    }

    /// A size from its count of 2⁻²⁴ths of a bit.
    #[inline]
    pub const fn from_raw(raw: u64) -> Self {
        Self(raw)
    }

    /// The count of 2⁻²⁴ths of a bit.
    #[inline]
    pub const fn raw(self) -> u64 {
        self.0
    }

    /// The number of bits.
    pub fn to_f64(self) -> f64 {
        self.0 as f64 / Self::whole(1).0 as f64
    }
}

impl Add for Bits {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Bits {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul<usize> for Bits {
    type Output = Self;

    #[inline]
    fn mul(self, times: usize) -> Self {
        Self(self.0.saturating_mul(times as u64))
    }
}

impl Sum for Bits {
    fn sum<I: Iterator<Item = Self>>(sizes: I) -> Self {
        sizes.fold(Self::ZERO, Add::add)
    }
}

impl fmt::Debug for Bits {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} bits", self.to_f64())
    }
}
