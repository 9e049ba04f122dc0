//! Standard LZ4 frames.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use lzkit_bicriteria::greedy::{self, Strategy};
use lzkit_bicriteria::sequence::{self, WindowMatches};
use lzkit_bicriteria::wcsp::Cost;
use lzkit_codec::container::BlockKind;
use lzkit_codec::lz4::{self, FrameWriter, MAX_BLOCK_SIZE, SHAPE};
use lzkit_cost::profile::Step;
use lzkit_cost::token::{Lambda, Rates, Token};

use super::Effort;
use super::interface::{
    BlockCoder, Framer, OutputFormat, Payload, SectionCost, estimate_from_stretches, scaled,
};
use crate::options::Options;
use crate::workers::Monitor;
use crate::{Profile, Result};

/// How far back a copy can reach.
const WINDOW: usize = 64 << 10;
/// A sample is made of stretches this long, each parsed after the window before it.
const STRETCH: usize = 2 * WINDOW;

pub(super) struct Lz4 {
    profile: Profile,
    effort: Effort,
    checksums: bool,
}

impl Lz4 {
    pub(super) fn new(options: &Options) -> Self {
        Self {
            profile: options.profile.clone(),
            effort: Effort::of(options),
            checksums: options.checksums,
        }
    }

    fn parse(&self, matches: &WindowMatches, lambda: Lambda) -> Vec<Token> {
        matches.parse(&lz4::prices(&self.profile, lambda, matches.greedy_share(lz4::LONG_COPY)))
    }

    fn written(&self, block: &[u8], tokens: &[Token]) -> Payload {
        let mut payload = Payload::default();
        // Writing checks every copy. Should one fail, a payload as long as the block stores it.
        let bytes = lz4::encode(block, tokens).unwrap_or_else(|_| block.to_vec());
        payload.push(block.len(), &bytes, self.cost(tokens).time);
        payload
    }

    fn cost(&self, tokens: &[Token]) -> Cost {
        let space = tokens.iter().map(lz4::encoded_len).sum::<usize>() as u64;
        Cost { space, time: self.profile.predict(&lz4::work(tokens)) }
    }
}

impl OutputFormat for Lz4 {
    fn block_sizes(&self) -> RangeInclusive<usize> {
        MAX_BLOCK_SIZE..=MAX_BLOCK_SIZE
    }

    fn memory_needed(&self, size: usize) -> u64 {
        match self.effort {
            // A token of 12 bytes for every four, and the tables.
            Effort::Greedy(_) => 3 * size as u64 + (2 << 20),
            // The matches, the search's steps and the tokens, each at most 12 bytes a byte.
            Effort::HashPath | Effort::TreePath => 36 * size as u64 + (1 << 20),
        }
    }

    fn preset(&self, preset: u8, _: usize) -> Lambda {
        super::presets::lz4(preset, &self.profile)
    }

    fn coder<'a>(&'a self, block: &'a [u8]) -> Box<dyn BlockCoder + 'a> {
        match self.effort {
            Effort::Greedy(strategy) => Box::new(GreedyCoder { format: self, strategy, block }),
            // The window is so small that the exact search is as quick as our format's default.
            Effort::HashPath | Effort::TreePath => {
                Box::new(ExactCoder { format: self, block, matches: None })
            }
        }
    }

    fn splice(&self, block: &[u8], prefix: &Payload, suffix: &Payload, position: usize) -> Payload {
        match [prefix, suffix].map(|payload| lz4::tokens(&payload.bytes)) {
            [Some(early), Some(late)] => {
                self.written(block, &sequence::splice(&early, &late, position, &SHAPE))
            }
            _ => suffix.clone(),
        }
    }

    fn framed(&self, size: usize, payload: Cost) -> Cost {
        let time = |step, count: usize| self.profile.picoseconds(step) * count as u64;
        let stored = Cost { space: size as u64, time: time(Step::StoredByte, size) };
        let Cost { space, time: decoding } =
            if payload.space < stored.space { payload } else { stored };
        let checked = if self.checksums { size } else { 0 };
        Cost {
            space: space + FrameWriter::BLOCK_OVERHEAD as u64,
            time: decoding + time(Step::Block, 1) + time(Step::Lz4ChecksumByte, checked),
        }
    }

    fn archive_overhead(&self, _: u64, _: u64) -> u64 {
        FrameWriter::overhead(self.checksums) as u64
    }

    fn block_bound(&self, size: usize) -> u64 {
        (size + FrameWriter::BLOCK_OVERHEAD) as u64
    }

    fn decodes(&self, payload: &[u8], out: &mut [u8]) -> bool {
        lz4_flex::decompress_into(payload, out).is_ok_and(|len| len == out.len())
    }

    fn start(&self, block_size: usize, mut out: &mut dyn Write) -> io::Result<Box<dyn Framer>> {
        Ok(Box::new(FrameWriter::start(block_size, self.checksums, &mut out)?))
    }
}

impl Framer for FrameWriter {
    fn write(
        &mut self,
        block: &[u8],
        payload: Option<(BlockKind, &[u8])>,
        mut out: &mut dyn Write,
    ) -> io::Result<u64> {
        self.write_block(block, payload.map(|(_, bytes)| bytes), &mut out).map(|()| 1)
    }

    fn finish(self: Box<Self>, _: Option<u64>, mut out: &mut dyn Write) -> io::Result<()> {
        FrameWriter::finish(*self, &mut out)
    }
}

struct GreedyCoder<'a> {
    format: &'a Lz4,
    strategy: Strategy,
    block: &'a [u8],
}

impl GreedyCoder<'_> {
    fn parse(&self, text: &[u8], lambda: Lambda) -> Vec<Token> {
        let prices = lz4::greedy_prices(&Rates { profile: &self.format.profile, lambda });
        let (mut parser, mut tokens) =
            (greedy::Parser::new(self.strategy, text.len(), WINDOW), Vec::new());
        let matched = &text[..text.len().saturating_sub(SHAPE.final_literals as usize)];
        parser.parse(matched, matched.len(), &prices, &mut tokens);
        tokens.push(Token { literals: (text.len() - parser.anchor()) as u32, ..Token::default() });
        tokens
    }
}

impl BlockCoder for GreedyCoder<'_> {
    fn encode_until(
        &mut self,
        lambda: Lambda,
        _: &dyn Fn(&[SectionCost]) -> bool,
        _: &mut Monitor,
    ) -> Result<Payload> {
        Ok(self.format.written(self.block, &self.parse(self.block, lambda)))
    }

    fn estimate(&mut self, lambdas: &[Lambda], share: usize, _: &mut Monitor) -> Result<Vec<Cost>> {
        estimate_from_stretches(self.block, lambdas, share, |text, lambda| {
            Ok(self.format.cost(&self.parse(text, lambda)))
        })
    }
}

struct ExactCoder<'a> {
    format: &'a Lz4,
    block: &'a [u8],
    /// Found when first needed, since a sample has matches of its own.
    matches: Option<WindowMatches>,
}

impl BlockCoder for ExactCoder<'_> {
    fn encode_until(
        &mut self,
        lambda: Lambda,
        _: &dyn Fn(&[SectionCost]) -> bool,
        _: &mut Monitor,
    ) -> Result<Payload> {
        let matches = self.matches.get_or_insert_with(|| matches_of(self.block));
        Ok(self.format.written(self.block, &self.format.parse(matches, lambda)))
    }

    fn estimate(&mut self, lambdas: &[Lambda], share: usize, _: &mut Monitor) -> Result<Vec<Cost>> {
        let Self { format, block, .. } = *self;
        let stretches = block.len().div_ceil(STRETCH);
        let samples = stretches.div_ceil(share);
        let (mut costs, mut sampled) = (vec![Cost::default(); lambdas.len()], 0);
        for sample in 0..samples {
            let start = (2 * sample + 1) * stretches / (2 * samples) * STRETCH;
            let (before, end) = (start.min(WINDOW), block.len().min(start + STRETCH));
            let matches = matches_of(&block[start - before..end]);
            for (cost, &lambda) in costs.iter_mut().zip(lambdas) {
                *cost += format.cost(&without_start(format.parse(&matches, lambda), before));
            }
            sampled += end - start;
        }
        Ok(costs.iter().map(|&cost| scaled(cost, block.len() as u64, sampled as u64)).collect())
    }
}

fn matches_of(text: &[u8]) -> WindowMatches {
    WindowMatches::new(text, &SHAPE).expect("the options limit an LZ4 block")
}

/// The `tokens` less their first `skipped` bytes.
fn without_start(mut tokens: Vec<Token>, mut skipped: usize) -> Vec<Token> {
    tokens.retain_mut(|token| {
        for count in [&mut token.literals, &mut token.length] {
            let taken = skipped.min(*count as usize);
            (*count, skipped) = (*count - taken as u32, skipped - taken);
        }
        token.span() > 0
    });
    tokens
}
