//! Pricing and writing streams of bytes. λ decides whether each is worth coding.

use lzkit_cost::entropy::Bits;
use lzkit_cost::profile::Step;
use lzkit_cost::token::{BIT, Price, Rates};

use super::Cuts;
use crate::bits::BitWriter;
use crate::container::varint;
use crate::fast::{count, huffman};

const RAW: Price = 8 * BIT;
/// About what a code's header takes for each symbol, and a piece's for its lanes.
const SYMBOL_HEADER_BITS: u64 = 4;
const PIECE_HEADER_BITS: u64 = 160;

/// How often each byte occurs, in sixteenths, so that old and sampled counts can be scaled.
#[derive(Clone)]
pub(super) struct Histogram(pub(super) [u64; 256]);

/// One occurrence.
pub(super) const ONE: u64 = 16;

impl Default for Histogram {
    fn default() -> Self {
        Self([0; 256])
    }
}

impl Histogram {
    pub(super) fn of(bytes: &[u8]) -> Self {
        let mut histogram = Self::default();
        histogram.blend(0, bytes, ONE);
        histogram
    }

    /// Keeps `kept` sixteenths of the counts, and adds `bytes`, each with `weight`.
    pub(super) fn blend(&mut self, kept: u64, bytes: &[u8], weight: u64) {
        self.0.iter_mut().for_each(|count| *count = *count * kept / ONE);
        bytes.iter().for_each(|&byte| self.0[usize::from(byte)] += weight);
    }

    fn total(&self) -> u64 {
        self.0.iter().sum()
    }

    fn header_bits(&self) -> u64 {
        let present = self.0.iter().filter(|&&count| count >= ONE / 2).count() as u64;
        SYMBOL_HEADER_BITS * present + PIECE_HEADER_BITS.min(self.total() / ONE)
    }

    /// The length of each byte's word. A byte not yet seen counts as half seen.
    fn word_prices(&self) -> [Price; 256] {
        let log2 =
            |count: u64| ((Bits::log2(count).raw() * u64::from(BIT)) >> Bits::FRACTION) as Price;
        let all = log2(self.total() + ONE);
        self.0.map(|count| (all - log2(count + ONE / 2)).clamp(BIT, 12 * BIT))
    }

    fn total_price(&self, prices: &[Price; 256]) -> u64 {
        self.0.iter().zip(prices).map(|(&count, &price)| count * u64::from(price)).sum::<u64>()
            / ONE
    }
}

/// The price of each byte of one stream.
pub(super) struct BytePrices(pub(super) [Price; 256]);

impl BytePrices {
    #[inline]
    pub(super) fn of(&self, byte: u8) -> Price {
        self.0[usize::from(byte)]
    }

    /// The price of a count, plain bits included.
    #[inline]
    pub(super) fn count(&self, count: usize) -> Price {
        let (byte, width) = count::symbol(count);
        self.of(byte) + width * BIT
    }
}

/// What every choice of bytes is weighed with.
pub(super) struct Pen<'profile> {
    pub(super) rates: Rates<'profile>,
    pub(super) cuts: Cuts,
    /// For each of a section's streams in order, whether it may be coded.
    pub(super) may_code: [bool; 4],
}

impl Pen<'_> {
    /// The prices in a stream like `expected`, coded if that would be cheaper.
    pub(super) fn prices(&self, expected: &Histogram) -> BytePrices {
        let time = self.rates.price(Step::HuffmanByte, 1);
        let coded = expected.word_prices().map(|word| word + time);
        let raw = [RAW; 256];
        let pays =
            expected.total_price(&coded) + self.table_price(expected) < expected.total_price(&raw);
        BytePrices(if pays { coded } else { raw })
    }

    fn table_price(&self, histogram: &Histogram) -> u64 {
        histogram.header_bits() * u64::from(BIT)
            + u64::from(self.rates.price(Step::HuffmanTable, 1))
    }

    /// Appends a section's plain bits and then its streams.
    pub(super) fn write_streams(&self, bits: BitWriter, streams: &[&[u8]], out: &mut Vec<u8>) {
        let bits = bits.finish();
        varint::write(bits.len() as u64, out);
        out.extend_from_slice(&bits);
        for (stream, may_code) in streams.iter().zip(self.may_code) {
            let coded = may_code.then(|| self.coded(stream)).flatten();
            varint::write(2 * stream.len() as u64 + u64::from(coded.is_some()), out);
            out.extend_from_slice(coded.as_deref().unwrap_or(stream));
        }
    }

    /// The pieces of `stream`, if they cost less than its bytes.
    fn coded(&self, stream: &[u8]) -> Option<Vec<u8>> {
        let Rates { profile, lambda } = self.rates;
        let time = |step, count: usize| profile.picoseconds(step) * count as u64;
        let (raw, byte_time) =
            (lambda.cost(stream.len(), 0), time(Step::HuffmanByte, stream.len()));
        let histogram = Histogram::of(stream);
        // Changing tables seldom saves a quarter, so without that there is no need to look for cuts.
        if histogram.total_price(&histogram.word_prices()) * 3 / 4 + lambda.price(byte_time) >= raw
        {
            return None;
        }
        let ends = (self.cuts)(stream, self.table_price(&histogram) / u64::from(BIT));
        let write = |ends: &[usize]| {
            let (mut pieces, mut start) = (Vec::new(), 0);
            for &end in ends {
                huffman::write(&stream[start..end], &mut pieces);
                start = end;
            }
            (lambda.cost(pieces.len(), byte_time + time(Step::HuffmanTable, ends.len())), pieces)
        };
        // The cuts follow the entropy, which a Huffman code cannot always reach.
        let whole = (ends.len() > 1).then(|| write(&[stream.len()]));
        let (cost, pieces) =
            whole.into_iter().chain([write(&ends)]).min_by_key(|&(cost, _)| cost)?;
        (cost < raw).then_some(pieces)
    }
}
