//! Writing shared sections, which use a dictionary's tables in place of their own.
//!
//! Nothing is fitted to a block, so its prices are known before it is parsed, and all that is left
//! to choose afterwards is the code of each stream.

mod clusters;
mod codebook;
mod fit;

use std::ops::Range;
use std::sync::Arc;

use lzkit_cost::profile::{Profile, Step};
use lzkit_cost::token::{BIT, GreedyPrices, Lambda, Rates, Token};
use lzkit_decode::fast::shared::{SHARED_DENSE, SHARED_PACKED, STREAMS, lane_count};
use lzkit_decode::fast::stream::Pieces;
use lzkit_decode::varint;

use super::{BEST_DENSE_SAVING, Encoded, Encoder, Parser, Text, USUAL_DENSE_SAVING, dense, packed};
use crate::bits::BitWriter;
use crate::fast::survey::Tally;
pub use codebook::Codebook;
use codebook::{DENSE_CODES, Numbers, PACKED_CODES};
pub use fit::{SampleParser, dictionary_file};

/// The longest block that is written as a shared section. A longer one can pay for its own tables.
pub const MAX_SHARED_SIZE: usize = 32 << 10;

/// The fewest bits that a dense token is likely to save over a packed one.
const LEAST_DENSE_SAVING: u32 = 2;

/// Tokens, dealt into their streams.
pub(super) struct TokenStreams {
    pub(super) bits: BitWriter,
    /// Counts, literals, heads and lengths.
    pub(super) streams: [Vec<u8>; STREAMS],
    pub(super) tally: Tally,
    /// The literals after the last token.
    pub(super) tail: usize,
}

/// Writes shared sections at one λ. Making one takes as long as writing a few, so keep it.
///
/// Each method takes the `range` of a block at the end of `text`, which starts with the dictionary's
/// content. It must have from 1 to [`MAX_SHARED_SIZE`] bytes.
pub struct SharedEncoder {
    codebook: Arc<Codebook>,
    profile: Profile,
    lambda: Lambda,
    /// `None` if dense tokens are sure to win, or if the shapes cannot write every token.
    packed: Option<packed::Prices>,
    greedy: GreedyPrices,
}

impl SharedEncoder {
    /// An encoder that minimises bits + λ·time at these `rates`, after a dictionary's `content`.
    pub fn new(codebook: Arc<Codebook>, content: &[u8], rates: Rates) -> Self {
        let encoder = own_tables(rates);
        let prices = codebook.prices(&rates, PACKED_CODES);
        let packed = (!encoder.dense_pays_with(LEAST_DENSE_SAVING))
            .then(|| {
                packed::Prices::of_shapes(
                    &encoder.writer,
                    &codebook.shapes,
                    widest_offset(content.len()),
                    prices,
                )
            })
            .flatten();
        let mut greedy =
            encoder.greedy_prices(&content[content.len().saturating_sub(MAX_SHARED_SIZE)..], &[]);
        greedy.literal = codebook.mean_literal_price(&rates);
        Self { profile: rates.profile.clone(), lambda: rates.lambda, codebook, packed, greedy }
    }

    /// Its λ.
    pub fn lambda(&self) -> Lambda {
        self.lambda
    }

    /// Prices for a greedy parser.
    pub fn greedy_prices(&self) -> &GreedyPrices {
        &self.greedy
    }

    /// Writes the `tokens` that a parser made of `range`. What they leave of it is literals.
    pub fn write(&self, text: &[u8], range: Range<usize>, tokens: &[Token]) -> Encoded {
        let is_dense = own_tables(self.rates()).dense_pays_with(USUAL_DENSE_SAVING);
        self.write_as(self.packed.as_ref().filter(|_| !is_dense), &Text::new(text, range), tokens).0
    }

    /// Has `parser` parse `range` at the prices of each layout that could win, and writes the
    /// cheapest. That is a section with tables of its own if the dictionary's do not suit the block.
    pub fn search(&self, text: &[u8], range: Range<usize>, parser: &mut impl Parser) -> Encoded {
        let (text, encoder) = (Text::new(text, range), own_tables(self.rates()));
        let (mut candidates, mut tokens) = (Vec::new(), Vec::new());
        if let Some(prices) = &self.packed {
            parser.parse(text.range.clone(), prices, &mut tokens);
            candidates.push(self.write_as(Some(prices), &text, &tokens).0);
        }
        if self.packed.is_none() || encoder.dense_pays_with(BEST_DENSE_SAVING) {
            // The first parse tells which codes suit the block, and the second makes the most of them.
            let mut numbers = DENSE_CODES;
            for _ in 0..2 {
                let prices = self.codebook.prices(&self.rates(), numbers);
                tokens.clear();
                parser.parse(
                    text.range.clone(),
                    &dense::Prices::of_codes(&encoder.writer, prices),
                    &mut tokens,
                );
                let (section, chosen) = self.write_as(None, &text, &tokens);
                candidates.push(section);
                if std::mem::replace(&mut numbers, chosen) == chosen {
                    break;
                }
            }
        }
        candidates.push(dense::write(&encoder.writer, &text, &tokens));
        candidates.into_iter().min_by_key(|section| encoder.cost(section)).expect("one was pushed")
    }

    fn rates(&self) -> Rates<'_> {
        Rates { profile: &self.profile, lambda: self.lambda }
    }

    /// Writes packed tokens if it is given their prices, and otherwise dense ones.
    fn write_as(
        &self,
        packed: Option<&packed::Prices>,
        text: &Text,
        tokens: &[Token],
    ) -> (Encoded, Numbers) {
        let TokenStreams { bits, streams, mut tally, tail } = match packed {
            Some(prices) => packed::streams(prices.table(), text, tokens),
            None => dense::streams(text, tokens),
        };
        let (rates, codes) = (self.rates(), &self.codebook.streams);
        let numbers: Numbers = std::array::from_fn(|index| {
            // Any code brings the lanes' lengths with it, and takes a moment to start.
            let time = rates.price(Step::HuffmanByte, streams[index].len() + 16);
            codes[index].cheapest(&streams[index], time / BIT + 8)
        });

        let [counts, literals, heads, _] = streams.each_ref().map(Vec::len);
        let mut bytes = Vec::with_capacity(text.range.len());
        bytes.push(if packed.is_some() { SHARED_PACKED } else { SHARED_DENSE });
        bytes.extend([numbers[0] | numbers[1] << 4, numbers[2] | numbers[3] << 4]);
        [counts, literals, heads].iter().for_each(|&len| varint::write(len as u64, &mut bytes));
        let coded = streams.iter().zip(numbers).filter(|it| it.1 > 0).map(|it| it.0.len()).sum();
        // None then has to grow, unless its codewords are longer than bytes.
        let lane = |_| BitWriter::after(Vec::with_capacity(coded / lane_count(coded) + 16));
        let mut lanes: Vec<_> = (0..lane_count(coded)).map(lane).collect();
        for ((stream, codes), number) in streams.iter().zip(codes).zip(numbers) {
            if number == 0 {
                bytes.extend_from_slice(stream);
            } else {
                codes.write(number, stream, &mut lanes);
                tally.pieces(Pieces { huffman: stream.len() as u32, ..Pieces::default() });
            }
        }
        let lanes: Vec<_> = lanes.into_iter().map(BitWriter::finish).collect();
        lanes.iter().for_each(|lane| varint::write(lane.len() as u64, &mut bytes));
        lanes.iter().for_each(|lane| bytes.extend_from_slice(lane));
        bytes.extend(bits.finish());

        let size = text.range.len();
        let mut work = match packed {
            Some(_) => tally.packed_section(size, tail, heads, &self.codebook.shapes),
            None => tally.dense_section(size, tail, heads),
        };
        work[Step::TableEntry] = 0;
        let picoseconds = self.profile.predict(&work);
        (Encoded { range: text.range.clone(), bytes, picoseconds, version: 2 }, numbers)
    }
}

/// The encoder of sections with tables of their own. A short stream is one piece.
fn own_tables(rates: Rates) -> Encoder {
    Encoder::new(rates, |stream, _| vec![stream.len()])
}

/// The bits of the largest offset in a shared section after so much content.
fn widest_offset(content_len: usize) -> u8 {
    (content_len + MAX_SHARED_SIZE - 1).ilog2() as u8 + 1
}
