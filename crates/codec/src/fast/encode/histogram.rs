//! Counts of bytes, and the prices that follow from them.

use lzkit_cost::token::{BIT, Price};

use super::streams::count_symbol;

/// One occurrence. Counts are in sixteenths, so that those of a sample can be scaled.
pub(super) const ONE: u64 = 16;

/// About what a code's header takes for each symbol, and a piece's for its lanes.
const SYMBOL_HEADER_BITS: u64 = 4;
const PIECE_HEADER_BITS: u64 = 160;

/// How often each byte occurs in `bytes`, of which there are fewer than 2³².
pub fn count_bytes(bytes: &[u8]) -> [u32; 256] {
    // With one table, each increment in a run of equal bytes would wait for the last.
    let mut tables = [[0u32; 256]; 4];
    let (words, rest) = bytes.as_chunks::<4>();
    for word in words {
        tables.iter_mut().zip(word).for_each(|(table, &byte)| table[usize::from(byte)] += 1);
    }
    rest.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
    let [mut counts, others @ ..] = tables;
    for other in &others {
        counts.iter_mut().zip(other).for_each(|(count, more)| *count += more);
    }
    counts
}

/// About a thousand of `bytes`, evenly spaced.
pub(super) fn spread_sample(bytes: &[u8]) -> Vec<u8> {
    // An odd stride sees every byte of records whose size is a power of two.
    bytes.iter().step_by((bytes.len() / 1024) | 1).copied().collect()
}

/// The order-0 entropy of a text with these counts of bytes, in bits, to about a thousandth.
pub fn entropy_bits<const N: usize>(counts: &[u32; N]) -> u64 {
    const { assert!(N.is_multiple_of(8)) };
    let all = log2(counts.iter().sum::<u32>() as f32);
    let mut sums = [0.0; 8];
    for chunk in counts.as_chunks::<8>().0 {
        for (sum, &count) in sums.iter_mut().zip(chunk) {
            *sum += count as i32 as f32 * (all - log2(count as i32 as f32));
        }
    }
    sums.iter().sum::<f32>() as u64
}

/// log₂ to within 0.0002, and finite at 0. It takes only the operations that IEEE 754 defines
/// exactly, so every machine gets the same.
#[inline(always)]
pub fn log2(value: f32) -> f32 {
    let exponent = (value.to_bits() >> 23) as i32 - 127;
    let fraction = f32::from_bits(value.to_bits() & 0x7F_FFFF | 1f32.to_bits()) - 1.0;
    // A polynomial fitted to log₂(1 + x) − x, which is 0 at both ends.
    let bulge =
        fraction * (1.0 - fraction) * (0.438_07 - fraction * (0.236_69 - fraction * 0.080_31));
    exponent as f32 + fraction + bulge
}

/// How often each byte is expected in a stream.
#[derive(Clone)]
pub(super) struct Histogram(pub(super) [u64; 256]);

impl Default for Histogram {
    fn default() -> Self {
        Self([0; 256])
    }
}

impl Histogram {
    /// The counts of `bytes`, each of which stands for `weight` sixteenths.
    pub(super) fn of(bytes: &[u8], weight: u64) -> Self {
        Self(count_bytes(bytes).map(|count| u64::from(count) * weight))
    }

    pub(super) fn total(&self) -> u64 {
        self.0.iter().sum()
    }

    /// About what a Huffman code for the stream takes to describe.
    pub(super) fn header_bits(&self) -> u64 {
        let present = self.0.iter().filter(|&&count| count >= ONE / 2).count() as u64;
        SYMBOL_HEADER_BITS * present + PIECE_HEADER_BITS.min(self.total() / ONE)
    }

    /// The length of each byte's codeword. A byte not yet seen counts as half seen.
    pub(super) fn codeword_prices(&self) -> BytePrices {
        let all = log2((self.total() + ONE) as f32);
        let price = |count: u64| (all - log2((count + ONE / 2) as i64 as f32)) * BIT as f32;
        BytePrices(self.0.map(|count| (price(count) as Price).clamp(BIT, 12 * BIT)))
    }

    /// The price of the whole stream.
    pub(super) fn price(&self, prices: &BytePrices) -> u64 {
        self.0.iter().zip(prices.0).map(|(&count, price)| count * u64::from(price)).sum::<u64>()
            / ONE
    }

    /// The mean price of a byte.
    pub(super) fn mean_price(&self, prices: &BytePrices) -> Price {
        (self.price(prices) * ONE).checked_div(self.total()).map_or(8 * BIT, |mean| mean as Price)
    }
}

/// The price of each byte of one stream.
pub(super) struct BytePrices(pub(super) [Price; 256]);

impl BytePrices {
    /// Those of a stream that is not coded.
    pub(super) const RAW: Self = Self([8 * BIT; 256]);

    #[inline]
    pub(super) fn of(&self, byte: u8) -> Price {
        self.0[usize::from(byte)]
    }

    /// The price of a count, extra bits included.
    #[inline]
    pub(super) fn count(&self, count: usize) -> Price {
        let (byte, width) = count_symbol(count);
        self.of(byte) + width * BIT
    }
}
