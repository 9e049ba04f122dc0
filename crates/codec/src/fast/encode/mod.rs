//! Writing sections. The encoder states prices and writes bytes; the searches are the caller's.
//!
//! [`Encoder::write`] takes the tokens of any parser. [`Encoder::section`] first fits prices to the
//! text, for a parser that can use them in full. Neither keeps anything from one section to the
//! next, so threads can write the sections of a block in any order.

mod bit_packing;
mod copy_prices;
mod cut;
mod dense;
mod histogram;
mod huffman;
mod model;
mod packed;
mod pieces;
mod sample;
mod shared;
mod streams;
mod strided;

use std::ops::Range;

use lzkit_cost::profile::Step;
use lzkit_cost::token::{BIT, GreedyPrices, Rates, Token, TokenPrices};

use super::MAX_SECTION;
pub use histogram::{count_bytes, entropy_bits, log2};
use model::Model;
use sample::Sample;
pub use shared::{Codebook, MAX_SHARED_SIZE, SampleParser, SharedEncoder, dictionary_file};
use streams::{Allowed, StreamWriter};

/// Finds cheap tokens for parts of one block.
pub trait Parser {
    /// Appends tokens that cover `range` exactly, starting from the default
    /// [`RepeatOffsets`](lzkit_cost::token::RepeatOffsets).
    fn parse<P: TokenPrices>(&mut self, range: Range<usize>, prices: &P, tokens: &mut Vec<Token>);
}

/// Decides where a stream changes its Huffman table. Given the stream and the bits that each table
/// costs, it returns the end of each piece, ascending, the last being the stream's length.
pub type Cuts = fn(&[u8], u64) -> Vec<usize>;

/// How much work [`Encoder::section`] puts into a section's prices.
#[derive(Clone, Copy, Debug)]
pub struct Fitting {
    /// Prices are fitted to a sample of one part in this many.
    pub sample_share: usize,
    /// Whether dense prices always learn from a second sample, which is parsed at the first's.
    pub samples_twice: bool,
}

/// One section. A payload is the bytes of sections that cover its block, in order, from any encoders.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Encoded {
    /// The part of the block that it decodes to.
    pub range: Range<usize>,
    /// The section itself.
    pub bytes: Vec<u8>,
    /// Its predicted decode time.
    pub picoseconds: u64,
    /// The first format version that can hold it.
    pub version: u8,
}

/// The most bits that a dense token is likely to save over a packed one, and what it usually saves.
const BEST_DENSE_SAVING: u32 = 10;
const USUAL_DENSE_SAVING: u32 = 5;

/// A parse that knows the table of shapes saves about one part in this many.
const CLOSE_SHARE: u64 = 50;

/// Fewer tokens than this are not worth choosing a layout for.
const FEWEST_SAMPLED: usize = 256;

/// Writes sections at one λ.
///
/// Each method that takes a `range` of a `block` panics if that is empty, longer than
/// [`MAX_SECTION`] or outside the block, or if the block is longer than 256 MiB.
#[derive(Clone, Copy)]
pub struct Encoder<'profile> {
    writer: StreamWriter<'profile>,
}

impl<'profile> Encoder<'profile> {
    /// An encoder that minimises bits + λ·time at these `rates`.
    pub fn new(rates: Rates<'profile>, cuts: Cuts) -> Self {
        Self { writer: StreamWriter { rates, cuts, allowed: [Allowed::Any; _], max_version: 1 } }
    }

    /// Lets it write what only this format `version` has, where that pays.
    #[must_use]
    pub fn up_to_version(self, version: u8) -> Self {
        Self { writer: StreamWriter { max_version: version, ..self.writer } }
    }

    /// Prices for a greedy parser that has just made `tokens` of `text`. Before its first token,
    /// `text` is what it is about to parse.
    pub fn greedy_prices(&self, text: &[u8], tokens: &[Token]) -> GreedyPrices {
        if self.dense_pays_with(USUAL_DENSE_SAVING) {
            dense::greedy_prices(&self.writer, text, tokens)
        } else {
            packed::greedy_prices(&self.writer.rates)
        }
    }

    /// Whether a match of three bytes at a new offset is likely to cost less than its literals.
    pub fn takes_three_bytes(&self) -> bool {
        // A head, and the offset of a source 256 bytes back.
        self.writer.rates.price(Step::PackedToken, 1) + (8 + 8) * BIT < 3 * 8 * BIT
    }

    /// Writes the `tokens` that a parser made of `range`. What they leave of it is literals.
    pub fn write(&self, block: &[u8], range: Range<usize>, tokens: &[Token]) -> Encoded {
        let (text, writer) = (Text::new(block, range), &self.writer);
        let parsed = if !self.dense_pays_with(USUAL_DENSE_SAVING) {
            let table = packed::Table::for_tokens(&writer.rates, &text, tokens);
            packed::write(writer, &table, &text, tokens)
        } else if writer.max_version < 2 || tokens.len() < FEWEST_SAMPLED {
            dense::write(writer, &text, tokens)
        } else {
            Model::fit(writer, &text, &Sample::among(&text, tokens)).0.write(writer, &text, tokens)
        };
        self.or_literals(parsed, &text)
    }

    /// Like [`write`](Self::write), as strided tokens whether they pay or not.
    pub fn write_strided(
        &self,
        block: &[u8],
        range: Range<usize>,
        tokens: &[Token],
        has_differences: bool,
    ) -> Encoded {
        let form = strided::Form { stride: strided::Stride::new(8), has_differences };
        strided::write(&self.writer, &Text::new(block, range), tokens, form)
    }

    /// Fits prices to `range`, has `parser` parse it at those prices, and writes the tokens.
    pub fn section(
        &self,
        block: &[u8],
        range: Range<usize>,
        parser: &mut impl Parser,
        fitting: Fitting,
    ) -> Encoded {
        let (text, writer) = (Text::new(block, range), &self.writer);
        let share = fitting.sample_share;
        // All layouts start from prices that have learnt nothing. Prices that were learnt from a
        // poor parse would ask for more of the same.
        let ideal = packed::IdealPrices::new(writer, &text);
        let first =
            Sample::parse(&text, share, |range, tokens| parser.parse(range, &ideal, tokens));
        let packed = packed::Prices::fit(writer, &text, &first);
        if !self.dense_pays_with(BEST_DENSE_SAVING) {
            return self.or_literals(packed.encode(writer, &text, parser), &text);
        }

        let mut refit = |model: &Model| {
            let parse = |range, tokens: &mut _| model.parse(writer, range, parser, tokens);
            Model::fit(writer, &text, &Sample::parse(&text, share, parse))
        };
        let (mut model, mut cost) = Model::fit(writer, &text, &first);
        // That sample was parsed for packed tokens. If they lose on it, they need no further trial.
        let packed_may_win = first.cost(&packed) <= cost + cost / CLOSE_SHARE;
        if packed_may_win || fitting.samples_twice {
            let other =
                model.with_differences(writer, &text, &first).filter(|_| fitting.samples_twice);
            let models = [model].into_iter().chain(other).map(|model| refit(&model));
            (model, cost) = models.min_by_key(|&(_, cost)| cost).expect("there is a model");
        }
        let parse = |range, tokens: &mut _| parser.parse(range, &packed, tokens);
        let parsed =
            match packed_may_win && Sample::parse(&text, share, parse).cost(&packed) <= cost {
                true => packed.encode(writer, &text, parser),
                false => model.encode(writer, &text, parser),
            };
        self.or_literals(parsed, &text)
    }

    /// Writes `range` of `block` as its bytes, with no matches and no codes.
    pub fn literals(&self, block: &[u8], range: Range<usize>) -> Encoded {
        let writer = StreamWriter { allowed: [Allowed::Plain; _], ..self.writer };
        dense::write(&writer, &Text::new(block, range), &[])
    }

    /// A parser prices a literal by its mean, so it misses a section that is better left unparsed.
    fn or_literals(&self, parsed: Encoded, text: &Text) -> Encoded {
        let Rates { profile, lambda } = self.writer.rates;
        let time = profile.picoseconds(Step::Section)
            + profile.picoseconds(Step::StoredByte) * text.range.len() as u64;
        // The header of a section of literals takes at most this much.
        const HEADER: usize = 13;
        let limit = self.cost(&parsed).saturating_sub(lambda.cost(HEADER, time));
        match self.writer.coding(text.bytes(), limit) {
            coding if coding.cost >= limit => parsed,
            coding if coding.pieces.is_empty() => self.literals(text.block, text.range.clone()),
            _ => dense::write(&self.writer, text, &[]),
        }
    }

    /// Whether a dense token that saves so many bits pays for its time.
    fn dense_pays_with(&self, saved_bits: u32) -> bool {
        let rates = &self.writer.rates;
        let dense = rates.price(Step::DenseToken, 1) + rates.price(Step::HuffmanByte, 2);
        dense < rates.price(Step::PackedToken, 1) + saved_bits * BIT
    }

    fn cost(&self, section: &Encoded) -> u64 {
        self.writer.rates.lambda.cost(section.bytes.len(), section.picoseconds)
    }
}

/// What a section decodes to.
struct Text<'a> {
    block: &'a [u8],
    range: Range<usize>,
}

impl<'a> Text<'a> {
    fn new(block: &'a [u8], range: Range<usize>) -> Self {
        assert!((1..=MAX_SECTION).contains(&range.len()) && block.len() <= 1 << 28);
        Self { block: &block[..range.end], range }
    }

    fn bytes(&self) -> &'a [u8] {
        &self.block[self.range.start..]
    }

    /// The bits of the largest offset.
    fn widest_offset(&self) -> u8 {
        (self.range.end - 1).max(1).ilog2() as u8 + 1
    }
}
