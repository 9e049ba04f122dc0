//! What tokens cost in a block whose symbols are expected in known numbers.

use std::array;

use lzkit_cost::profile::Step;
use lzkit_cost::token::{
    BIT, GreedyPrices, MAX_PRICE, OffsetCode, Price, Rates, RepeatOffsets, SHORT_MATCH,
    TokenPrices, UNAVAILABLE, offset_width,
};

use super::codes::{
    ALPHABETS, CODES, LITERAL_LENGTH, MATCH_LENGTH, OFFSET, Repeats, SHORTEST_MATCH,
};
use super::counts::Counts;
use super::huffman::MAX_LENGTH;
use super::model::{BRANCHES, NEAR, source_step};
use crate::fast::log2;

/// How many occurrences a symbol is credited with beyond those seen, so that each has a price.
const UNSEEN: f32 = 0.5;
/// See [`TokenPrices::prune_margin`]. The wider one saves 0.2% for a tenth more time.
const QUICK_MARGIN: Price = BIT;
const THOROUGH_MARGIN: Price = 4 * BIT;

/// The bits + λ·time of tokens in one block.
pub struct Prices {
    literals: [Price; 256],
    /// By field. Each includes its extra bits, and the time that depends on nothing else.
    codes: [[Price; CODES]; 3],
    /// By the number of literals. The last stands for any more too.
    runs: [Price; 256],
    /// By whether there are literals, and by rank.
    repeats: [[Price; 4]; 2],
    /// By whether the offset is a repeat offset, and by its width.
    sources: [[Price; 33]; 2],
    short_lengths: [Price; SHORT_MATCH + 1],
    /// The price of copying 256 bytes from a near source, since that of one may round to nothing.
    near_bytes: u64,
    prune_margin: Price,
}

impl Prices {
    pub(super) fn new(rates: &Rates, counts: &Counts) -> Self {
        let mut codes = array::from_fn(|field| code_prices(rates, field, &counts.codes[field]));
        let sequence = rates.price(Step::ZstdSequence, 1);
        codes[OFFSET].iter_mut().for_each(|price| *price += sequence);
        let of = |field: usize, value| codes[field][ALPHABETS[field].code(value)];
        let source =
            |width, is_repeat| source_step(width, is_repeat).map_or(0, |it| rates.price(it, 1));
        Self {
            literals: literal_prices(rates, &counts.literals),
            runs: array::from_fn(|literals| of(LITERAL_LENGTH, literals as u32)),
            repeats: [[3, 1, 2, 3], [1, 2, 3, 3]].map(|values| values.map(|it| of(OFFSET, it))),
            sources: [false, true]
                .map(|is_repeat| array::from_fn(|width| source(width, is_repeat))),
            short_lengths: array::from_fn(|length| {
                let value = (length as u32).checked_sub(SHORTEST_MATCH);
                value.map_or(UNAVAILABLE, |value| of(MATCH_LENGTH, value))
            }),
            near_bytes: rates.price(Step::ZstdNearByte, 256).into(),
            prune_margin: QUICK_MARGIN,
            codes,
        }
    }

    /// The same prices, for a search that is to prune less.
    pub(super) fn thorough(self) -> Self {
        Self { prune_margin: THOROUGH_MARGIN, ..self }
    }

    /// The mean prices of what was counted, for a parser that does not look at a token's lengths.
    pub(super) fn greedy(&self, counts: &Counts) -> GreedyPrices {
        let lengths = [LITERAL_LENGTH, MATCH_LENGTH]
            .map(|field| mean(&counts.codes[field], &self.codes[field]).unwrap_or(4 * BIT));
        let token = lengths[0] + lengths[1];
        GreedyPrices {
            literal: mean(&counts.literals, &self.literals).unwrap_or(8 * BIT),
            new_offset: array::from_fn(|width| {
                token + self.codes[OFFSET][width.max(3) - 1] + self.sources[0][width]
            }),
            repeats: array::from_fn(|rank| token + self.repeats[1][rank]),
            shortest_match: SHORTEST_MATCH,
            ..GreedyPrices::default()
        }
    }
}

impl TokenPrices for Prices {
    const REPEATS: usize = 3;
    const JOINT: bool = false;
    const RIVALS: bool = true;

    fn prune_margin(&self) -> Price {
        self.prune_margin
    }

    #[inline(always)]
    fn literal(&self, byte: u8) -> Price {
        self.literals[usize::from(byte)]
    }

    #[inline(always)]
    fn run(&self, literals: usize) -> Price {
        self.runs[literals.min(self.runs.len() - 1)]
    }

    #[inline(always)]
    fn base(&self, literals: usize, code: OffsetCode, offset: u32) -> Price {
        let is_repeat = code.width() == 0;
        let named = match is_repeat {
            true => self.repeats[usize::from(literals > 0)][code.index() % 4],
            false => self.codes[OFFSET][(offset + 3).ilog2() as usize],
        };
        self.run(literals) + named + self.sources[usize::from(is_repeat)][offset_width(offset)]
    }

    #[inline(always)]
    fn short_lengths(&self, _: usize, _: OffsetCode) -> &[Price; SHORT_MATCH + 1] {
        &self.short_lengths
    }

    #[inline(always)]
    fn long_length(&self, _: usize, _: OffsetCode, length: usize, offset: u32) -> Price {
        let Some(value) = (length as u32).checked_sub(SHORTEST_MATCH) else { return UNAVAILABLE };
        let near_bytes = if offset < NEAR { length as u64 * self.near_bytes / 256 } else { 0 };
        self.codes[MATCH_LENGTH][ALPHABETS[MATCH_LENGTH].code(value)]
            + near_bytes.min(MAX_PRICE.into()) as Price
    }

    #[inline(always)]
    fn repeat_offset(repeats: &RepeatOffsets, rank: usize, literals: usize) -> u32 {
        // Right after a match, the code that is freed stands for one less than its offset.
        match (rank, literals) {
            (0, 0) => Some(Repeats(repeats.0).named(0)[2]).filter(|&it| it > 0).unwrap_or(u32::MAX),
            _ => repeats.0[rank],
        }
    }
}

/// The length of each symbol's code.
fn code_lengths<const N: usize>(counts: &[u32; N]) -> [Price; N] {
    let all = log2(counts.iter().sum::<u32>() as f32 + UNSEEN * N as f32);
    counts.map(|count| ((all - log2(count as f32 + UNSEEN)) * BIT as f32) as Price)
}

fn literal_prices(rates: &Rates, counts: &[u32; 256]) -> [Price; 256] {
    let (byte, bits) =
        (rates.price(Step::ZstdHuffmanByte, 1), rates.price(Step::ZstdHuffmanBit, 8));
    let coded =
        code_lengths(counts).map(|it| it.clamp(BIT, Price::from(MAX_LENGTH) * BIT)).map(|length| {
            length + byte + (u64::from(bits) * u64::from(length) / u64::from(8 * BIT)) as Price
        });
    if mean(counts, &coded).is_some_and(|mean| mean < 8 * BIT) { coded } else { [8 * BIT; _] }
}

fn code_prices(rates: &Rates, field: usize, counts: &[u32; CODES]) -> [Price; CODES] {
    let alphabet = &ALPHABETS[field];
    let mut prices = code_lengths(counts);
    for (price, &extra_bits) in prices.iter_mut().zip(alphabet.extra_bits) {
        *price = (*price).min((alphabet.max_accuracy + 1) * BIT) + Price::from(extra_bits) * BIT;
    }
    // Of n sequences, a go one way and b the other, and a·b/n are mispredicted. One more of the
    // first kind adds (b/n)² to that.
    for branch in BRANCHES.iter().filter(|branch| branch.field == field) {
        let [below, above] = branch.sides(counts).map(|count| count + 1);
        let miss = u64::from(rates.price(branch.step, 1));
        let added =
            |others: u64| (miss * others / (below + above) * others / (below + above)) as Price;
        prices[..branch.first_code].iter_mut().for_each(|price| *price += added(above));
        prices[branch.first_code..branch.end].iter_mut().for_each(|price| *price += added(below));
    }
    prices
}

fn mean(counts: &[u32], prices: &[Price]) -> Option<Price> {
    let costs =
        counts.iter().zip(prices).map(|(&count, &price)| u64::from(count) * u64::from(price));
    costs.sum::<u64>().checked_div(counts.iter().sum::<u32>().into()).map(|mean| mean as Price)
}
