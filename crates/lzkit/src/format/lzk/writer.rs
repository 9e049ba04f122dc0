//! Sections of the fast format, for the searches of every effort.

use std::ops::Range;

use lzkit_bicriteria::greedy::Strategy;
use lzkit_codec::fast::{self, Encoded, Encoder, Fitting};
use lzkit_cost::token::{
    GreedyPrices, Lambda, OffsetCode, Rates, RepeatOffsets, Token, TokenPrices,
};

use super::{Lzk, append, cuts};
use crate::format::Effort;
use crate::format::interface::Payload;
use crate::format::sections::{PathParser, SectionWriter};

impl Lzk {
    fn encoder(&self, lambda: Lambda) -> Encoder<'_> {
        let cuts = match self.effort {
            Effort::Greedy(Strategy::OneTable) => cuts::none,
            Effort::Greedy(_) => cuts::quick,
            Effort::HashPath => cuts::optimal_if_mixed,
            Effort::TreePath => cuts::optimal,
        };
        Encoder::new(Rates { profile: &self.profile, lambda }, cuts)
    }
}

impl SectionWriter for Lzk {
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
        payload_of(self.encoder(lambda).write(block, range, tokens))
    }

    fn takes_three_bytes(&self, lambda: Lambda) -> bool {
        self.encoder(lambda).takes_three_bytes()
    }

    fn search(&self, lambda: Lambda, mut parser: PathParser) -> Payload {
        let is_thorough = matches!(self.effort, Effort::TreePath);
        parser.parser.is_thorough = is_thorough;
        // Half the sample costs 0.1%, and saves a tenth of the time.
        let sample_share = if is_thorough { 8 } else { 16 };
        let fitting = Fitting { sample_share, samples_twice: is_thorough };
        let (block, range) = (parser.block, parser.matches.range());
        payload_of(self.encoder(lambda).section(block, range, &mut parser, fitting))
    }

    fn literals(&self, lambda: Lambda, block: &[u8], range: Range<usize>) -> Payload {
        payload_of(self.encoder(lambda).literals(block, range))
    }
}

impl fast::Parser for PathParser<'_> {
    fn parse<P: TokenPrices>(&mut self, range: Range<usize>, prices: &P, tokens: &mut Vec<Token>) {
        let Self { block, matches, parser } = self;
        parser.parse(block, matches, range, prices, &mut RepeatOffsets::default(), tokens);
    }
}

fn payload_of(section: Encoded) -> Payload {
    let mut payload = Payload::default();
    append(&mut payload, &section);
    payload
}
