//! The prices of dense tokens, fitted to a sample.

use std::array;

use lzkit_cost::profile::Step;
use lzkit_cost::token::{
    BIT, GreedyPrices, OffsetCode, Price, RepeatOffsets, SHORT_MATCH, Token, TokenPrices,
};

use super::{REPEATS, head};
use crate::fast::encode::copy_prices::CopyPrices;
use crate::fast::encode::histogram::{BytePrices, Histogram, ONE, spread_sample};
use crate::fast::encode::sample::{Sample, matches};
use crate::fast::encode::streams::{StreamWriter, count_symbol};
use crate::fast::token::{COUNTED_LITERALS, OFFSET_CODE_BITS, QUICK_LITERALS, extra_bits};

pub(in crate::fast::encode) struct Prices {
    /// What a number of literals adds to its head. The last stands for any more too.
    runs: [Price; 256],
    /// The same, and what it adds to the mean price of the head.
    mean_runs: [Price; 256],
    literals: BytePrices,
    /// Each includes the token's time and its offset's extra bits.
    heads: BytePrices,
    lengths: BytePrices,
    short_lengths: [Price; SHORT_MATCH + 1],
    escape: Price,
    copies: CopyPrices,
}

/// What the streams of a section are expected to hold.
#[derive(Default)]
pub(in crate::fast::encode) struct Statistics {
    counts: Histogram,
    literals: Histogram,
    heads: Histogram,
    lengths: Histogram,
}

impl Statistics {
    pub(in crate::fast::encode) fn of(sample: &Sample) -> Self {
        let mut statistics = Self::default();
        statistics.add(sample);
        statistics
    }

    pub(in crate::fast::encode) fn add(&mut self, sample: &Sample) {
        let Self { counts, literals, heads, lengths } = self;
        let add =
            |histogram: &mut Histogram, byte: u8| histogram.0[usize::from(byte)] += sample.weight;
        let mut repeats = RepeatOffsets::default();
        for token in matches(&sample.tokens) {
            add(heads, head(token.literals as usize, repeats.code(REPEATS, token.distance)));
            repeats = repeats.after(token.distance);
            if let Some(more) = token.literals.checked_sub(COUNTED_LITERALS) {
                add(counts, count_symbol(more as usize).0);
            }
            add(lengths, count_symbol(token.length as usize - 1).0);
        }
        let seen = Histogram::of(&sample.literals, sample.weight);
        literals.0.iter_mut().zip(seen.0).for_each(|(sum, count)| *sum += count);
    }

    pub(in crate::fast::encode) fn histograms(&mut self) -> Vec<&mut Histogram> {
        vec![&mut self.counts, &mut self.literals, &mut self.heads, &mut self.lengths]
    }

    pub(in crate::fast::encode) fn prices(&self, writer: &StreamWriter) -> Prices {
        let streams = [&self.counts, &self.literals, &self.heads, &self.lengths];
        Prices::new(writer, streams.map(|it| writer.prices(it)), &self.heads)
    }
}

impl Prices {
    /// Those under a dictionary's codes, which have these prices for each stream.
    pub(in crate::fast::encode) fn of_codes(
        writer: &StreamWriter,
        streams: [BytePrices; 4],
    ) -> Self {
        let uses = streams[2].0.map(|price| ONE << 16 >> (price / BIT).min(16));
        Self::new(writer, streams, &Histogram(uses))
    }

    fn new(writer: &StreamWriter, streams: [BytePrices; 4], head_uses: &Histogram) -> Self {
        let [counts, literals, mut heads, lengths] = streams;
        let mut classes = Histogram::default();
        for (class, heads) in classes.0.iter_mut().zip(head_uses.0.chunks(OffsetCode::COUNT)) {
            *class = heads.iter().sum();
        }
        let classes = classes.codeword_prices();
        for (head, price) in (0..).zip(&mut heads.0) {
            *price += extra_bits(head % (1 << OFFSET_CODE_BITS)) * BIT
                + writer.rates.price(Step::DenseToken, 1);
        }
        let escape = writer.rates.price(Step::DenseEscape, 1);
        let run = |literals: usize| match literals.checked_sub(COUNTED_LITERALS as usize) {
            None => 0,
            Some(more) => counts.count(more) + if literals > QUICK_LITERALS { escape } else { 0 },
        };
        Prices {
            runs: array::from_fn(run),
            mean_runs: array::from_fn(|count| {
                run(count) + classes.0[count.min(COUNTED_LITERALS as usize)]
            }),
            literals,
            short_lengths: array::from_fn(|length| lengths.count(length.saturating_sub(1))),
            escape,
            copies: CopyPrices::new(&writer.rates, true),
            heads,
            lengths,
        }
    }
}

impl TokenPrices for Prices {
    const REPEATS: usize = REPEATS;
    const JOINT: bool = false;

    fn prune_margin(&self) -> Price {
        BIT
    }

    #[inline(always)]
    fn literal(&self, byte: u8) -> Price {
        self.literals.of(byte)
    }

    #[inline(always)]
    fn run(&self, literals: usize) -> Price {
        self.mean_runs[literals.min(self.mean_runs.len() - 1)]
    }

    #[inline(always)]
    fn base(&self, literals: usize, code: OffsetCode, offset: u32) -> Price {
        let run = self.runs[literals.min(self.runs.len() - 1)];
        self.heads.of(head(literals, code)) + self.copies.source(code, offset) + run
    }

    #[inline(always)]
    fn short_lengths(&self, _: usize, _: OffsetCode) -> &[Price; SHORT_MATCH + 1] {
        &self.short_lengths
    }

    #[inline(always)]
    fn long_length(&self, _: usize, _: OffsetCode, length: usize, offset: u32) -> Price {
        self.lengths.count(length - 1) + self.escape + self.copies.long_match(length, offset)
    }
}

/// The most tokens that greedy prices are fitted to.
const GREEDY_SAMPLE: usize = 1024;

/// About what a token's number of literals and its length take.
const LENGTHS_BITS: Price = 6;

/// See [`Encoder::greedy_prices`](crate::fast::Encoder::greedy_prices).
pub(in crate::fast::encode) fn greedy_prices(
    writer: &StreamWriter,
    text: &[u8],
    tokens: &[Token],
) -> GreedyPrices {
    let tokens = &tokens[..tokens.len().min(GREEDY_SAMPLE)];
    let sample = Sample::of(text, 0, tokens, ONE);
    let literals = if tokens.is_empty() { text } else { &sample.literals };
    let literals = Histogram::of(&spread_sample(literals), ONE);
    let byte_time = writer.rates.price(Step::HuffmanByte, 1);
    let literal = literals.mean_price(&literals.codeword_prices()) + byte_time;

    // Each offset code starts with some uses, so that none is priced out for good.
    let mut codes = Histogram::default();
    codes.0[..OffsetCode::COUNT].fill(8 * ONE);
    let mut repeats = RepeatOffsets::default();
    for token in matches(tokens) {
        codes.0[repeats.code(REPEATS, token.distance).index()] += ONE;
        repeats = repeats.after(token.distance);
    }
    let codes = codes.codeword_prices();
    let copies = CopyPrices::new(&writer.rates, true);
    let token = LENGTHS_BITS * BIT + writer.rates.price(Step::DenseToken, 1) + 2 * byte_time;
    GreedyPrices {
        literal: literal.min(8 * BIT),
        new_offset: array::from_fn(|width| {
            let code = (width as u32 + 2).min(OffsetCode::COUNT as u32 - 1);
            token + codes.of(code as u8) + extra_bits(code) * BIT + copies.sources[0][width]
        }),
        repeats: array::from_fn(|rank| token + codes.of(rank as u8)),
        overlap: copies.overlap + writer.rates.price(Step::DenseEscape, 1),
        ..GreedyPrices::default()
    }
}
