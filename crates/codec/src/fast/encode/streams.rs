//! Filling and writing the streams of a section. λ decides whether each is worth coding.

use std::ops::Range;

use lzkit_cost::profile::Step;
use lzkit_cost::token::{BIT, Rates};
use lzkit_decode::fast::count::DIRECT;
use lzkit_decode::varint;

use super::histogram::{BytePrices, Histogram, ONE, count_bytes, entropy_bits, spread_sample};
use super::{Cuts, huffman};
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

/// Prices and writes streams.
#[derive(Clone, Copy)]
pub(super) struct StreamWriter<'profile> {
    pub(super) rates: Rates<'profile>,
    pub(super) cuts: Cuts,
    /// For each of a section's streams in order, whether it may be coded.
    pub(super) may_code: [bool; 4],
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

    fn table_price(&self, histogram: &Histogram) -> u64 {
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
        for (stream, may_code) in streams.iter().zip(self.may_code) {
            let pieces = may_code.then(|| self.pieces(stream)).flatten();
            varint::write(2 * stream.len() as u64 + u64::from(pieces.is_some()), out);
            match pieces {
                None => out.extend_from_slice(stream),
                Some(pieces) => {
                    tally.coded_stream(stream.len(), pieces.len());
                    pieces.iter().for_each(|piece| piece.write(out));
                }
            }
        }
    }

    /// The Huffman-coded pieces of `stream`, if they cost less than its bytes.
    fn pieces<'a>(&self, stream: &'a [u8]) -> Option<Vec<huffman::Piece<'a>>> {
        let Rates { profile, lambda } = self.rates;
        let time = |step, count: usize| profile.picoseconds(step) * count as u64;
        let byte_time = time(Step::HuffmanByte, stream.len());
        let raw = lambda.cost(stream.len(), 0);
        // Changing tables seldom saves a quarter, so a sample that would not pay even then settles it.
        let sample = spread_sample(stream);
        let bits =
            entropy_bits(&count_bytes(&sample)) * stream.len() as u64 / sample.len().max(1) as u64;
        if bits * u64::from(BIT) * 3 / 4 + lambda.price(byte_time) >= raw {
            return None;
        }
        let counts = count_bytes(stream);
        let histogram = Histogram(counts.map(|count| u64::from(count) * ONE));
        let whole = vec![huffman::Piece::new(stream, &counts)];
        let ends = (self.cuts)(stream, self.table_price(&histogram) / u64::from(BIT));
        let cut = (ends.len() > 1).then(|| {
            let starts = [0].into_iter().chain(ends.iter().copied());
            let pieces = starts.zip(&ends).map(|(start, &end)| &stream[start..end]);
            pieces.map(|piece| huffman::Piece::new(piece, &count_bytes(piece))).collect()
        });
        // The cuts follow the entropy, which a Huffman code cannot always reach.
        let priced = [whole].into_iter().chain(cut).map(|pieces: Vec<huffman::Piece>| {
            let bytes = pieces.iter().map(huffman::Piece::size).sum();
            (lambda.cost(bytes, byte_time + time(Step::HuffmanTable, pieces.len())), pieces)
        });
        priced.min_by_key(|&(cost, _)| cost).filter(|&(cost, _)| cost < raw).map(|it| it.1)
    }
}
