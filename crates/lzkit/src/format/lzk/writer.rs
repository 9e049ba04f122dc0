//! Sections of the fast format, for the searches of every effort.

use std::ops::Range;

use lzkit_bicriteria::greedy::Strategy;
use lzkit_codec::fast::{self, Encoded, Encoder, Fitting};
use lzkit_cost::token::{
    GreedyPrices, Lambda, OffsetCode, Rates, RepeatOffsets, Token, TokenPrices,
};

use super::{append, cuts};
use crate::format::Effort;
use crate::format::interface::Payload;
use crate::format::sections::{PathParser, SectionWriter};
use crate::{Profile, Step};

/// A start that would cut off fewer bytes than this is not worth another set of tables.
const SLIVER: usize = 1 << 10;

pub(super) struct Writer<'a> {
    pub(super) profile: &'a Profile,
    pub(super) effort: Effort,
    /// The latest format version that a section may need.
    pub(super) max_version: u8,
    /// Ascending positions at which a section starts, wherever else the search starts one.
    pub(super) section_starts: Vec<usize>,
}

impl<'a> Writer<'a> {
    /// The sections that `write` makes of the parts of `range`.
    fn sections(
        &self,
        range: Range<usize>,
        mut write: impl FnMut(Range<usize>) -> Encoded,
    ) -> Payload {
        let first = self.section_starts.partition_point(|&start| start < range.start + SLIVER);
        let inside = self.section_starts[first..]
            .iter()
            .copied()
            .take_while(|&start| start + SLIVER <= range.end);
        let (mut payload, mut start) = (Payload::default(), range.start);
        for end in inside.chain([range.end]) {
            if start < end {
                append(&mut payload, &write(start..end));
            }
            start = end;
        }
        payload
    }

    pub(super) fn encoder(&self, lambda: Lambda) -> Encoder<'a> {
        self.encoder_at(Rates { profile: self.profile, lambda })
    }

    fn encoder_at<'p>(&self, rates: Rates<'p>) -> Encoder<'p> {
        let cuts = match self.effort {
            Effort::Greedy(Strategy::OneTable) => cuts::none,
            Effort::Greedy(_) => cuts::quick,
            Effort::HashPath => cuts::optimal_if_mixed,
            Effort::TreePath => cuts::optimal,
        };
        Encoder::new(rates, cuts).up_to_version(self.max_version)
    }

    /// The profile for a `part` of a section of `whole` bytes, which pays its share of the tables.
    fn shared_profile(&self, part: usize, whole: usize) -> Profile {
        Profile::from_fn(|step| match step {
            Step::Section | Step::TableEntry | Step::HuffmanTable => {
                self.profile.picoseconds(step) * part as u64 / whole as u64
            }
            _ => self.profile.picoseconds(step),
        })
    }

    pub(super) fn fitting(&self) -> Fitting {
        let is_thorough = matches!(self.effort, Effort::TreePath);
        // Half the sample costs 0.1%, and saves a tenth of the time.
        Fitting { sample_share: if is_thorough { 8 } else { 16 }, samples_twice: is_thorough }
    }
}

impl SectionWriter for Writer<'_> {
    fn offset_width(&self) -> u32 {
        OffsetCode::MAX_WIDTH as u32
    }

    fn greedy_prices(&self, lambda: Lambda, text: &[u8], tokens: &[Token]) -> GreedyPrices {
        self.encoder(lambda).greedy_prices(text, tokens)
    }

    fn write(
        &self,
        lambda: Lambda,
        block: &[u8],
        range: Range<usize>,
        tokens: &[Token],
    ) -> Payload {
        let (mut rest, mut start) = (tokens, range.start);
        self.sections(range.clone(), |part| match part == range {
            true => self.encoder(lambda).write(block, part, tokens),
            false => self.encoder(lambda).write(
                block,
                part.clone(),
                &take_within(&mut rest, &mut start, part),
            ),
        })
    }

    fn takes_three_bytes(&self, lambda: Lambda) -> bool {
        self.encoder(lambda).takes_three_bytes()
    }

    fn search(&self, lambda: Lambda, mut parser: PathParser) -> Payload {
        parser.parser.is_thorough = matches!(self.effort, Effort::TreePath);
        let fitting = self.fitting();
        let (block, range) = (parser.block, parser.range.clone());
        let Some(whole) = parser.sampled_section else {
            let encoder = self.encoder(lambda);
            return self.sections(range, |part| encoder.section(block, part, &mut parser, fitting));
        };
        let profile = &self.shared_profile(range.len(), whole);
        let (encoder, mut payload) =
            (self.encoder_at(Rates { profile, lambda }), Payload::default());
        append(&mut payload, &encoder.section(block, range, &mut parser, fitting));
        payload
    }

    fn literals(&self, lambda: Lambda, block: &[u8], range: Range<usize>) -> Payload {
        self.sections(range, |part| self.encoder(lambda).literals(block, part))
    }
}

impl fast::Parser for PathParser<'_> {
    fn parse<P: TokenPrices>(&mut self, range: Range<usize>, prices: &P, tokens: &mut Vec<Token>) {
        // Only the thorough search keeps rivals, and without them records lose up to a fifth.
        let was_thorough = self.parser.is_thorough;
        self.parser.is_thorough |= P::RIVALS;
        self.parse(range, prices, &mut RepeatOffsets::default(), tokens);
        self.parser.is_thorough = was_thorough;
    }
}

/// What lies within `range` of `tokens`, which begin at `start`. Both advance past those that end there.
fn take_within(tokens: &mut &[Token], start: &mut usize, range: Range<usize>) -> Vec<Token> {
    let mut within = Vec::new();
    while let Some(token) = tokens.first() {
        within.push(token.within(*start, &range));
        if *start + token.span() > range.end {
            break;
        }
        (*start, *tokens) = (*start + token.span(), &tokens[1..]);
    }
    within
}
