//! Literals, packed as digits of any radix, with access in constant time.
//!
//! A word holds its digits as a binary fraction. Multiplying it by the radix then moves the next
//! digit in front of the point, and multiplying by a power skips digits, with no division.

/// A base from 2 to 256.
#[derive(Clone, Copy, Debug)]
pub struct Radix(u32);

/// For each radix, the most digits that 64 bits hold.
const DIGITS_PER_WORD: [u8; 257] = {
    let mut digits = [64; 257];
    let mut radix = 2;
    while radix <= 256 {
        digits[radix] = (1u128 << 64).ilog(radix as u128) as u8;
        radix += 1;
    }
    digits
};

impl Radix {
    /// The least radix that has this digit.
    #[inline]
    pub fn covering(digit: u8) -> Self {
        Self(u32::from(digit.max(1)) + 1)
    }

    /// One less than the radix.
    pub fn largest_digit(self) -> u8 {
        (self.0 - 1) as u8
    }

    /// The most digits that 64 bits hold.
    #[inline]
    pub fn digits_per_word(self) -> u32 {
        DIGITS_PER_WORD[self.0 as usize].into()
    }

    /// Fills `out` with the letters of the word's digits from number `skip` on.
    #[inline]
    pub(super) fn unpack(self, word: u64, skip: u32, alphabet: &[u8; 256], out: &mut [u8]) {
        let mut fraction = word.wrapping_mul(u64::from(self.0).wrapping_pow(skip));
        for byte in out {
            let product = u128::from(fraction) * u128::from(self.0);
            *byte = alphabet[usize::from((product >> 64) as u8)];
            fraction = product as u64;
        }
    }
}
