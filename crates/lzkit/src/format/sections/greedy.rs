//! Efforts 1 to 3: a greedy or lazy parse, with prices that follow the text.

use std::ops::{ControlFlow, Range};

use lzkit_bicriteria::greedy::{Parser, Strategy};
use lzkit_bicriteria::wcsp::Cost;
use lzkit_codec::fast::MAX_SECTION;
use lzkit_cost::token::{GreedyPrices, Lambda, Token};

use super::SectionWriter;
use crate::Result;
use crate::format::interface::{BlockCoder, Payload, SectionCost, estimate_from_stretches};
use crate::workers::Monitor;

/// The phrases in a section, where a phrase is a token or this many literals.
const SECTION_PHRASES: usize = 48 << 10;
const PHRASE_LITERALS: usize = 8;
/// The parser stops after at most this many bytes, for new prices or for the end of the section.
const STRIDE: usize = 32 << 10;
/// Prices are fitted again after this many phrases, which keeps their cost to a few percent.
const PRICED_PHRASES: usize = 4 << 10;

pub(super) struct GreedyCoder<'a> {
    pub(super) writer: &'a dyn SectionWriter,
    pub(super) strategy: Strategy,
    pub(super) block: &'a [u8],
}

impl BlockCoder for GreedyCoder<'_> {
    fn encode_until(
        &mut self,
        lambda: Lambda,
        _: &dyn Fn(&[SectionCost]) -> bool,
        monitor: &mut Monitor,
    ) -> Result<Payload> {
        let Self { writer, strategy, block } = *self;
        let mut sections = Sections {
            parser: Parser::new(strategy, block.len(), block.len().min(1 << writer.offset_width())),
            prices: writer.greedy_prices(lambda, &block[..block.len().min(STRIDE)], &[]),
            writer,
            lambda,
            block,
        };
        let mut payload = Payload::with_capacity(block.len());
        monitor.map_in_order(
            |tokens| sections.next(tokens).map(|range| (range.clone(), range.end == block.len())),
            |tokens: &mut Vec<Token>, range| writer.write(lambda, block, range, tokens),
            |monitor, section| {
                payload.extend(&section);
                monitor.advance(payload.size()).map(ControlFlow::Continue)
            },
        )?;
        Ok(payload)
    }

    fn estimate(
        &mut self,
        lambdas: &[Lambda],
        share: usize,
        monitor: &mut Monitor,
    ) -> Result<Vec<Cost>> {
        estimate_from_stretches(self.block, lambdas, share, |block, lambda| {
            Ok(GreedyCoder { block, ..*self }.encode(lambda, monitor)?.cost())
        })
    }
}

/// Parses a block, a section at a time.
struct Sections<'a> {
    block: &'a [u8],
    writer: &'a dyn SectionWriter,
    lambda: Lambda,
    parser: Parser,
    prices: GreedyPrices,
}

impl Sections<'_> {
    /// Refills `tokens` with those of the next section, and returns its range.
    fn next(&mut self, tokens: &mut Vec<Token>) -> Option<Range<usize>> {
        let Self { block, writer, lambda, parser, prices } = self;
        let start = Some(parser.position()).filter(|&start| start < block.len())?;
        let text = &block[..block.len().min(start + MAX_SECTION)];
        parser.restart();
        tokens.clear();
        let (mut phrases, mut priced_phrases, mut literals) = (0, 0, 0);
        while parser.position() < text.len() && phrases < SECTION_PHRASES {
            let (first, anchor, position) = (tokens.len(), parser.anchor(), parser.position());
            // The first prices are a guess, so the first strides are short.
            let stride = position.clamp(STRIDE / 8, STRIDE);
            parser.parse(text, text.len().min(position + stride), prices, tokens);
            literals += tokens[first..].iter().map(|token| token.literals as usize).sum::<usize>();
            phrases =
                tokens.len() + (literals + parser.position() - parser.anchor()) / PHRASE_LITERALS;
            if phrases >= priced_phrases + PRICED_PHRASES || stride < STRIDE {
                let from = if first < tokens.len() { anchor } else { position };
                *prices =
                    writer.greedy_prices(*lambda, &text[from..parser.position()], &tokens[first..]);
                priced_phrases = phrases;
            }
        }
        Some(start..parser.position())
    }
}
