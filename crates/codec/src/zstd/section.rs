//! Writing sections. The encoder states prices and writes bytes; the searches are the caller's.

use std::ops::Range;

use lzkit_cost::profile::Step;
use lzkit_cost::token::{BIT, GreedyPrices, Rates, RepeatOffsets, Token};

use super::block::BlockWriter;
use super::codes::{ALPHABETS, Content, Match, Repeats};
use super::counts::Counts;
use super::cuts::{Partitioner, block_ends};
use super::prices::Prices;
use super::read::read_blocks;
use crate::fast::count_bytes;

/// Finds cheap tokens for parts of one text.
pub trait Parser {
    /// Appends tokens that cover `range` exactly, and advances `repeats` past them. A `draft` only
    /// serves to fit prices, so it may be found in haste.
    fn parse(
        &mut self,
        range: Range<usize>,
        prices: &Prices,
        is_draft: bool,
        repeats: &mut RepeatOffsets,
        tokens: &mut Vec<Token>,
    );
}

/// One section: blocks that can follow any others with the same content.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Encoded {
    /// The bytes that it decodes to.
    pub size: usize,
    /// The blocks, none of which is marked as the last.
    pub bytes: Vec<u8>,
    /// Its predicted decode time.
    pub picoseconds: u64,
}

/// Writes sections at one λ.
///
/// Each method that takes a `range` of a `text` panics if that is outside the text. A text has at
/// most 256 MiB.
#[derive(Clone, Copy)]
pub struct Encoder<'profile> {
    rates: Rates<'profile>,
    partition: Partitioner,
}

/// The most tokens and bytes that greedy prices are fitted to.
const GREEDY_SAMPLE: (usize, usize) = (1 << 10, 8 << 10);
/// The phrases between two places where a greedy parse may be cut.
const GREEDY_UNIT: usize = 2 << 10;
/// The same for a draft and for a final shortest path, beside which the search for cuts is cheap.
const DRAFT_UNIT: usize = 512;
const PATH_UNIT: usize = 256;
/// Prices learn this many times in a section, unless the parts would be too short to learn from.
const PARTS: usize = 32;
const LEAST_PART: usize = 4 << 10;

impl<'profile> Encoder<'profile> {
    /// An encoder that minimises bits + λ·time at these `rates`.
    pub fn new(rates: Rates<'profile>, partition: Partitioner) -> Self {
        Self { rates, partition }
    }

    /// Prices for a greedy parser that has just made `tokens` of `text`. Before its first token,
    /// `text` is what it is about to parse.
    pub fn greedy_prices(&self, text: &[u8], tokens: &[Token]) -> GreedyPrices {
        let (tokens, mut matches) = (&tokens[..tokens.len().min(GREEDY_SAMPLE.0)], Vec::new());
        Match::extend(&mut matches, 0, tokens);
        let end = matches.last().map_or(text.len().min(GREEDY_SAMPLE.1), |last| last.end as usize);
        let counts =
            count(text, 0..end, &matches).with(&first_guess(&[]), |seen, guess| seen + guess);
        Prices::new(&self.rates, &counts).greedy(&counts)
    }

    /// Whether a match of three bytes at a new offset is likely to cost less than its literals.
    pub fn takes_three_bytes(&self) -> bool {
        // Three codes, and the extra bits of a source 256 bytes back.
        self.rates.price(Step::ZstdSequence, 1) + (8 + 8) * BIT < 3 * 8 * BIT
    }

    /// Writes the `tokens` that a parser made of `range`. What they leave of it is literals.
    pub fn write(&self, text: &[u8], range: Range<usize>, tokens: &[Token]) -> Encoded {
        let mut matches = Vec::with_capacity(tokens.len());
        Match::extend(&mut matches, range.start, tokens);
        self.write_matches(text, range, &matches, GREEDY_UNIT)
    }

    /// Has `parser` parse `range` at prices that learn as it goes, and writes the tokens. If it
    /// `parses_twice`, that parse is only a draft, which gives each block prices of its own.
    pub fn section(
        &self,
        text: &[u8],
        range: Range<usize>,
        parser: &mut impl Parser,
        parses_twice: bool,
    ) -> Encoded {
        let mut matches = self.parse_learning(text, range.clone(), parser, parses_twice);
        if parses_twice {
            let draft = std::mem::take(&mut matches);
            let (mut repeats, mut tokens, mut start) =
                (RepeatOffsets::default(), Vec::new(), range.start);
            for end in
                block_ends(&self.rates, text, range.clone(), &draft, DRAFT_UNIT, self.partition)
            {
                let prices = Prices::new(&self.rates, &count(text, start..end, &draft)).thorough();
                parser.parse(start..end, &prices, false, &mut repeats, &mut tokens);
                start = end;
            }
            Match::extend(&mut matches, range.start, &tokens);
        }
        self.write_matches(text, range, &matches, PATH_UNIT)
    }

    /// Writes `range` of `text` as it is.
    pub fn raw(&self, text: &[u8], range: Range<usize>) -> Encoded {
        let mut writer = BlockWriter::new(self.rates, text);
        writer.write_raw(range.clone());
        self.finish(range.len(), writer)
    }

    /// A section for `range` with the matches that the section `whole` has there, which starts at
    /// `start`. Literals that were raw stay so, which keeps the two sections' costs in proportion.
    /// Returns `None` unless an encoder wrote `whole`, and it covers `range`.
    pub fn cut(
        &self,
        text: &[u8],
        whole: &[u8],
        start: usize,
        range: Range<usize>,
    ) -> Option<Encoded> {
        let (mut writer, mut size) = (BlockWriter::new(self.rates, text), 0);
        for block in read_blocks(whole, start)? {
            let kept = block.range.start.max(range.start)..block.range.end.min(range.end);
            if !kept.is_empty() {
                size += kept.len();
                writer.write(kept, &block.matches, block.has_coded_literals);
            }
        }
        (size == range.len()).then(|| self.finish(size, writer))
    }

    /// Parses `range` a part at a time, each at prices that have learnt from those before.
    fn parse_learning(
        &self,
        text: &[u8],
        range: Range<usize>,
        parser: &mut impl Parser,
        is_draft: bool,
    ) -> Vec<Match> {
        let part = (range.len() / PARTS).max(LEAST_PART);
        let end_of = |start: usize| range.end.min(start + part);
        let (mut matches, mut tokens, mut repeats) =
            (Vec::new(), Vec::new(), RepeatOffsets::default());
        let mut counts = first_guess(&text[range.start..end_of(range.start)]);
        // The first part is parsed twice, since the first prices are a guess.
        for start in [range.start].into_iter().chain(range.clone().step_by(part)) {
            if start == range.start {
                (matches, repeats) = (Vec::new(), RepeatOffsets::default());
            }
            tokens.clear();
            let prices = Prices::new(&self.rates, &counts);
            parser.parse(start..end_of(start), &prices, is_draft, &mut repeats, &mut tokens);
            Match::extend(&mut matches, start, &tokens);
            let seen = count(text, start..end_of(start), &matches);
            counts = counts.with(&seen, |old, new| old / 2 + new);
        }
        matches
    }

    fn write_matches(
        &self,
        text: &[u8],
        range: Range<usize>,
        matches: &[Match],
        unit_phrases: usize,
    ) -> Encoded {
        let (mut writer, mut start) = (BlockWriter::new(self.rates, text), range.start);
        let Self { rates, partition } = self;
        for end in block_ends(rates, text, range.clone(), matches, unit_phrases, *partition) {
            writer.write(start..end, matches, true);
            start = end;
        }
        self.finish(range.len(), writer)
    }

    fn finish(&self, size: usize, writer: BlockWriter) -> Encoded {
        Encoded { size, bytes: writer.bytes, picoseconds: self.rates.profile.predict(&writer.work) }
    }
}

fn count(text: &[u8], range: Range<usize>, matches: &[Match]) -> Counts {
    let mut content = Content::default();
    content.fill(text, range, matches, &mut Repeats::default());
    Counts::of(&content)
}

/// What is expected before anything is parsed: literals like `bytes`, and the predefined codes.
fn first_guess(bytes: &[u8]) -> Counts {
    let mut counts =
        Counts { literals: count_bytes(bytes).map(|it| it.div_ceil(8)), ..Counts::NONE };
    for (counts, alphabet) in counts.codes.iter_mut().zip(&ALPHABETS) {
        for (count, &share) in counts.iter_mut().zip(alphabet.predefined) {
            *count = 2 * share.max(0) as u32;
        }
    }
    counts
}
