//! Karp-Rabin fingerprints modulo the prime 2⁶¹ − 1.
//!
//! With base b, the bytes c₁ … cₗ have the fingerprint c₁bˡ + … + cₗb. The last byte is multiplied
//! too, so that every byte affects every bit.

use rand::Rng;

const PRIME: u64 = (1 << 61) - 1;
/// Below this, a multiplication halves a value, so a rolling value needs no other reduction.
const BASE_LIMIT: u64 = 1 << 60;
/// A rolling value exceeds its fingerprint by at most this many times the prime.
pub(super) const MAX_EXCESS: u64 = 7;

type ByteTable = [u64; 256];

/// The fingerprint function of one base.
pub(crate) struct Fingerprinter {
    base: u64,
    base_to_the_8th: u64,
    /// `terms[i][c]` is what the byte `c` adds as the `i`th of eight.
    terms: Box<[ByteTable; 8]>,
}

impl Fingerprinter {
    /// Two strings of length ℓ then collide with probability below ℓ / 2⁶⁰.
    pub(crate) fn random(random: &mut impl Rng) -> Self {
        Self::new(random.random_range(2..BASE_LIMIT))
    }

    pub(crate) fn new(base: u64) -> Self {
        debug_assert!(base < BASE_LIMIT);
        let terms = std::array::from_fn(|index| multiples(power(base, 8 - index as u64)));
        Self { base, base_to_the_8th: power(base, 8), terms: Box::new(terms) }
    }

    /// The fingerprint of a string with the fingerprint `value`, followed by `bytes`.
    pub(super) fn append(&self, mut value: u64, bytes: &[u8]) -> u64 {
        let (words, tail) = bytes.as_chunks::<8>();
        for word in words {
            let sum =
                self.terms.iter().zip(word).map(|(table, &byte)| table[usize::from(byte)]).sum();
            value = fold(multiply_lazily(value, self.base_to_the_8th) + fold(sum));
        }
        for &byte in tail {
            value = multiply_lazily(value + u64::from(byte), self.base);
        }
        reduce(value)
    }

    pub(super) fn shift(&self, length: u64) -> Shift {
        Shift(power(self.base, length))
    }

    pub(super) fn rolling_hash(&self, length: u64) -> RollingHash {
        let leaving = multiples(reduce(PRIME - power(self.base, length + 1)));
        RollingHash { base: self.base, entering: self.terms[7], leaving }
    }
}

/// Relates the fingerprints of a head, of a tail of one length, and of the two together.
#[derive(Clone, Copy)]
pub(super) struct Shift(u64);

impl Shift {
    pub(super) fn join(self, head: u64, tail: u64) -> u64 {
        reduce(multiply_lazily(head, self.0) + tail)
    }

    pub(super) fn tail(self, whole: u64, head: u64) -> u64 {
        reduce(whole + PRIME - reduce(multiply_lazily(head, self.0)))
    }
}

/// Moves a window of one length along by a byte.
pub(super) struct RollingHash {
    base: u64,
    entering: ByteTable,
    leaving: ByteTable,
}

impl RollingHash {
    /// The next rolling value, which [`reduce`] turns into a fingerprint.
    #[inline]
    pub(super) fn roll(&self, value: u64, leaving: u8, entering: u8) -> u64 {
        let change = self.entering[usize::from(entering)] + self.leaving[usize::from(leaving)];
        multiply_lazily(value, self.base) + change
    }
}

/// The least residue of `value`.
#[inline]
pub(super) fn reduce(value: u64) -> u64 {
    let folded = fold(value);
    folded.min(folded.wrapping_sub(PRIME))
}

/// A residue of `value` below 2⁶¹ + 7.
#[inline]
fn fold(value: u64) -> u64 {
    (value & PRIME) + (value >> 61)
}

/// A residue of the product below 2⁶¹ + `value` × `factor` / 2⁶¹, for a `factor` below 2⁶¹.
#[inline]
fn multiply_lazily(value: u64, factor: u64) -> u64 {
    // The shift puts bit 61 of the product at the boundary between the two halves.
    let product = u128::from(value) * u128::from(factor << 3);
    (product >> 64) as u64 + (product as u64 >> 3)
}

fn power(base: u64, exponent: u64) -> u64 {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |result, bit| {
        let square = reduce(multiply_lazily(result, result));
        if exponent >> bit & 1 == 1 { reduce(multiply_lazily(square, base)) } else { square }
    })
}

fn multiples(factor: u64) -> ByteTable {
    std::array::from_fn(|byte| reduce(multiply_lazily(byte as u64, factor)))
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn by_definition(base: u64, bytes: &[u8]) -> u64 {
        let step = |value, &byte| (value + u128::from(byte)) * u128::from(base) % u128::from(PRIME);
        bytes.iter().fold(0, step) as u64
    }

    #[test]
    fn appending_and_rolling_follow_the_definition() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let text: Vec<u8> = (0..2000).map(|_| random.random()).collect();
        for base in [0, 1, BASE_LIMIT - 1, Fingerprinter::random(&mut random).base] {
            let fingerprinter = Fingerprinter::new(base);
            for length in [1, 7, 8, 9, 100] {
                let rolling_hash = fingerprinter.rolling_hash(length as u64);
                let (head, tail) = text[..length].split_at(length / 3);
                let mut value = fingerprinter.append(fingerprinter.append(0, head), tail);
                for window in text.windows(length + 1) {
                    assert_eq!(reduce(value), by_definition(base, &window[..length]));
                    assert!(value / PRIME <= MAX_EXCESS);
                    value = rolling_hash.roll(value, window[0], window[length]);
                }
            }
        }
    }
}
