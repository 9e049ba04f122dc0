//! Choosing how to code a stream. λ decides whether each piece is worth coding, and how.

use lzkit_cost::profile::Step;
use lzkit_cost::token::{BIT, Rates};
use lzkit_decode::fast::stream::{BIT_PACKED_PIECE, OTHER_PIECE, PLAIN_PIECE, Pieces};
use lzkit_decode::varint;

use super::bit_packing::{self, GROUP};
use super::histogram::{Histogram, ONE, count_bytes, entropy_bits, spread_sample};
use super::huffman;
use super::streams::StreamWriter;

/// Bit-packed and plain pieces must save one part in this many of a stream's cost. For less, it is
/// better left in a version that every release reads.
const NEWER_MARGIN: u64 = 24;
/// The choice between those two is made for so many symbols at a time.
const STRETCH: usize = 32 * GROUP;
/// About the bytes that start such a piece.
const HEADER: usize = 4;

pub(super) enum Piece<'a> {
    Huffman(Box<huffman::Piece<'a>>),
    BitPacked(&'a [u8]),
    Plain(&'a [u8]),
}

impl Piece<'_> {
    pub(super) fn write(&self, held: &mut Pieces, out: &mut Vec<u8>) {
        let mut start = |kind, symbols: &[u8], held: &mut u32| {
            out.extend([OTHER_PIECE, kind]);
            varint::write(symbols.len() as u64, out);
            *held += symbols.len() as u32;
        };
        match self {
            Self::Huffman(piece) => {
                (held.tables, held.huffman) = (held.tables + 1, held.huffman + piece.len() as u32);
                piece.write(out);
            }
            Self::BitPacked(symbols) => {
                start(BIT_PACKED_PIECE, symbols, &mut held.bit_packed);
                bit_packing::write(symbols, out);
            }
            Self::Plain(symbols) => {
                start(PLAIN_PIECE, symbols, &mut held.plain);
                out.extend_from_slice(symbols);
            }
        }
    }
}

/// A way to write a stream, and its bits + λ·time.
pub(super) struct Coding<'a> {
    pub(super) cost: u64,
    /// None, if the stream is written as it is.
    pub(super) pieces: Vec<Piece<'a>>,
}

impl Coding<'_> {
    fn cheaper(self, other: Self) -> Self {
        if other.cost < self.cost { other } else { self }
    }
}

impl FromIterator<Self> for Coding<'_> {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        let mut whole = Self { cost: 0, pieces: Vec::new() };
        for part in parts {
            whole.cost += part.cost;
            whole.pieces.extend(part.pieces);
        }
        whole
    }
}

fn is_worth_newer(newer: u64, older: u64) -> bool {
    newer + newer / NEWER_MARGIN < older
}

impl StreamWriter<'_> {
    /// The cheapest coding of `stream`. Those that are unlikely to beat `limit` are not tried.
    pub(super) fn coding<'a>(&self, stream: &'a [u8], limit: u64) -> Coding<'a> {
        let plain = Coding { cost: self.rates.lambda.cost(stream.len(), 0), pieces: Vec::new() };
        let limit = limit.min(plain.cost);
        // Changing tables seldom saves a quarter, so a sample that would not pay even then settles it.
        let sample = spread_sample(stream);
        let bits =
            entropy_bits(&count_bytes(&sample)) * stream.len() as u64 / sample.len().max(1) as u64;
        let coding_time = self.cost(0, Step::HuffmanByte, stream.len());
        if bits * u64::from(BIT) * 3 / 4 + coding_time >= limit {
            return self.or_newer(plain, stream, limit);
        }
        let counts = count_bytes(stream);
        let histogram = Histogram(counts.map(|count| u64::from(count) * ONE));
        let ends = (self.cuts)(stream, self.table_price(&histogram) / u64::from(BIT));
        if ends.len() < 2 {
            return self.or_newer(plain.cheaper(self.huffman(stream, &counts)), stream, limit);
        }
        let starts = [0].into_iter().chain(ends.iter().copied());
        let parts = starts.zip(&ends).map(|(start, &end)| &stream[start..end]);
        let coded: Vec<_> = parts.clone().map(|it| self.huffman(it, &count_bytes(it))).collect();
        let coded_cost = coded.iter().map(|it| it.cost).sum::<u64>();
        // The cuts follow the entropy, which a Huffman code cannot always reach.
        let whole = match entropy_bits(&counts) * u64::from(BIT) + coding_time < coded_cost {
            true => plain.cheaper(self.huffman(stream, &counts)),
            false => plain,
        };
        let packed = |(part, coded): (&'a [u8], &Coding)| {
            let is_tried = self.max_version >= 2 && self.may_pack(part, coded.cost);
            is_tried.then(|| self.packed(part)).filter(|packed| packed.cost < coded.cost)
        };
        let packed: Vec<_> = parts.zip(&coded).map(packed).collect();
        let mixed = packed.iter().zip(&coded).map(|(it, coded)| it.as_ref().unwrap_or(coded).cost);
        if is_worth_newer(mixed.sum(), whole.cost.min(coded_cost)) {
            return packed.into_iter().zip(coded).map(|(it, coded)| it.unwrap_or(coded)).collect();
        }
        whole.cheaper(coded.into_iter().collect())
    }

    /// The `best` coding of `stream` in version 1, unless packing it is allowed and far better.
    fn or_newer<'a>(&self, best: Coding<'a>, stream: &'a [u8], limit: u64) -> Coding<'a> {
        let is_tried = self.max_version >= 2 && self.may_pack(stream, limit.min(best.cost));
        let newer = is_tried.then(|| self.packed(stream));
        newer.filter(|newer| is_worth_newer(newer.cost, best.cost)).unwrap_or(best)
    }

    /// The cost of so many `bytes` that take `step` `count` times.
    fn cost(&self, bytes: usize, step: Step, count: usize) -> u64 {
        let Rates { profile, lambda } = self.rates;
        lambda.cost(bytes, profile.picoseconds(step) * count as u64)
    }

    fn huffman<'a>(&self, symbols: &'a [u8], counts: &[u32; 256]) -> Coding<'a> {
        let piece = huffman::Piece::new(symbols, counts);
        let cost = self.cost(piece.size(), Step::HuffmanByte, symbols.len())
            + self.cost(0, Step::HuffmanTable, 1);
        Coding { cost, pieces: vec![Piece::Huffman(piece.into())] }
    }

    /// Whether a few groups of `stream` suggest that packing it could cost less than `limit`.
    fn may_pack(&self, stream: &[u8], limit: u64) -> bool {
        let groups = stream.as_chunks::<GROUP>().0;
        let sample = groups.iter().step_by((groups.len() / 24) | 1);
        let plain = self.cost(GROUP, Step::PlainPieceByte, GROUP);
        let cost = |group: &[u8; GROUP]| {
            self.cost(bit_packing::size(group), Step::BitPackedByte, GROUP).min(plain)
        };
        let count = sample.len() as u64;
        sample.map(cost).sum::<u64>() * (groups.len() as u64) < limit * count
    }

    /// Bit-packed pieces, and plain ones where those do not pay.
    pub(super) fn packed<'a>(&self, stream: &'a [u8]) -> Coding<'a> {
        let choose = |stretch: &[u8]| {
            let packed = self.cost(bit_packing::size(stretch), Step::BitPackedByte, stretch.len());
            let plain = self.cost(stretch.len(), Step::PlainPieceByte, stretch.len());
            (packed < plain, packed.min(plain))
        };
        let choices: Vec<_> = stream.chunks(STRETCH).map(choose).collect();
        let mut rest = stream;
        let piece = |run: &[(bool, u64)]| {
            let symbols;
            (symbols, rest) = rest.split_at(rest.len().min(run.len() * STRETCH));
            let piece = if run[0].0 { Piece::BitPacked(symbols) } else { Piece::Plain(symbols) };
            let cost = run.iter().map(|it| it.1).sum::<u64>() + self.cost(HEADER, Step::Section, 1);
            Coding { cost, pieces: vec![piece] }
        };
        choices.chunk_by(|one, next| one.0 == next.0).map(piece).collect()
    }
}
