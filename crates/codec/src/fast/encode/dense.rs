//! Pricing and writing dense sections.

use std::array;
use std::ops::Range;

use lzkit_cost::profile::Step;
use lzkit_cost::token::{BIT, OffsetCode, Price, RepeatOffsets, SHORT_MATCH, TokenPrices};

use super::Parser;
use super::sample::Parse;
use super::sources::CopyPrices;
use super::streams::{BytePrices, Histogram, ONE, Pen};
use crate::bits::BitWriter;
use crate::container::varint;
use crate::fast::count;
use crate::fast::section::DENSE;
use crate::fast::token::{COUNTED_LITERALS, OFFSET_CODE_BITS, QUICK_LITERALS, extra_bits};

/// What the streams of the next section are expected to hold.
#[derive(Default)]
pub(super) struct Model {
    /// Counts, literals, heads and lengths, once there has been a section.
    expected: Option<[Histogram; 4]>,
}

impl Model {
    pub(super) fn encode(
        &mut self,
        pen: &Pen,
        block: &[u8],
        range: Range<usize>,
        parser: &mut impl Parser,
    ) -> Vec<u8> {
        let sample_passes = if self.expected.is_some() { 1 } else { 2 };
        let expected = self.expected.get_or_insert_with(|| first_guess(&block[range.clone()]));
        for _ in 0..sample_passes {
            let sample =
                Parse::sample(block, range.clone(), 8, &Prices::new(pen, expected), parser);
            learn(expected, ONE / 4, &sample, ONE * range.len() as u64 / sample.size as u64);
        }
        // Where time is worth next to nothing, size is what the user waits for.
        let passes = if pen.rates.price(Step::DenseToken, 1) < BIT / 2 { 2 } else { 1 };
        let mut parse = Parse::default();
        for _ in 0..passes {
            parse = Parse::of(block, range.clone(), &Prices::new(pen, expected), parser);
            learn(expected, 0, &parse, ONE);
        }
        write(pen, &parse)
    }
}

/// Literals like the text, short lengths and runs more often than long, and any reach.
fn first_guess(text: &[u8]) -> [Histogram; 4] {
    let tokens = ONE * text.len() as u64 / 16 + ONE;
    let falling = Histogram(array::from_fn(|count| 4 * tokens / (count as u64 + 4).pow(2)));
    let heads =
        Histogram(array::from_fn(|head| (tokens / 64) >> (head >> OFFSET_CODE_BITS).min(4)));
    let mut literals = Histogram::default();
    literals.blend(0, text, ONE / 4);
    [falling.clone(), literals, heads, falling]
}

fn learn(expected: &mut [Histogram; 4], kept: u64, parse: &Parse, weight: u64) {
    let streams = Streams::of(parse);
    for (histogram, bytes) in expected.iter_mut().zip([
        &streams.counts,
        &parse.literals,
        &streams.heads,
        &streams.lengths,
    ]) {
        histogram.blend(kept, bytes, weight);
    }
}

pub(super) fn write(pen: &Pen, parse: &Parse) -> Vec<u8> {
    let mut out = vec![DENSE];
    varint::write(parse.size as u64, &mut out);
    let Streams { bits, counts, heads, lengths } = Streams::of(parse);
    pen.write_streams(bits, &[&counts, &parse.literals, &heads, &lengths], &mut out);
    out
}

#[inline]
fn head(literals: usize, reach: OffsetCode) -> u8 {
    (literals.min(COUNTED_LITERALS as usize) << OFFSET_CODE_BITS | reach.index()) as u8
}

#[derive(Default)]
struct Streams {
    bits: BitWriter,
    counts: Vec<u8>,
    heads: Vec<u8>,
    lengths: Vec<u8>,
}

impl Streams {
    fn of(parse: &Parse) -> Self {
        let (mut streams, mut repeats) = (Self::default(), RepeatOffsets::default());
        for token in parse.copies() {
            let reach = repeats.code(Prices::REPEATS, token.distance);
            repeats = repeats.after(token.distance);
            streams.heads.push(head(token.literals as usize, reach));
            streams.bits.write(token.distance.into(), extra_bits(reach.index() as u32));
            if let Some(more) = token.literals.checked_sub(COUNTED_LITERALS) {
                count::write(more as usize, &mut streams.counts, &mut streams.bits);
            }
            count::write(token.length as usize - 1, &mut streams.lengths, &mut streams.bits);
        }
        streams
    }
}

struct Prices {
    counts: BytePrices,
    literals: BytePrices,
    /// Each includes the token's time and its distance's plain bits.
    heads: BytePrices,
    lengths: BytePrices,
    short_lengths: [Price; SHORT_MATCH + 1],
    escape: Price,
    copies: CopyPrices,
}

impl Prices {
    fn new(pen: &Pen, expected: &[Histogram; 4]) -> Self {
        let [counts, literals, mut heads, lengths] =
            expected.each_ref().map(|bytes| pen.prices(bytes));
        for (head, price) in (0..).zip(&mut heads.0) {
            *price += extra_bits(head % (1 << OFFSET_CODE_BITS)) * BIT
                + pen.rates.price(Step::DenseToken, 1);
        }
        Self {
            short_lengths: array::from_fn(|length| lengths.count(length.saturating_sub(1))),
            escape: pen.rates.price(Step::DenseEscape, 1),
            copies: CopyPrices::new(&pen.rates, true),
            counts,
            literals,
            heads,
            lengths,
        }
    }
}

impl TokenPrices for Prices {
    const REPEATS: usize = 3;
    const JOINT: bool = false;

    fn prune_margin(&self) -> Price {
        BIT
    }

    #[inline]
    fn literal(&self, byte: u8) -> Price {
        self.literals.of(byte)
    }

    fn literals_only(&self, _: usize) -> Price {
        0
    }

    #[inline]
    fn lead(&self, literals: usize, reach: OffsetCode, distance: u32) -> Price {
        let price = self.heads.of(head(literals, reach)) + self.copies.source(reach, distance);
        match literals.checked_sub(COUNTED_LITERALS as usize) {
            None => price,
            Some(more) => {
                price
                    + self.counts.count(more)
                    + if literals > QUICK_LITERALS { self.escape } else { 0 }
            }
        }
    }

    #[inline]
    fn short_lengths(&self, _: usize, _: OffsetCode) -> &[Price; SHORT_MATCH + 1] {
        &self.short_lengths
    }

    #[inline]
    fn long_length(&self, _: usize, _: OffsetCode, length: usize, distance: u32) -> Price {
        self.lengths.count(length - 1) + self.escape + self.copies.long_copy(length, distance)
    }
}
