use std::num::NonZeroU32;

/// A prefix code for the integers from 1, in which no number has a longer word than a larger one.
///
/// This gives the lengths of the words; `lzkit_codec::integer` writes and reads them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum IntegerCode {
    /// Elias's γ: 2⌊log₂ x⌋ + 1 bits.
    Gamma,
    /// Elias's δ: the number's width in γ, then its bits below the highest.
    Delta,
    /// Golomb's code with this parameter m: ⌊(x − 1) / m⌋ in unary, then the remainder in truncated
    /// binary. Its length grows linearly.
    Golomb(NonZeroU32),
    /// Truncated binary over this range r: the numbers from 1 to r, in ⌊log₂ r⌋ or ⌈log₂ r⌉ bits.
    Truncated(NonZeroU32),
    /// LZ4's code: bytes that sum to x − 1, all 255 but the last. Its length grows linearly.
    Lz4,
    /// Whole bytes, each with seven bits of x − 1 and one that says whether more follow.
    Bytes,
}

impl IntegerCode {
    /// The largest number that has a word.
    pub const fn max_value(self) -> u32 {
        match self {
            Self::Truncated(range) => range.get(),
            _ => u32::MAX,
        }
    }

    /// The length of the word for `value`, or `None` if it is 0 or above
    /// [`max_value`](Self::max_value).
    #[inline]
    pub fn bits(self, value: u32) -> Option<u32> {
        let offset = value.checked_sub(1).filter(|_| value <= self.max_value())?;
        Some(match self {
            Self::Gamma => gamma_bits(value),
            Self::Delta => gamma_bits(value.ilog2() + 1) + value.ilog2(),
            Self::Golomb(divisor) => {
                offset / divisor + 1 + truncated_bits(offset % divisor, divisor)
            }
            Self::Truncated(range) => truncated_bits(offset, range),
            Self::Lz4 => 8 * (offset / 255 + 1),
            Self::Bytes => 8 * (offset.max(1).ilog2() / 7 + 1),
        })
    }
}

fn gamma_bits(value: u32) -> u32 {
    2 * value.ilog2() + 1
}

fn truncated_bits(offset: u32, range: NonZeroU32) -> u32 {
    let short_words = (2u64 << range.ilog2()) - u64::from(range.get());
    range.ilog2() + u32::from(u64::from(offset) >= short_words)
}
