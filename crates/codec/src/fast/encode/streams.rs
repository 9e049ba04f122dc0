//! Filling and writing the streams of a section.

use std::ops::Range;

use lzkit_cost::profile::{Step, Work};
use lzkit_cost::token::{BIT, Rates};
use lzkit_decode::fast::count::DIRECT;
use lzkit_decode::fast::stream::Pieces;
use lzkit_decode::varint;

use super::histogram::{BytePrices, Histogram};
use super::{Cuts, Encoded, Text};
use crate::bits::BitWriter;
use crate::fast::survey::Tally;

/// The byte of a count, and the number of extra bits that go with it.
#[inline]
pub(super) fn count_symbol(count: usize) -> (u8, u32) {
    match count.checked_sub(DIRECT.into()) {
        None => (count as u8, 0),
        Some(excess) => {
            let width = (excess + 1).ilog2();
            (DIRECT + width as u8, width)
        }
    }
}

#[inline(always)]
pub(super) fn push_count(count: u32, stream: &mut Vec<u8>, bits: &mut BitWriter) {
    let (byte, width) = count_symbol(count as usize);
    stream.push(byte);
    if width > 0 {
        bits.write((count + 1 - u32::from(DIRECT)).into(), width);
    }
}

/// Appends `range` of `block` to `literals`. One move of a fixed size serves most runs, and spares
/// a branch on their length.
#[inline(always)]
pub(super) fn push_literals(block: &[u8], range: Range<usize>, literals: &mut Vec<u8>) {
    match block[range.start..].first_chunk::<32>() {
        Some(chunk) if range.len() <= chunk.len() => {
            let len = literals.len() + range.len();
            literals.extend_from_slice(chunk);
            literals.truncate(len);
        }
        _ => literals.extend_from_slice(&block[range]),
    }
}

/// Like [`push_literals`], but less the bytes that are `offset` before them.
#[inline(always)]
pub(super) fn push_differences(
    block: &[u8],
    range: Range<usize>,
    offset: u32,
    literals: &mut Vec<u8>,
) {
    let (len, offset) = (literals.len() + range.len(), offset as usize);
    if let Some(source) = range.start.checked_sub(offset) {
        if let Some(here) = block[range.start..].first_chunk::<16>().filter(|_| range.len() <= 16) {
            let there = &block[source..source + 16];
            literals.extend_from_slice(&std::array::from_fn::<_, 16, _>(|at| {
                here[at].wrapping_sub(there[at])
            }));
            return literals.truncate(len);
        }
        let pairs = block[range].iter().zip(&block[source..]);
        return literals.extend(pairs.map(|(here, there)| here.wrapping_sub(*there)));
    }
    let earlier = |at: usize| at.checked_sub(offset).map_or(0, |source| block[source]);
    literals.extend(range.map(|at| block[at].wrapping_sub(earlier(at))));
}

/// How a stream may be written.
#[derive(Clone, Copy)]
pub(super) enum Allowed {
    Plain,
    /// In bit-packed and plain pieces.
    BitPacked,
    Any,
}

/// Prices and writes streams.
#[derive(Clone, Copy)]
pub(super) struct StreamWriter<'profile> {
    pub(super) rates: Rates<'profile>,
    pub(super) cuts: Cuts,
    /// For each of a section's streams in order.
    pub(super) allowed: [Allowed; 5],
    /// The latest format version that it may write.
    pub(super) max_version: u8,
}

impl StreamWriter<'_> {
    /// The prices in a stream like `expected`, coded if that would be cheaper.
    pub(super) fn prices(&self, expected: &Histogram) -> BytePrices {
        let time = self.rates.price(Step::HuffmanByte, 1);
        let coded = BytePrices(expected.codeword_prices().0.map(|codeword| codeword + time));
        let pays =
            expected.price(&coded) + self.table_price(expected) < expected.price(&BytePrices::RAW);
        if pays { coded } else { BytePrices::RAW }
    }

    pub(super) fn table_price(&self, histogram: &Histogram) -> u64 {
        histogram.header_bits() * u64::from(BIT)
            + u64::from(self.rates.price(Step::HuffmanTable, 1))
    }

    /// Appends a section's extra bits and then its streams.
    pub(super) fn write(
        &self,
        bits: BitWriter,
        streams: &[&[u8]],
        tally: &mut Tally,
        out: &mut Vec<u8>,
    ) {
        let bits = bits.finish();
        out.reserve(bits.len() + streams.iter().map(|stream| stream.len() + 8).sum::<usize>());
        varint::write(bits.len() as u64, out);
        out.extend_from_slice(&bits);
        for (stream, allowed) in streams.iter().zip(self.allowed) {
            let pieces = match allowed {
                Allowed::Plain => Vec::new(),
                Allowed::BitPacked => self.packed(stream).pieces,
                Allowed::Any => self.coding(stream, u64::MAX).pieces,
            };
            varint::write(2 * stream.len() as u64 + u64::from(!pieces.is_empty()), out);
            if pieces.is_empty() {
                out.extend_from_slice(stream);
            }
            let mut held = Pieces::default();
            pieces.iter().for_each(|piece| piece.write(&mut held, out));
            tally.pieces(held);
        }
    }

    /// The section of `text` that is `bytes`, and takes `work` to decode.
    pub(super) fn encoded(&self, text: &Text, bytes: Vec<u8>, work: &Work) -> Encoded {
        let (range, picoseconds) = (text.range.clone(), self.rates.profile.predict(work));
        let version =
            if work[Step::BitPackedByte] + work[Step::PlainPieceByte] > 0 { 2 } else { 1 };
        Encoded { range, bytes, picoseconds, version }
    }
}
