//! Writing sections. The encoder states prices and writes bytes; the searches are the caller's.

#![forbid(unsafe_code)]

mod dense;
mod fit;
mod gait;
mod packed;
mod part;
mod sample;
mod sources;
mod streams;

use std::ops::Range;

use lzkit_cost::profile::Step;
use lzkit_cost::token::{BIT, Rates, Token, TokenPrices};

use super::MAX_SECTION;
use super::section::DENSE;
use super::survey::survey_sections;
use crate::container::varint;
use streams::Pen;

/// Finds cheap tokens for parts of one block.
pub trait Parser {
    /// Appends tokens that cover `range` exactly, starting from the default
    /// [`RepeatOffsets`](lzkit_cost::token::RepeatOffsets).
    fn parse<P: TokenPrices>(&mut self, range: Range<usize>, prices: &P, tokens: &mut Vec<Token>);
}

/// Decides where a stream changes its Huffman table. Given the stream and the bits that each table
/// costs, it returns the end of each piece, ascending, the last being the stream's length.
pub type Cuts = fn(&[u8], u64) -> Vec<usize>;

/// One section. A payload is the bytes of sections that cover its block, in order, from any encoders.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Encoded {
    /// The part of the block that it decodes to.
    pub range: Range<usize>,
    /// The section itself.
    pub bytes: Vec<u8>,
    /// Its predicted decode time.
    pub picoseconds: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Packed,
    Dense,
}

/// Writes the sections of one block at one λ. Each starts from the statistics of the last.
pub struct Encoder<'profile> {
    pen: Pen<'profile>,
    packed: packed::Model,
    dense: dense::Model,
    /// The layout that won the last contest, and the sections for which it needs no other.
    favourite: Option<(Kind, u32)>,
}

impl<'profile> Encoder<'profile> {
    /// An encoder that minimises bits + λ·time at these `rates`.
    pub fn new(rates: Rates<'profile>, cuts: Cuts) -> Self {
        let (packed, dense) = Default::default();
        Self { pen: Pen { rates, cuts, may_code: [true; 4] }, packed, dense, favourite: None }
    }

    /// Encodes `range` of `block`, whose earlier bytes the decoder will have.
    ///
    /// # Panics
    ///
    /// If `range` is empty, longer than [`MAX_SECTION`] or outside `block`, or if `block` is longer
    /// than 256 MiB.
    pub fn section(
        &mut self,
        block: &[u8],
        range: Range<usize>,
        parser: &mut impl Parser,
    ) -> Encoded {
        assert!((1..=MAX_SECTION).contains(&range.len()) && block.len() <= 1 << 28);
        let literals = self.literals(block, range.clone());
        let parsed = self.best_layout(block, range, parser);
        if self.cost(&parsed) < self.cost(&literals) { parsed } else { literals }
    }

    /// Encodes `range` of `block` as its bytes, with no copies and no codes.
    ///
    /// # Panics
    ///
    /// As [`section`](Self::section) does.
    pub fn literals(&self, block: &[u8], range: Range<usize>) -> Encoded {
        assert!((1..=MAX_SECTION).contains(&range.len()));
        let (text, mut bytes) = (&block[range.clone()], vec![DENSE]);
        // The size, no plain bits, no counts, and the literals' header. No heads or lengths follow.
        for number in [text.len(), 0, 0, 2 * text.len()] {
            varint::write(number as u64, &mut bytes);
        }
        self.timed(range, [&bytes, text, &[0, 0]].concat())
    }

    fn best_layout(
        &mut self,
        block: &[u8],
        range: Range<usize>,
        parser: &mut impl Parser,
    ) -> Encoded {
        if !self.dense_can_win() {
            return self.encode(Kind::Packed, block, range, parser);
        }
        if let Some((kind, left @ 1..)) = self.favourite {
            self.favourite = Some((kind, left - 1));
            return self.encode(kind, block, range, parser);
        }
        let packed = self.encode(Kind::Packed, block, range.clone(), parser);
        let dense = self.encode(Kind::Dense, block, range, parser);
        let costs = [self.cost(&packed), self.cost(&dense)];
        // The clearer the win, the longer until the loser is tried again.
        let margin_percent = 100 * costs[0].abs_diff(costs[1]) / costs[0].max(costs[1]);
        let (kind, winner) =
            if costs[0] <= costs[1] { (Kind::Packed, packed) } else { (Kind::Dense, dense) };
        self.favourite = Some((kind, 3 + margin_percent.min(12) as u32));
        winner
    }

    /// Whether the bits that a dense token saves, rarely over ten, can pay for its time.
    fn dense_can_win(&self) -> bool {
        let rates = &self.pen.rates;
        let dense = rates.price(Step::DenseToken, 1) + rates.price(Step::HuffmanByte, 2);
        dense < rates.price(Step::PackedToken, 1) + 10 * BIT
    }

    fn encode(
        &mut self,
        kind: Kind,
        block: &[u8],
        range: Range<usize>,
        parser: &mut impl Parser,
    ) -> Encoded {
        let bytes = match kind {
            Kind::Packed => self.packed.encode(&self.pen, block, range.clone(), parser),
            Kind::Dense => self.dense.encode(&self.pen, block, range.clone(), parser),
        };
        self.timed(range, bytes)
    }

    fn timed(&self, range: Range<usize>, bytes: Vec<u8>) -> Encoded {
        let work = survey_sections(&bytes, range.clone()).expect("the section was just written");
        Encoded { range, bytes, picoseconds: self.pen.rates.profile.predict(&work) }
    }

    fn cost(&self, section: &Encoded) -> u64 {
        self.pen.rates.lambda.cost(section.bytes.len(), section.picoseconds)
    }
}
