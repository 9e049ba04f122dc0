//! The prices of strided tokens, fitted to a sample.

use std::array;

use lzkit_cost::profile::Step;
use lzkit_cost::token::{
    BIT, OffsetCode, Price, RepeatOffsets, SHORT_MATCH, TokenPrices, UNAVAILABLE,
};
use lzkit_decode::fast::strided::{COUNTED_LENGTH, COUNTED_LITERALS, NEW_OFFSET, SHORTEST_MATCH};

use super::{Form, Stride, for_each_digit, head, rank};
use crate::fast::encode::Text;
use crate::fast::encode::copy_prices::CopyPrices;
use crate::fast::encode::histogram::{BytePrices, Histogram, ONE};
use crate::fast::encode::sample::{Sample, matches_of_at_least};
use crate::fast::encode::streams::StreamWriter;
use crate::fast::token::QUICK_LITERALS;

/// The strides that are tried. Each serves its divisors too.
const STRIDES: [u8; 8] = [1, 8, 12, 16, 10, 14, 9, 13];

/// What the streams of a section are expected to hold.
pub(in crate::fast::encode) struct Statistics {
    pub(in crate::fast::encode) form: Form,
    counts: Histogram,
    literals: Histogram,
    heads: Histogram,
    lengths: Histogram,
    offsets: Histogram,
    /// What undoing differences adds to a literal's price.
    difference: Price,
}

impl Statistics {
    /// Those of `sample`, in the form that suits it best unless `has_differences` is given.
    pub(in crate::fast::encode) fn of(
        writer: &StreamWriter,
        text: &Text,
        sample: &Sample,
        has_differences: Option<bool>,
    ) -> Self {
        let [plain, differences] =
            [&sample.literals, &sample.differences].map(|it| Histogram::of(it, sample.weight));
        let time =
            writer.rates.lambda.price(writer.rates.profile.predict(sample.difference_steps.work()));
        let cost = |literals: &Histogram| literals.price(&writer.prices(literals));
        let has_differences = has_differences
            .unwrap_or_else(|| cost(&differences) + time * sample.weight / ONE < cost(&plain));
        let difference = time / sample.literals.len().max(1) as u64;
        let [counts, literals, heads, lengths, offsets] = Default::default();
        let form = Form { stride: best_stride(text, sample), has_differences };
        let difference =
            if has_differences { difference.min(64 * u64::from(BIT)) as Price } else { 0 };
        let mut statistics = Self { form, counts, literals, heads, lengths, offsets, difference };
        statistics.add(sample);
        statistics
    }

    pub(in crate::fast::encode) fn histograms(&mut self) -> Vec<&mut Histogram> {
        let Self { counts, literals, heads, lengths, offsets, .. } = self;
        vec![counts, literals, heads, lengths, offsets]
    }

    pub(in crate::fast::encode) fn add(&mut self, sample: &Sample) {
        let Self { form, counts, literals, heads, lengths, offsets, .. } = self;
        let add =
            |histogram: &mut Histogram, byte: u8| histogram.0[usize::from(byte)] += sample.weight;
        let mut repeats = RepeatOffsets::default();
        for token in matches_of_at_least(SHORTEST_MATCH, &sample.tokens) {
            let rank = rank(repeats, token.distance);
            repeats = repeats.after(token.distance);
            add(heads, head(token.literals, rank, token.length));
            if let Some(more) = token.literals.checked_sub(COUNTED_LITERALS) {
                for_each_digit(more, |digit| add(counts, digit));
            }
            if let Some(more) = token.length.checked_sub(COUNTED_LENGTH) {
                for_each_digit(more, |digit| add(lengths, digit));
            }
            if rank == NEW_OFFSET {
                add(offsets, form.stride.split(token.distance).0 as u8);
            }
        }
        let seen = if form.has_differences { &sample.differences } else { &sample.literals };
        let seen = Histogram::of(seen, sample.weight);
        literals.0.iter_mut().zip(seen.0).for_each(|(sum, count)| *sum += count);
    }

    /// `DIFFERENCES` must be as the form says.
    pub(in crate::fast::encode) fn prices<const DIFFERENCES: bool>(
        &self,
        writer: &StreamWriter,
    ) -> Prices<DIFFERENCES> {
        let [counts, mut literals, heads, lengths, mut offsets] =
            [&self.counts, &self.literals, &self.heads, &self.lengths, &self.offsets]
                .map(|it| writer.prices(it));
        let price = |step| writer.rates.price(step, 1);
        let (escape, counted) = (price(Step::DenseEscape), price(Step::StridedCount));
        literals.0.iter_mut().for_each(|literal| *literal += self.difference);
        for (symbol, offset) in (0..).zip(&mut offsets.0) {
            *offset += symbol / self.form.stride.size * BIT + price(Step::StridedOffset);
        }
        // A head's price is split into that of its first two fields, and what its length adds.
        let [by_class, by_literals] = [16, 64].map(|heads_each| {
            let mut sums = Histogram::default();
            for (sum, heads) in sums.0.iter_mut().zip(self.heads.0.chunks(heads_each)) {
                *sum = heads.iter().sum();
            }
            sums.codeword_prices()
        });
        let heads = heads.0.as_chunks::<16>().0;
        let classes: [Price; 16] =
            array::from_fn(|class| heads[class].into_iter().fold(by_class.0[class], Price::min));
        let short_length = |class: usize, length: u32| match length.checked_sub(SHORTEST_MATCH) {
            None => UNAVAILABLE,
            Some(field) => {
                let count = length.checked_sub(COUNTED_LENGTH).map(|it| count_price(&lengths, it));
                heads[class][field.min(15) as usize] - classes[class]
                    + count.map_or(0, |it| it + counted)
            }
        };
        let run = |count: usize| match (count as u32).checked_sub(COUNTED_LITERALS) {
            None => 0,
            Some(more) => {
                count_price(&counts, more)
                    + counted
                    + if count > QUICK_LITERALS { escape } else { 0 }
            }
        };
        Prices {
            runs: array::from_fn(run),
            mean_runs: array::from_fn(|count| run(count) + by_literals.0[count.min(3)]),
            classes: classes.map(|class| class + price(Step::StridedToken)),
            short_lengths: array::from_fn(|class| {
                array::from_fn(|it| short_length(class, it as u32))
            }),
            long_heads: array::from_fn(|class| heads[class][15] - classes[class] + counted),
            copies: CopyPrices::new(&writer.rates, true),
            stride: self.form.stride,
            literals,
            lengths,
            offsets,
            escape,
        }
    }
}

/// The stride at which the sample's new offsets, and the table of their symbols, cost least.
fn best_stride(text: &Text, sample: &Sample) -> Stride {
    let mut repeats = RepeatOffsets::default();
    let offsets = matches_of_at_least(SHORTEST_MATCH, &sample.tokens).filter_map(|token| {
        let before = repeats;
        repeats = before.after(token.distance);
        (rank(before, token.distance) == NEW_OFFSET).then_some(token.distance)
    });
    let offsets: Vec<u32> = offsets.collect();
    let cost = |&stride: &Stride| {
        let (mut symbols, mut extra_bits) = (Histogram::default(), 0);
        for (symbol, width, _) in offsets.iter().map(|&offset| stride.split(offset)) {
            symbols.0[symbol as usize % 256] += sample.weight;
            extra_bits += u64::from(width);
        }
        // A code that was fitted to a sample does better there by about a bit for each symbol.
        let present = symbols.0.iter().filter(|&&count| count > 0).count() as u64;
        let bits = (extra_bits + present) * sample.weight / ONE + symbols.header_bits();
        symbols.price(&symbols.codeword_prices()) + bits * u64::from(BIT)
    };
    let strides = STRIDES.map(Stride::new).into_iter().filter(|stride| stride.reaches(text));
    strides.min_by_key(cost).expect("a stride of 1 reaches every offset")
}

#[inline(always)]
fn count_price(digits: &BytePrices, count: u32) -> Price {
    let mut price = 0;
    for_each_digit(count, |digit| price += digits.of(digit));
    price
}

/// A *class* is a head's first two fields.
pub(in crate::fast::encode) struct Prices<const DIFFERENCES: bool> {
    /// What a number of literals adds to its head. The last stands for any more too.
    runs: [Price; 256],
    /// The same, and what it adds to the mean price of the head.
    mean_runs: [Price; 256],
    literals: BytePrices,
    /// Each includes the token's time.
    classes: [Price; 16],
    short_lengths: [[Price; SHORT_MATCH + 1]; 16],
    /// What a head whose length is counted adds to its class.
    long_heads: [Price; 16],
    lengths: BytePrices,
    /// Each includes its extra bits.
    offsets: BytePrices,
    stride: Stride,
    escape: Price,
    copies: CopyPrices,
}

#[inline(always)]
fn class(literals: usize, code: OffsetCode) -> usize {
    4 * literals.min(COUNTED_LITERALS as usize) + code.index().min(NEW_OFFSET as usize)
}

impl<const DIFFERENCES: bool> TokenPrices for Prices<DIFFERENCES> {
    const REPEATS: usize = NEW_OFFSET as usize;
    const JOINT: bool = false;
    const DIFFERENCES: bool = DIFFERENCES;
    const RIVALS: bool = true;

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
        let new =
            if code.width() > 0 { self.offsets.of(self.stride.split(offset).0 as u8) } else { 0 };
        self.classes[class(literals, code)] + new + self.copies.source(code, offset) + run
    }

    #[inline(always)]
    fn short_lengths(&self, literals: usize, code: OffsetCode) -> &[Price; SHORT_MATCH + 1] {
        &self.short_lengths[class(literals, code)]
    }

    #[inline(always)]
    fn long_length(&self, literals: usize, code: OffsetCode, length: usize, offset: u32) -> Price {
        let class = class(literals, code);
        let price = self.short_lengths[class].get(length).copied().unwrap_or_else(|| {
            self.long_heads[class] + count_price(&self.lengths, length as u32 - COUNTED_LENGTH)
        });
        price.saturating_add(self.escape + self.copies.long_match(length, offset))
    }
}
